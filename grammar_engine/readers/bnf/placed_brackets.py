"""Pairs of `[ ]` and `{ }` in BNF that stand where a language would hardly have brackets of its own."""

import re
from collections.abc import Iterator

from grammar_engine.readers.bnf.words import Lexeme, Statement

_PAIRS = (("[", "]"), ("{", "}"))
_EDGE = "|"
_HAS_OWN_BRACKETS = re.compile("array|list|type|vector|slice|lambda|closure|attribute|link")
_BLOCK_ENDS = ("end", "until", "fi", "od", "done")
_STATEMENTS = ("statement", "stmt", "declaration", "decl", "command")
_PLURAL_ENDINGS = ("s", "list", "seq", "sequence")


def telling_openers(statement: Statement) -> Iterator[Lexeme]:
    body, name = statement.body, statement.name.name
    texts = [_EDGE if each.kind == "bar" else each.text for each in body] + [_EDGE]
    opener = -1
    for at, text in enumerate(texts):
        if text in ("[", "{"):
            opener = at
        elif text in (_EDGE, name):  # `S -> [ S ] S` describes nested brackets.
            opener = -1
        elif 0 <= opener < at - 1 and (texts[opener], text) in _PAIRS:
            judge = _is_optional_part if text == "]" else _is_loop
            if judge(name, texts[opener - 1].lower(), texts[opener + 1 : at], texts[at + 1]):
                yield body[opener]
            opener = -1


def _is_optional_part(rule: str, before: str, inside: list[str], after: str) -> bool:
    """As in `[sign] digits`, `f ( [args] )`, `return [value]` and `[else-part]`."""
    if _letters(inside[0]).startswith("else"):
        return True
    is_part = inside in (["-"], ["+"]) or any(len(each) > 1 for each in inside)
    leads = before == _EDGE and after != rule and (after == "[" or bool(_letters(after)))
    is_placed = leads or (before, after) == ("(", ")") or before == "return"
    return is_part and is_placed and not _HAS_OWN_BRACKETS.search(rule.lower())


def _is_loop(rule: str, before: str, inside: list[str], after: str) -> bool:
    """As in `begin {statement} end`, `items ::= {item}` and `program ::= {statement}`."""
    item = _letters(inside[0])
    if len(inside) == 1 and before == after == _EDGE:
        is_plural = len(item) > 1 and _letters(rule) in [item + ending for ending in _PLURAL_ENDINGS]
        return is_plural or (_letters(rule) == "program" and item in _STATEMENTS)
    return after.lower() in _BLOCK_ENDS and item in _STATEMENTS


def _letters(word: str) -> str:
    return "".join(filter(str.isalpha, word.lower()))
