"""Cuts ABNF's tokens into rules. Indentation counts from each rule's own name, so a rule may stand anywhere."""

from grammar_engine.grammar.diagnostics import warning
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.scannerless.statements import Statement, is_head
from grammar_engine.readers.token_stream import Token

_NEEDS_MORE = ("defines", "bar", "(", "[")
_CANNOT_START = ("defines", "bar", ")", "]")


def statements_of(reading: Reading, with_comments: list[Token]) -> list[Statement]:
    tokens = [token for token in with_comments if token.kind != "comment"]
    heads = {token.span for at, token in enumerate(tokens) if is_head(tokens, at)}
    statements: list[Statement] = []
    margin = end = 0
    takes_comments = False
    for token in with_comments:
        column = _column(reading.text, end, token.span.start)
        end, is_inside = token.span.end, column is None or column > margin
        if token.kind == "comment":
            takes_comments = takes_comments and is_inside
            if takes_comments:
                statements[-1].extent = statements[-1].extent.through(token.span)
            continue
        takes_comments = True
        is_new = not statements or (column is not None and token.span in heads)
        if is_new or not (is_inside or _goes_on_at_margin(reading, statements[-1], token)):
            statements.append(Statement.of([token]))
            margin = column or 0
        else:
            statements[-1].add(token)
    return statements


def _column(text: str, previous_end: int, start: int) -> int | None:
    """None unless the token is the first of its line."""
    _, line_break, indent = text[previous_end:start].rpartition("\n")
    return len(indent.replace("\f", "").expandtabs()) if line_break or not previous_end else None


def _goes_on_at_margin(reading: Reading, statement: Statement, token: Token) -> bool:
    """Lines that are no rule stay together, so that a paragraph of prose gets one error."""
    if not statement.head:
        return True
    if statement.tokens[-1].kind not in _NEEDS_MORE and token.kind not in _CANNOT_START:
        return False
    message = "a line that continues a rule must be indented more than the rule's name"
    reading.report(warning(token.span, "continuation", message))
    return True
