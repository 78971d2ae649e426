"""From the statements of textbook BNF to those of EBNF."""

import re
from itertools import pairwise

from grammar_engine.readers.bnf.builder import unquoted
from grammar_engine.readers.bnf.doubts import CLOSERS, POSTFIX
from grammar_engine.readers.bnf.operators import ELLIPSES
from grammar_engine.readers.bnf.ranges import with_ranges
from grammar_engine.readers.bnf.words import EMPTY_WORDS, Lexeme, Statement, canonical_name
from grammar_engine.readers.ebnf import statements as ebnf
from grammar_engine.readers.token_stream import Token

_REMARK = re.compile(r";[ \t]*+[^\W\d][^|\n]{0,500}+$", re.MULTILINE)
_NO_TERMINALS = (*CLOSERS, *CLOSERS.values(), *POSTFIX, ";")


def trailing_remarks(statements: list[Statement], text: str) -> list[tuple[int, int]]:
    """Each `; words` at the end of a line, in a file whose other terminals are in quotes."""
    rules = {statement.name.name for statement in statements}
    remarks, quoted, bare = [], 0, 0
    for statement in statements:
        end = 0
        for piece in statement.body:
            if piece.span.start < end:
                continue
            if piece.text == ";" and (remark := _REMARK.match(text, piece.span.start)):
                remarks.append(remark.span())
                end = remark.end()
            quoted += piece.kind == "quoted"
            is_lower_case = piece.kind == "word" and piece.text not in rules and not piece.text.isupper()
            bare += is_lower_case or (piece.kind == "sign" and piece.text not in _NO_TERMINALS)
    return remarks if quoted > 4 * bare else []


def as_ebnf(statements: list[Statement], operators: set[Lexeme]) -> list[ebnf.Statement]:
    rules = {statement.name.name for statement in statements}
    # Where dots repeat, as in the standards of SQL, braces only group.
    signs = (
        {"{": "(", "}": ")", **dict.fromkeys(ELLIPSES, "+")} if any(each.text in ELLIPSES for each in operators) else {}
    )
    converted = []
    for statement in statements:
        head = Token("name", _without_angles(statement.name.name), statement.name.span)
        body = [_token(piece, piece in operators, signs, rules) for piece in with_ranges(statement.body)]
        if [token.kind for token in body] == ["|"] and "bar" in head.text:
            body = [Token("string", '"|"', body[0].span)]
        tokens = [head, Token("defines", "::=", statement.arrow), *_with_braces_grouping(body)]
        converted.append(ebnf.Statement(tokens, head))
    return converted


def _token(piece: Lexeme, is_operator: bool, signs: dict[str, str], rules: set[str]) -> Token:
    name = canonical_name(piece.text)
    if piece.kind in ("class", ".."):
        return Token(piece.kind, piece.text, piece.span)
    if is_operator or piece.kind == "bar":
        return Token(signs.get(piece.text, piece.text), piece.text, piece.span)
    if piece.kind == "prose":
        return Token("special", f"?{piece.text[2:]}?", piece.span)
    if name in EMPTY_WORDS and name not in rules:
        return Token("empty", piece.text, piece.span)
    if piece.kind == "angle":
        return Token("name", _without_angles(name), piece.span)
    return Token("string", f'"{unquoted(piece.text) if piece.kind == "quoted" else piece.text}"', piece.span)


def _without_angles(name: str) -> str:
    return re.sub("[<>⟨⟩]", "", name)


def _with_braces_grouping(tokens: list[Token]) -> list[Token]:
    """`{x}?` is one `x` at most."""
    openers, grouping = [], {}
    for at, (token, after) in enumerate(pairwise(tokens)):
        if token.kind == "{":
            openers.append(at)
        elif token.kind == "}":
            pair = {openers.pop(): "(", at: ")"}
            grouping.update(pair if after.kind in POSTFIX else {})
    return [token._replace(kind=grouping.get(at, token.kind)) for at, token in enumerate(tokens)]
