"""A reader survives any text, says the same with the editor's index as without, and points only into its files."""

import errno
from contextlib import suppress

from grammar_engine.analysis import Analysis
from grammar_engine.authoring import structure
from grammar_engine.authoring.subject import Subject
from grammar_engine.config.configuration import read_configuration
from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import GrammarError, Span
from grammar_engine.grammar.settings import Settings
from grammar_engine.loading import blueprint_of
from grammar_engine.readers.files import Files
from grammar_engine.readers.foreign.signs import DialectError
from grammar_engine.syntax.language import Language
from support import ROOT

FOLDER = "/grammars/"
SEED_FOLDERS = ["examples", "tests/data", "grammar_engine/languages", "fuzz/seeds"]
MAX_SEED_BYTES = 2048
# Beyond this, tables would take the time that the readers should get.
MAX_SYMBOLS_FOR_TABLES = 150
GRAMMAR_OF_LEXER = "%token A B C\n%%\ns: %empty | s A | s B | s C | s '+';"


class MemoryFiles(Files):
    """So that no input can name a file on the disk."""

    def __init__(self, texts):
        super().__init__(texts)
        self.texts = texts

    def exists(self, path):
        return path in self.texts

    def read(self, path):
        if path not in self.texts:
            raise FileNotFoundError(errno.ENOENT, "No such file", path)
        return super().read(path)


def seeds(extension):
    paths = [path for folder in SEED_FOLDERS for path in sorted((ROOT / folder).glob(f"*{extension}"))]
    return [path.read_bytes() for path in paths if path.stat().st_size <= MAX_SEED_BYTES]


def check_grammar(extension, data):
    path = f"{FOLDER}main{extension}"
    _check_reading(GrammarChoice(path, Settings()), {path: data.decode(errors="replace")})


def check_lexer(data):
    texts = {f"{FOLDER}main.y": GRAMMAR_OF_LEXER, f"{FOLDER}main.l": data.decode(errors="replace")}
    settings = Settings(lexer=f"{FOLDER}main.l", places={"lexer": Span(f"{FOLDER}main.y", 0, 0)})
    _check_reading(GrammarChoice(f"{FOLDER}main.y", settings), texts)


def check_configuration(data):
    for name in ("parsewright.toml", "pyproject.toml"):
        texts = {FOLDER + name: data.decode(errors="replace"), f"{FOLDER}calc.lark": 'start: NAME "x"\nNAME: /a+/'}
        files = MemoryFiles(texts)
        if configuration := read_configuration(FOLDER + name, files):
            _check_places(configuration.diagnostics, texts)
            for language in configuration.languages.values():
                configuration.covers(language, f"{FOLDER}source.calc")
                _check_places(Analysis(f"{FOLDER}calc.lark", language.settings, files).diagnostics, texts)


def _check_reading(choice, texts):
    try:
        analysis = Analysis(choice.path, choice.settings, MemoryFiles(texts))
    except DialectError as problem:
        _check_places(problem.notices, texts)
        return
    _check_places(analysis.mistakes, texts)
    if analysis.grammar.sources.keys() <= texts.keys() and analysis.grammar.settings.lexer == choice.settings.lexer:
        _check_index(choice, texts, analysis)
    if analysis.is_whole and sum(len(each.rhs) for each in analysis.as_written.productions) > MAX_SYMBOLS_FOR_TABLES:
        return
    if analysis.k == 1:
        _check_places(analysis.diagnostics, texts)
    if not analysis.grammar.notation.is_general:  # Those are first tried on thousands of sentences.
        with suppress(GrammarError):
            Language(blueprint_of(analysis)).open("a + 1\n").dump()


def _check_index(choice, texts, plain):
    subject = Subject(choice, texts)
    assert subject.analysis.mistakes == plain.mistakes
    for found in [*subject.index.mentions, *subject.index.marks]:
        _check_span(found.span, texts)
    for path, text in texts.items():
        structure.highlights(subject, path, 0, len(text))
        structure.outline(subject, path)
        structure.folds(subject, path)


def _check_places(diagnostics, texts):
    for diagnostic in diagnostics:
        for found in (diagnostic, *diagnostic.related):
            _check_span(found.span, texts)


def _check_span(span, texts):
    assert span.path not in texts or 0 <= span.start <= span.end <= len(texts[span.path]), span
