"""What the parser generator REx adds to the W3C's notation."""

import re

from grammar_engine.grammar.diagnostics import Span, warning
from grammar_engine.grammar.wording import counted
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

AT_END = r"\Z"
_RELATION = re.compile(r"<<|>>|\\\\|==")
_MARKER = "<?TOKENS?>"


def without_rex_extras(reading: Reading, tokens: list[Token], lexical_part: int) -> list[Token]:
    """`$` and `.` get their meanings. What only steers REx's scanner is left out, with one warning."""
    text = reading.text
    if not text.startswith(_MARKER, lexical_part):
        return tokens
    kept: list[Token] = []
    skipped: list[Span] = []
    at = 0
    while at < len(tokens):
        token, end = tokens[at], _end_of_extra(text, tokens, at, lexical_part)
        if end > at:
            skipped.append(token.span.through(tokens[end - 1].span))
        else:
            kind = {"$": "at end", ".": "any"}.get(token.text) if token.span.start > lexical_part else None
            kept.append(token._replace(kind=kind) if kind else token)
        at = max(end, at + 1)
    if skipped:
        others = f" and {counted(len(skipped) - 1, 'more place')}" if len(skipped) > 1 else ""
        message = f"Parsewright skips what steers REx's scanner here{others}, so it may cut a text into other tokens"
        reading.report(warning(skipped[0], "exception", message))
        reading.comments += skipped
    return kept


def _end_of_extra(text: str, tokens: list[Token], at: int, lexical_part: int) -> int:
    """`at` itself, unless a context `^name`, a `?` before `::=`, a look ahead or a relation of tokens starts there."""
    token, following = tokens[at], tokens[at + 1].kind if at + 1 < len(tokens) else ""
    if (token.kind, following) == ("^", "name"):
        return at + 2
    if token.span.start < lexical_part:
        return at
    if (token.kind, following) == ("?", "defines"):
        return at + 1
    if token.kind != "&" and not _starts_relation(text, tokens, at):
        return at
    end, depth = at + 1, 0
    while end < len(tokens) and not _starts_statement(text, tokens, end):
        depth += (tokens[end].kind == "(") - (tokens[end].kind == ")")
        if token.kind == "&" and (depth < 0 or (not depth and tokens[end].kind == "|")):
            break
        end += 1
    return end


def _starts_relation(text: str, tokens: list[Token], at: int) -> bool:
    if tokens[at].kind not in ("name", "string", "class"):
        return False
    sign = at + (3 if [each.kind for each in tokens[at + 1 : at + 2]] == ["^"] else 1)
    return sign < len(tokens) and bool(_RELATION.match(text, tokens[sign].span.start))


def _starts_statement(text: str, tokens: list[Token], at: int) -> bool:
    after = [each.text for each in tokens[at + 1 : at + 3]]
    is_rule = tokens[at].kind == "name" and (after[:1] == ["::="] or after == ["?", "::="])
    return is_rule or _starts_relation(text, tokens, at)
