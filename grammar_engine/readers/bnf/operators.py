"""Whether a `.bnf` file uses the operators of EBNF, and which of its bare signs those are."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_engine.readers.bnf.doubts import (
    CLOSERS,
    POSTFIX,
    operators_in,
    quotes_signs,
    repeating_braces,
    repetitions,
)
from grammar_engine.readers.bnf.placed_brackets import telling_openers
from grammar_engine.readers.bnf.words import Lexeme, Statement

ELLIPSES = ("...", "…")
_OPERATOR_SIGNS = frozenset("()[]{}*+?")
_STARTS_A_PART = (",", ";", ".", "+", "-", "else", "ELSE")


class _Pair(NamedTuple):
    opener: Lexeme
    closer: Lexeme
    inside: list[Lexeme]
    """Without what other brackets in it hold."""
    suffix: Lexeme | None
    """The sign that repeats it."""

    @property
    def is_choice(self) -> bool:
        return any(each.kind == "bar" for each in self.inside[1:-1])

    @property
    def is_idle(self) -> bool:
        """`( E )` would mean nothing as a group."""
        return self.opener.text == "(" and not self.suffix and not self.is_choice and len(self.inside) < 2


def quoting_operator(statements: list[Statement], has_equations: bool) -> Lexeme | None:
    """The first operator of a file that quotes its terminals. Where rules have `=`, as in ISO's EBNF, `,` is one."""
    pieces = [piece for statement in statements for piece in statement.body]
    quoted = {piece.text[1:-1] for piece in pieces if piece.kind == "quoted"}
    signs = [piece for piece in pieces if piece.kind == "sign"]
    operators = [
        piece for piece in signs if piece.text[0] in _OPERATOR_SIGNS or (has_equations and piece.text in ",;.")
    ]
    if not quoted or not operators:
        return None
    pairs = [pair for statement in statements for pair in _pairs(statement.body)]
    telling = [*operators_in(statements), *(pair.opener for pair in pairs if pair.suffix)]
    telling += operators if has_equations else []
    if quotes_signs(statements):
        telling += [sign for statement in statements for sign in _attached_suffixes(statement.body)]
        telling += [sign for sign in operators if sign.text in quoted]
    others = len(signs) - len(operators) + 2 * sum(pair.is_idle for pair in pairs)
    if not telling:
        return None
    if quotes_signs(statements):
        is_clear = others <= sum(piece.kind == "quoted" and not piece.text[1].isalnum() for piece in pieces)
    else:
        # Where only words are quoted, `x [ e ]` is more likely an index than an optional part.
        has_word = any(each.kind == "quoted" for pair in pairs for each in pair.inside)
        is_class = any(len(pair.inside) == 1 and "-" in pair.inside[0].text[1:2] for pair in pairs)
        is_repeated = any(next(repetitions(statement, False), None) for statement in statements)
        is_clear = not others and (has_word or is_class or is_repeated or has_equations)
    return min(telling, key=lambda piece: piece.span) if is_clear else None


def bare_operators(statements: list[Statement]) -> set[Lexeme]:
    """Those of a file whose names are in angles. The same signs can be terminals there, so each is judged in place."""
    if not statements or not all(statement.name.name[0] in "<⟨" for statement in statements):
        return set()
    pairs = [pair for statement in statements for pair in _pairs(statement.body)]
    found = {sign for statement in statements for sign in _repeaters(statement)}
    if any(map(_lists_repeaters, statements)):
        return set()
    kinds = {pair.opener.text for pair in pairs if not pair.suffix and (pair.is_choice or _starts_a_part(pair))}
    if any(next(repeating_braces(statement), None) for statement in statements):
        kinds.add("{")
    kinds.update(opener.text for statement in statements for opener in telling_openers(statement))
    if any(sign.text in ELLIPSES for sign in found) or any(
        pair.suffix and pair.suffix.text in ELLIPSES for pair in pairs
    ):
        kinds = {"[", "{"}
    elif "{" in kinds:
        kinds.add("[")
    for pair in pairs:
        is_block = len(pair.inside) == 2 and pair.inside[1] in found and pair.inside[1].text == "*"
        is_usual = pair.opener.text in kinds - {"("} and pair.inside and not is_block
        if pair.suffix or pair.is_choice or is_usual:
            found.update((pair.opener, pair.closer, pair.suffix or pair.closer))
    return found


def _attached_suffixes(body: list[Lexeme]) -> Iterator[Lexeme]:
    """As in `e* x`, but not `e*e` or `e * e`."""
    for before, sign, after in zip(body, body[1:], [*body[2:], None], strict=False):
        is_infix = after is not None and after.kind != "bar" and after.span.start == sign.span.end
        if sign.text in POSTFIX and before.kind != "bar" and before.span.end == sign.span.start and not is_infix:
            yield sign


def _lists_repeaters(statement: Statement) -> bool:
    """`<r>* | <r>+` describes the signs of regular expressions, as it would mean no more than `<r>*`."""
    text = "".join(piece.text for piece in statement.body)
    operands = [each[:-1] for each in text.split("|") if each.endswith(POSTFIX)]
    return len(set(operands)) < len(operands)


def _starts_a_part(pair: _Pair) -> bool:
    first = pair.inside[0].text if len(pair.inside) > 1 else ""
    return pair.opener.text != "(" and (first in _STARTS_A_PART or (first == "(" and pair.inside[-1].kind == "angle"))


def _repeaters(statement: Statement) -> Iterator[Lexeme]:
    """The signs after a name."""
    body = statement.body
    before = dict(zip(body[1:], body, strict=False))
    yield from (sign for sign in repetitions(statement, False) if before[sign].kind == "angle")
    for name, sign, after in zip(body, body[1:], [*body[2:], None], strict=False):
        is_last = after is None or after.text in ("|", "]", "}")
        if sign.text in ELLIPSES and name.kind == "angle" and (is_last or name.span.end == sign.span.start):
            yield sign


def _pairs(body: list[Lexeme]) -> Iterator[_Pair]:
    open_ones: list[tuple[Lexeme, list[Lexeme]]] = []
    for piece, after, operand in zip(body, [*body[1:], None], [*body[2:], None, None], strict=False):
        if open_ones and piece.kind == "sign" and piece.text == CLOSERS[open_ones[-1][0].text]:
            opener, inside = open_ones.pop()
            is_attached = after and after.text in POSTFIX and after.span.start == piece.span.end
            if after and operand and operand.kind in ("angle", "word") and operand.span.start == after.span.end:
                is_attached = is_attached and opener.text == "{"  # `(<a>)*<b>` is a product.
            is_suffix = inside and after and (is_attached or (after.text in ELLIPSES and opener.text != "("))
            # In `( | )` and `[ | x ]`, the brackets are alternatives.
            if not inside or "bar" not in (inside[0].kind, inside[-1].kind):
                yield _Pair(opener, piece, inside, after if is_suffix else None)
            continue
        if open_ones:
            open_ones[-1][1].append(piece)
        if piece.kind == "sign" and piece.text in CLOSERS:
            open_ones.append((piece, []))
