"""Files that end in `.bnf`: textbook BNF, or EBNF where quotes or angles show that some signs are operators."""

from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers.bnf.builder import build_textbook_bnf, drop_terminators, is_start_name
from grammar_engine.readers.bnf.extended import as_ebnf, trailing_remarks
from grammar_engine.readers.bnf.operators import bare_operators, quoting_operator
from grammar_engine.readers.bnf.pasting import TypedText
from grammar_engine.readers.bnf.statements import read_statements
from grammar_engine.readers.bnf.words import Statement
from grammar_engine.readers.directive import read_directives
from grammar_engine.readers.ebnf import build_ebnf, read_ebnf_text
from grammar_engine.readers.ebnf.prose import commented_out, without_prose
from grammar_engine.readers.ebnf.style import Flavour
from grammar_engine.readers.reading import Reading


def read_bnf(reading: Reading) -> Grammar:
    grammar = _read(reading)
    named = [*grammar.rules, *(name for name, each in grammar.terminals.items() if not each.anonymous)]
    first = min(named, key=lambda name: (grammar.rules.get(name) or grammar.terminals[name]).span, default="")
    if grammar.start and grammar.start != first and not reading.settings.over(read_directives(reading)).start:
        if is_start_name(first) and first in grammar.rules:
            grammar.start = first
        else:
            message = (
                f"{quoted(grammar.start)} is taken as the start, as it reaches more rules than the first; "
                "to choose, add the comment `parsewright: start=NAME`"
            )
            reading.report(Diagnostic(grammar.rules[grammar.start].span, "information", "start", message))
    return grammar


def _read(reading: Reading) -> Grammar:
    text = without_prose(reading, has_bare_signs=True)
    draft = _draft(reading, text)
    if remarks := trailing_remarks(draft, text):
        text = commented_out(reading, text, remarks)
        draft = _draft(reading, text)
    has_equations = bool(draft) and text[draft[0].arrow.start : draft[0].arrow.end] in ("=", ":=")
    if operator := quoting_operator(draft, has_equations):
        _say_guess(
            reading, operator.span, "its terminals are in quotes; brackets and `* + ?` without quotes are operators"
        )
        return read_ebnf_text(reading, text, spells_unknown_names=True)
    typed = TypedText(reading.path, text)
    statements = read_statements(reading, typed)
    drop_terminators(reading, statements)
    if operators := bare_operators(statements):
        signs = listed([quoted(each) for each in sorted({piece.text for piece in operators})], "and")
        reason = f"its names are in angles; {signs} are operators where they look so, and terminals in quotes"
        _say_guess(reading, min(piece.span for piece in operators), reason)
        style = Flavour("")
        style.has_escapes = False
        return build_ebnf(reading, as_ebnf(statements, operators), style, len(text), spells_unknown_names=True)
    return build_textbook_bnf(reading, typed, statements)


def _draft(reading: Reading, text: str) -> list[Statement]:
    """The statements as textbook BNF, with nothing reported."""
    counts = len(reading.diagnostics), len(reading.comments), len(reading.index.marks) if reading.index else 0
    statements = read_statements(reading, TypedText(reading.path, text))
    del reading.diagnostics[counts[0] :], reading.comments[counts[1] :]
    if reading.index:
        del reading.index.marks[counts[2] :]
    drop_terminators(reading, statements)
    return statements


def _say_guess(reading: Reading, place: Span, reason: str) -> None:
    reading.report(Diagnostic(place, "information", "guess", f"this file is read as EBNF, as {reason}"))
