"""`parsewright diff`."""

import json
import os
import sys
from argparse import Namespace

from grammar_engine.analysis import Analysis
from grammar_engine.authoring.partners import lexers_beside
from grammar_engine.comparison.lending import with_tokens_of
from grammar_engine.comparison.search import compare
from grammar_engine.config.project import Project
from grammar_engine.generation.generator import Generator
from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.loading import language_of
from grammar_engine.readers.files import Files
from parsewright.cli.arguments import UsageError
from parsewright.cli.output.differences import Printer
from parsewright.cli.output.places import Places
from parsewright.cli.output.terminal import print_diagnostics
from parsewright.history import FilesAtCommit


class _Version:
    """One of the two grammars. Both may have the same path, with different texts."""

    def __init__(self, name: str, files: Files, start: str | None, revision: str | None = None) -> None:
        self.files = files
        self.places = Places()
        self.prefix = f"{revision}:" if revision else ""
        project = Project(files)
        choice = project.grammar_or_language(name)
        self.name = self.prefix + name
        if revision and not files.exists(choice.path):
            raise GrammarError(f"{name} is not in the commit {quoted(revision)}; if it was moved, name both files")
        self.analysis = Analysis(choice.path, Settings(start=start).over(choice.settings), files)
        self.places.add({each.path: each.text for each in project.configurations} | self.analysis.grammar.sources)
        problems = [found for each in project.configurations for found in each.diagnostics]
        if mistakes := errors_among([*problems, *self.analysis.mistakes]):
            print_diagnostics(mistakes, self.places, sys.stderr)
            raise GrammarError(f"{self.name} has errors, so it cannot be compared")

    def borrow_tokens(self, other: "_Version") -> list[str]:
        """Gives a note, if it does."""
        lent = with_tokens_of(other.analysis, self.analysis, self.files)
        if lent is None:
            return []
        self.analysis, names = lent
        borrowed = listed(["the text to skip", *map(quoted, names)], "and")
        return [f"{self.name} has no lexer, so it takes {borrowed} from {other.name}"]

    def unread_lexer(self) -> list[str]:
        """Gives a note, if there is one. A change to it would otherwise pass for no change at all."""
        grammar = self.analysis.grammar
        lexers = [] if grammar.lexer else lexers_beside(grammar.path, self.files)
        return [
            f'{quoted(name)} was not read; to compare its tokens too, set `lexer = "{name}"` for {self.name}'
            for name in map(os.path.basename, lexers[:1])
        ]

    def generator(self) -> Generator:
        try:
            return Generator(self.analysis, language_of(self.analysis))
        except GrammarError as problem:
            raise GrammarError(f"{self.prefix}{problem}") from None


def diff(arguments: Namespace) -> int:
    """Exit status 1 means that they differ, so a grammar with errors gives 2."""
    name, revision = arguments.grammar, arguments.git
    if (arguments.old is None) == (revision is None):
        raise UsageError("name two grammars, or one with --git REV (see `parsewright diff --help`)")
    files = Files(json.load(sys.stdin) if arguments.unsaved else None, filter(None, [arguments.old, name]))
    new = _Version(name, files, arguments.start)
    if revision is None:
        old = _Version(arguments.old, files, arguments.start)
    else:
        old = _Version(name, FilesAtCommit(revision, new.analysis.grammar.path), arguments.start, revision)
    notes = old.borrow_tokens(new) or new.borrow_tokens(old)
    notes += new.unread_lexer() or old.unread_lexer()
    generators = old.generator(), new.generator()
    notes += [*_gaps_in(old.name, generators[0]), *_gaps_in(new.name, generators[1])]
    comparison = compare(*generators, max(1, arguments.effort))
    printer = Printer(comparison, {"old": old.places, "new": new.places}, old.prefix, new.analysis.grammar.path, notes)
    printer.print_as(arguments.format)
    return 1 if comparison.differences else 0


def _gaps_in(name: str, generator: Generator) -> list[str]:
    """What the search cannot try."""
    grammar = generator.grammar
    if not generator.deriver.productions:
        return [f"no text of {name} was tried: {generator.why_no_text()}"]
    lacking = [quoted(grammar.name(each)) for each in generator.tokens_without_text() if not grammar.is_error(each)]
    return [f"no text with {listed(lacking)} of {name} was tried, as no spelling was found"] if lacking else []
