"""The order in which operators usually bind, as in C, Python and arithmetic."""

import re
from typing import NamedTuple

from grammar_engine.grammar.model import Associativity, Terminal


class UsualLevel(NamedTuple):
    name: str
    """For a rule that holds it."""
    associativity: Associativity
    words: str
    """The spellings of its operators, and the names that their tokens often have."""


USUAL_LEVELS = [
    UsualLevel("sequence", "left", ", comma"),
    UsualLevel("clause", "precedence", ""),
    UsualLevel("assignment", "right", "= := += -= *= /= %= &= |= ^= <<= >>= assign"),
    UsualLevel("conditional", "right", "? : if"),
    UsualLevel("implication", "right", "-> => implies"),
    UsualLevel("disjunction", "left", "|| or"),
    UsualLevel("conjunction", "left", "&& and"),
    UsualLevel("negation", "precedence", ""),
    UsualLevel("bit_or", "left", "|"),
    UsualLevel("bit_xor", "left", "xor"),
    UsualLevel("bit_and", "left", "&"),
    UsualLevel("equality", "left", "== != === !== <> ~= eq ne neq equ equal"),
    UsualLevel("comparison", "left", "< > <= >= lt gt le ge rel cmp comp in is"),
    UsualLevel("shift", "left", "<< >> >>> shl shr shift"),
    UsualLevel("sum", "left", "+ - plus minus add sub"),
    UsualLevel("product", "left", "* / % // × ÷ times star mul mult slash div divide mod"),
    UsualLevel("operation", "left", ""),
    UsualLevel("unary", "precedence", "uminus neg unary"),
    UsualLevel("power", "right", "^ ** pow power"),
    UsualLevel("postfix", "left", "( [ . ++ --"),
]
RANKS = {word: rank for rank, level in enumerate(USUAL_LEVELS) for word in level.words.split()}
_BY_NAME = {level.name: rank for rank, level in enumerate(USUAL_LEVELS)}
CLAUSE, NEGATION, EQUALITY, COMPARISON, UNKNOWN, UNARY, POWER, POSTFIX = (
    _BY_NAME[name]
    for name in ("clause", "negation", "equality", "comparison", "operation", "unary", "power", "postfix")
)


def infix_rank(token: Terminal) -> int:
    """The index of its usual level."""
    name = re.sub(r"_?op\d*$", "", (token.identifier or token.name).lower()).rpartition("_")[2]
    return RANKS.get(_word(token), RANKS.get(name, UNKNOWN))


def prefix_rank(first: Terminal, last: Terminal, length: int) -> int:
    """For an operation whose only open end is on the right. It has so many symbols before its operand."""
    if length == 1:
        return NEGATION if _word(first) == "not" else UNARY
    if _word(last) == ")" and _word(first) == "(":
        return UNARY
    return infix_rank(last) if infix_rank(last) == _BY_NAME["assignment"] else CLAUSE


def _word(token: Terminal) -> str:
    return (token.pattern.text if token.pattern and token.pattern.is_literal else token.name).lower()
