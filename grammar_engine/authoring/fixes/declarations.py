"""Writes precedence lines among those that a grammar has."""

from collections.abc import Mapping
from itertools import count
from typing import NamedTuple

from grammar_engine.authoring.fixes.proposals import Proposal
from grammar_engine.authoring.subject import Subject
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.layout import insertion, lines_after, lines_at_end_of, lines_before
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.dialect import PrecedenceSpelling
from grammar_engine.grammar.model import Associativity
from grammar_engine.grammar.wording import listed, quoted


class Line(NamedTuple):
    associativity: Associativity
    tokens: list[str]
    above: int
    """How many of the present levels are looser."""
    joins: bool = False
    """Its tokens go at the end of the last of those, which also takes its associativity if it has none."""


class Declarations:
    def __init__(self, subject: Subject, spelling: PrecedenceSpelling) -> None:
        self._subject = subject
        self._path, self._text = subject.path, subject.text(subject.path)
        self._spelling = spelling
        self._levels = subject.index.precedence_lines
        self.level_count = len(self._levels)

    def unused_name(self, wanted: str) -> str:
        taken = {symbol.name for symbol in self._subject.index.meanings}
        names = (f"{wanted}_{number}" if number > 1 else wanted for number in count(1))
        return next(name for name in names if name not in taken)

    def proposal(self, lines: list[Line], overrides: Mapping[Span, str], purpose: str = "") -> Proposal:
        """An override gives the alternative at a span the level of a token."""
        edits, added, changed = [], [], []
        for line in lines:
            if not line.joins:
                added.append(quoted(self._spelling.line(line.associativity, line.tokens)))
                continue
            level = self._levels[line.above - 1]
            old, new = (self._spelling.line(each, []) for each in ("precedence", line.associativity))
            if old != new and self._text.startswith(old, level.start):
                edits.append(Edit(Span(self._path, level.start, level.start + len(old)), new))
                changed.append(f"{quoted(old)} to {quoted(new)}")
            if line.tokens:
                edits.append(insertion(self._path, self._text, level.end, " " + " ".join(line.tokens)))
                added.append(f"{quoted(' '.join(line.tokens))} to {quoted(self._subject.grammar.text_at(level))}")
        new_lines = [line for line in lines if not line.joins]
        for above in sorted({line.above for line in new_lines}):
            texts = [self._spelling.line(each.associativity, each.tokens) for each in new_lines if each.above == above]
            edits.append(self._new_levels(above, "\n".join(texts)))
        for span, token in overrides.items():
            offset, text = self._spelling.override(self._text, span.end, token)
            edits.append(insertion(self._path, self._text, offset, text))
            added.append(quoted(text.strip()))
        parts = (("add", added), ("change", changed))
        title = ", and ".join(f"{verb} {listed(list(dict.fromkeys(each)), 'and')}" for verb, each in parts if each)
        return Proposal(f"{title[:1].upper()}{title[1:]}{purpose}", list(dict.fromkeys(edits)))

    def _new_levels(self, above: int, lines: str) -> Edit:
        if above:
            return lines_after(self._path, self._text, self._levels[above - 1].end, lines)
        if self._levels:
            return lines_before(self._path, self._text, self._levels[0].start, lines)
        return lines_at_end_of(self._path, self._text, self._subject.index.declarations_end or 0, lines)
