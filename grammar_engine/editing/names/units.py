"""What one file defines for others, and what it needs from them."""

from collections.abc import Iterator
from functools import cached_property
from itertools import islice

from grammar_engine.editing.excerpt import Excerpt
from grammar_engine.editing.names.lookups import Definitions, repeated_in, unresolved_in
from grammar_engine.editing.names.mentions import MentionFinder
from grammar_engine.editing.names.rules import NameRules
from grammar_engine.editing.names.scopes import LEXICAL, Key, NameUse
from grammar_engine.editing.names.symbols import SymbolTable
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.view import view

_MAX_ERRORS = 100


class Unit:
    """One state of a file. After an edit its offsets are void, but its spellings and kinds still hold."""

    def __init__(self, path: str, document: Document, rules: NameRules, table: SymbolTable) -> None:
        """It is complete once its `steps` have been taken."""
        self.path = path
        self.document = document
        self.rules = rules
        self.table = table
        self.exports: Definitions = table.top.root.definitions
        if table.top.globals:
            self.exports = {key: [each] for key, each in table.top.globals.items()} | self.exports
        self.imports: list[tuple[int, str]] = []
        self.unresolved: list[NameUse] = []
        self.repeated = repeated_in([table.top.root])
        self.first_error: int | None = None
        self.doubtful: set[Key] = set()
        """The names on lines with syntax errors, where a definition may have been taken for a use, or the reverse."""
        self.is_cut_short = False
        """Whether syntax errors may hide any definition at all."""

    @classmethod
    def of(cls, path: str, document: Document, rules: NameRules) -> "Unit":
        """In one go, for a text that will not be edited."""
        source = document.source
        finder = MentionFinder(rules, Excerpt(source, 0, source.length, True))
        top = finder.find([view(document.parser.tree, document.language.grammar)])
        top.adopt([])
        unit = cls(path, document, rules, SymbolTable(top, rules.naming.redeclares))
        for _ in unit.steps():
            pass
        return unit

    def steps(self) -> Iterator[None]:
        for part in self.table.parts:
            self.imports += [(part.base + offset, text) for offset, text in part.imports]
            self.unresolved += unresolved_in(part)
            self.repeated += repeated_in(part.scopes)
            yield
        self.imports.sort()
        if self.repeated or self.rules.opens_records:
            candidates, self.unresolved = self.unresolved, []
            for use in candidates:
                if not isinstance(self.table.resolve(use), NameUse):
                    self.unresolved.append(use)
                yield
        yield from self._noting_errors()

    def looks_like(self, other: "Unit", lacked: set[Key] | None) -> bool:
        """Whether an importer has the same problems with either, if these are the names that it finds nowhere."""
        if self._exported != other._exported:
            return False
        doubts = self.doubtful ^ other.doubtful
        if self.is_cut_short != other.is_cut_short:
            return lacked is not None and not lacked
        return not doubts if lacked is None else doubts.isdisjoint(lacked)

    @cached_property
    def _exported(self) -> set[tuple[str, str | None]]:
        return {
            (each.spelling, each.kind) for key, names in self.exports.items() if key[0] == LEXICAL for each in names
        }

    def span(self, mention: NameUse) -> Span:
        return Span(self.path, mention.start, mention.end)

    def line_of(self, offset: int) -> int:
        return self.document.source.line_of(offset) + 1

    def _noting_errors(self) -> Iterator[None]:
        text, lines = self.document.source, set()
        for count, problem in enumerate(islice(filter(None, self.document.error_steps()), _MAX_ERRORS), 1):
            self.first_error = problem.start if self.first_error is None else self.first_error
            self.is_cut_short |= problem.hides_the_rest or count == _MAX_ERRORS
            stretch = text.line_start(text.line_of(problem.start)), text.line_end(text.line_of(problem.end))
            if stretch not in lines:
                lines.add(stretch)
                self.doubtful.update(each.key for each in self.table.mentions_between(*stretch))
            yield
