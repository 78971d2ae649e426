"""Symbols as text with placeholders, for completion."""

from collections.abc import Iterator
from dataclasses import dataclass

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.words import gap_between, plain_name

_MAX_INLINED = 3


@dataclass(frozen=True, slots=True)
class Part:
    text: str
    is_placeholder: bool = False


@dataclass(frozen=True, slots=True)
class Margins:
    """How the file starts a new line at the cursor."""

    line_break: str = "\n"
    indentation: str = ""
    step: str = "    "


def spelt_out(language: Language, symbols: list[int], depth: int = 0) -> Iterator[int]:
    """Without operators, and with the inside of each rule that has one form made of punctuation, such as `( ... )`."""
    grammar, shortest = language.grammar, language.shortest
    for symbol in symbols:
        forms = [grammar.productions[number] for number in grammar.alternatives[symbol]]
        has_one_form = len({form.span for form in forms}) == 1 and all(
            map(grammar.literal, (form.rhs[0] for form in forms if form.rhs))
        )
        if grammar.is_helper(symbol):
            yield from spelt_out(language, shortest.sketch(symbol), depth)
        elif has_one_form and shortest.length[symbol] and depth < _MAX_INLINED:
            yield from spelt_out(language, list(max(forms, key=lambda form: len(form.rhs)).rhs), depth + 1)
        elif symbol != END:
            yield symbol


def parts_of(language: Language, symbols: list[int], margins: Margins) -> list[Part]:
    grammar, layout = language.grammar, language.dfa.lexicon.layout
    parts: list[Part] = []
    for symbol in spelt_out(language, symbols):
        literal = grammar.literal(symbol)
        if layout and symbol in (layout.newline, layout.indent, layout.dedent):
            spacing = {layout.newline: margins.line_break + margins.indentation, layout.indent: margins.step}
            parts.append(Part(spacing.get(symbol, "")))
            continue
        part = Part(literal) if literal else Part(plain_name(grammar, symbol), True)
        if parts and gap_between(
            "x" if parts[-1].is_placeholder else parts[-1].text, "x" if part.is_placeholder else part.text
        ):
            parts.append(Part(" "))
        parts.append(part)
    return parts


def as_text(parts: list[Part] | tuple[Part, ...]) -> str:
    return "".join(part.text for part in parts)
