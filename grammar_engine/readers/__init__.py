"""One reader for each notation: text in, the grammar model and diagnostics out."""

from importlib import import_module
from typing import Any

from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, Span, error
from grammar_engine.grammar.graphs import gather
from grammar_engine.grammar.index import Index
from grammar_engine.grammar.lints.general import rule_graph
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import did_you_mean, listed, quoted
from grammar_engine.readers.directive import index_comments, read_directives
from grammar_engine.readers.files import Files, extension_of
from grammar_engine.readers.flex import read_flex
from grammar_engine.readers.foreign.signs import DialectError
from grammar_engine.readers.reading import MALFORMED, Reading
from grammar_engine.readers.token_settings import (
    add_to_lexer,
    apply_token_settings,
    show_line_breaks,
    spell_tokens_as_named,
)

BISON_EXTENSIONS = (".y", ".yy", ".ypp")
# Functions are named by module, and imported on first use: all of them would take longer than most commands.
_READERS = {
    ".lark": "lark.read_lark",
    ".bnf": "bnf.read_bnf",
    **dict.fromkeys(BISON_EXTENSIONS, "bison.read_bison"),
    ".g4": "antlr.read_antlr",
    ".ebnf": "ebnf.read_ebnf",
    ".abnf": "abnf.read_abnf",
    ".gbnf": "gbnf.read_gbnf",
}
EXTENSIONS = list(_READERS)
_SIGN_FINDERS = {
    **dict.fromkeys(BISON_EXTENSIONS, "foreign.yacc.sign_of_other_yacc"),
    ".ebnf": "foreign.tatsu.sign_of_tatsu",
}


def is_grammar_path(path: str) -> bool:
    return extension_of(path) in _READERS


def extension_for(notation: str) -> str:
    """By a notation's name or extension. Raises GrammarError."""
    by_name = {"bison": ".y", "yacc": ".y", "antlr": ".g4", **{each[1:]: each for each in _READERS}}
    if extension := by_name.get(notation.lower().removeprefix(".")):
        return extension
    names = ("lark", "bison", "antlr", "ebnf", "bnf", "abnf", "gbnf")
    raise GrammarError(f"there is no notation {quoted(notation)}; choose {listed([quoted(name) for name in names])}")


def read_grammar(
    path: str, settings: Settings, files: Files, index: Index | None = None
) -> tuple[Grammar, list[Diagnostic]]:
    """`settings` win over the file's own. Fills the index.

    Raises GrammarError only if there is no text to read, or DialectError if the text is another tool's.
    """
    reader = _READERS.get(extension_of(path))
    if reader is None:
        raise GrammarError(f"{path}: not a grammar file; its name must end in {listed(EXTENSIONS)}")
    reading = Reading(
        path, files, allows_any_bytes=extension_of(path) in BISON_EXTENSIONS, index=index, settings=settings
    )
    grammar: Grammar = _imported(reader)(reading)
    _refuse_other_dialects(reading)
    for source in filter(is_grammar_path, reading.sources):
        reading.check_encoding(source)
    grammar.settings = settings.over(read_directives(reading))
    if index is not None:
        index_comments(reading, grammar, index)
    _choose_start(grammar, reading)
    _choose_lexer(grammar, reading)
    _check_parser(grammar, reading)
    return grammar, reading.diagnostics


def _imported(name: str) -> Any:
    module, _, function = name.rpartition(".")
    return getattr(import_module(f"{__name__}.{module}"), function)


def _refuse_other_dialects(reading: Reading) -> None:
    path, find_sign = reading.path, _SIGN_FINDERS.get(extension_of(reading.path))
    is_malformed = any(found.code == MALFORMED for found in reading.diagnostics)
    if find_sign and is_malformed and (sign := _imported(find_sign)(reading.text)):
        notice = sign.notice(path, reading.text[sign.start : sign.end])
        raise DialectError(f"{path}: {notice.message}", notice, reading.sources[path])


def _choose_lexer(grammar: Grammar, reading: Reading) -> None:
    given = apply_token_settings(reading, grammar)
    if grammar.settings.lexer and grammar.notation.has_separate_lexer:
        read_flex(reading, grammar, grammar.settings.lexer, given)
    elif grammar.settings.lexer:
        message = "`lexer` is for Bison grammars; this notation has its own token patterns"
        reading.report(error(grammar.settings.places["lexer"], "setting", message))
    elif grammar.notation.has_separate_lexer:
        spell_tokens_as_named(grammar)
    elif grammar.lexer:
        add_to_lexer(grammar.lexer, [grammar.terminals[name] for name in given])
        if grammar.settings.indent:
            show_line_breaks(grammar, grammar.lexer, grammar.settings.indent.newline)


def _check_parser(grammar: Grammar, reading: Reading) -> None:
    if grammar.settings.parser and grammar.notation.name != "lark":
        is_bison = grammar.notation.name == "bison"
        advice = "Bison's general parser is chosen by `%glr-parser`" if is_bison else "this notation needs no choice"
        place = grammar.settings.places.get("parser", Span(grammar.path, 0, 0))
        reading.report(error(place, "setting", f"`parser` is for Lark grammars; {advice}"))


def _choose_start(grammar: Grammar, reading: Reading) -> None:
    wanted = grammar.settings.start and grammar.defined_name(grammar.settings.start)
    if wanted is not None and wanted in grammar.rules:
        grammar.start = wanted
        return
    if wanted is not None:
        message = f"the start rule {quoted(wanted)} is not defined{did_you_mean(wanted, grammar.rules)}"
        reading.report(error(grammar.settings.places.get("start", Span(grammar.path, 0, 0)), "undefined", message))
    if grammar.start is not None or not grammar.rules:
        return
    reach = gather(rule_graph(grammar), [1 << number for number in range(len(grammar.rules))])
    rules = list(grammar.rules.values())
    best = max(
        range(len(rules)), key=lambda number: (rules[number].span.path == grammar.path, reach[number].bit_count())
    )
    grammar.start, grammar.start_is_guess = rules[best].name, True
    if wanted is None:
        message = (
            f"there is no `start` rule, so {quoted(grammar.start)} is taken as the start; "
            "to choose, add the comment `parsewright: start=NAME`"
        )
        reading.report(Diagnostic(rules[best].span, "information", "start", message))
