"""The flex file of a Bison grammar: its sections, then patterns and actions, then the lexer's model."""

import os

from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, error
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers.files import Files, extension_of
from grammar_engine.readers.foreign.scanners import sign_of_other_scanner
from grammar_engine.readers.reading import Reading

EXTENSIONS = (".l", ".ll", ".lpp", ".lex", ".flex", ".lxx")


def is_lexer_path(path: str) -> bool:
    return extension_of(path) in EXTENSIONS


def notice_of_other_scanner(path: str, files: Files) -> Diagnostic | None:
    """If a file that is named like flex's is another tool's."""
    try:
        text = files.read_input(path).text
    except OSError:
        return None
    sign = sign_of_other_scanner(text)
    return sign.notice(path, text[sign.start : sign.end]) if sign else None


def read_flex(reading: Reading, grammar: Grammar, path: str, configured: list[str]) -> None:
    """`configured` names the terminals whose patterns come from settings."""
    # Most commands need only to know a flex file by its name.
    from grammar_engine.readers.flex.builder import build_lexer
    from grammar_engine.readers.flex.sections import read_sections

    place = grammar.settings.places["lexer"]
    try:
        if not is_lexer_path(path):
            raise GrammarError(f"`lexer` must be a flex file, whose name ends in {listed(EXTENSIONS)}")
        grammar.imports[path] = place
        if sign := sign_of_other_scanner(reading.load(path)):
            advice = "remove `lexer`, and give patterns with the `tokens` setting"
            raise GrammarError(f"{quoted(os.path.basename(path))} is in {sign.dialect}, not in flex's; {advice}")
    except GrammarError as problem:
        reading.report(error(place, "import", str(problem)))
        return
    sections = read_sections(reading, path)
    for part, span in sections.layout:
        if part == "pattern":
            reading.check_spelling(span)
    grammar.lexer = build_lexer(reading, grammar, sections, configured)
