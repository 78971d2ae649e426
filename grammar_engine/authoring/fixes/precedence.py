"""Precedence declarations that may settle a conflict. Whether one does is for the caller to check."""

import re
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from grammar_engine.authoring.fixes.proposals import Proposal
from grammar_engine.authoring.subject import Subject
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.layout import insertion, lines_after, lines_at_end_of, lines_before
from grammar_engine.explain.finding import Finding
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.dialect import PrecedenceSpelling
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.model import Associativity, Terminal
from grammar_engine.grammar.wording import listed, quoted

# As in C and in arithmetic, the loosest first: spellings, and the names that tokens often have.
_USUAL_LEVELS: list[tuple[Associativity, str]] = [
    ("left", ", comma"),
    ("right", "= := += -= *= /= assign"),
    ("right", "? :"),
    ("left", "|| or"),
    ("left", "&& and"),
    ("left", "|"),
    ("left", "&"),
    ("left", "== != <> ~= eq ne neq equ equal"),
    ("left", "< > <= >= lt gt le ge rel cmp"),
    ("left", "<< >> shl shr shift"),
    ("left", "+ - plus minus add sub"),
    ("left", "* / % times star mul mult slash div divide mod"),
    ("right", "^ ** pow power"),
    ("left", "( [ . -> ++ --"),
]
_RANKS = {word: rank for rank, (_, words) in enumerate(_USUAL_LEVELS) for word in words.split()}
_ASSOCIATIVITIES: tuple[Associativity, ...] = ("left", "right", "nonassoc")


class _Line(NamedTuple):
    associativity: Associativity
    tokens: list[str]
    above: int
    """How many of the present levels are looser."""
    joins: bool = False
    """Its tokens go at the end of the last of those."""


def precedence_proposals(
    subject: Subject, spelling: PrecedenceSpelling, flat: FlatGrammar, finding: Finding
) -> Iterator[Proposal]:
    """The likeliest comes first."""
    if finding.shape != "other" and subject.index.declarations_end is not None:
        yield from _Proposer(subject, spelling, flat, finding).proposals()


class _Proposer:
    def __init__(self, subject: Subject, spelling: PrecedenceSpelling, flat: FlatGrammar, finding: Finding) -> None:
        self.subject = subject
        self.path, self.text = subject.path, subject.text(subject.path)
        self.spelling = spelling
        self.flat = flat
        self.shape = finding.shape
        self.levels = subject.index.precedence_lines
        self.finished = flat.productions[finding.cells[0].productions[0]]
        self.own = next((flat.terminals[each] for each in self.finished.rhs[::-1] if flat.is_terminal(each)), None)
        self.rivals = [flat.terminals[each] for each in sorted({cell.lookahead[0] for cell in finding.cells})]
        self.lacking = [token for token in self.rivals if not token.precedence]

    def proposals(self) -> Iterator[Proposal]:
        if self.shape == "dangling":
            yield from self.dangling()
        elif self.own and self.flat.is_terminal(self.finished.rhs[0]) and not self.finished.precedence:
            yield from self.prefix(self.own)
        elif self.own:
            yield from self.infix(self.own)

    def dangling(self) -> Iterator[Proposal]:
        declared = [token.precedence.level - 1 for token in self.rivals if token.precedence]
        above = min(declared, default=len(self.levels))
        longer = [_Line("precedence", [token.name for token in self.lacking], len(self.levels))] if self.lacking else []
        purpose = f", so that {quoted(self.rivals[0].name)} goes with the nearest"
        if self.finished.precedence:
            yield self.proposal(longer, purpose)
        elif self.own and self.own.name.strip('"').isidentifier() and self.own not in self.rivals:
            yield self.proposal([_Line("precedence", [self.own.name], above), *longer], purpose)
        if not self.finished.precedence:
            word = re.sub(r"\W", "", self.rivals[0].identifier or self.rivals[0].name, flags=re.ASCII).upper()
            name = self.unused_name(f"NO_{word or 'MORE'}")
            yield self.proposal([_Line("precedence", [name], above), *longer], purpose, name)

    def prefix(self, own: Terminal) -> Iterator[Proposal]:
        operators = self.usual_lines(self.lacking)
        is_also_infix = own in self.rivals or own.precedence
        name = self.unused_name("UNARY") if is_also_infix else own.name
        override = name if is_also_infix else None
        tightest, loosest = _Line("precedence", [name], len(self.levels)), _Line("precedence", [name], 0)
        yield self.proposal([*operators, tightest], f", so that prefix {quoted(own.name)} binds tightest", override)
        yield self.proposal([loosest, *operators], f", so that prefix {quoted(own.name)} binds loosest", override)

    def infix(self, own: Terminal) -> Iterator[Proposal]:
        lacking = self.lacking if self.finished.precedence or own in self.lacking else [*self.lacking, own]
        if not lacking:
            yield from self.with_associativity()
            return
        usual = self.usual_lines(lacking)
        yield self.proposal(usual)
        if len(usual) > 1:
            yield self.proposal([_Line("left", [token.name for token in lacking], len(self.levels))], ", all alike")
            return
        tokens, above = usual[0].tokens, usual[0].above
        for associativity in _ASSOCIATIVITIES:
            if associativity != usual[0].associativity:
                yield self.proposal([_Line(associativity, tokens, above)])
        for place, words in ((0, "loosest"), (len(self.levels), "tightest")):
            if self.levels and (place != above or usual[0].joins):
                yield self.proposal([_Line(usual[0].associativity, tokens, place)], f", binding {words}")

    def with_associativity(self) -> Iterator[Proposal]:
        """For a level that was declared without any."""
        if self.finished.precedence and self.finished.precedence.associativity == "precedence":
            start = self.levels[self.finished.precedence.level - 1].start
            old = self.spelling.line("precedence", [])
            for associativity in _ASSOCIATIVITIES:
                new = self.spelling.line(associativity, [])
                edit = Edit(Span(self.path, start, start + len(old)), new)
                yield Proposal(f"Change {quoted(old)} to {quoted(new)}", [edit])

    def usual_lines(self, tokens: list[Terminal]) -> list[_Line]:
        """Operators that we do not know bind tightest, each on a level of its own."""
        declared = sorted(
            (token.precedence.level, rank, token.precedence.associativity)
            for token in self.flat.terminals
            if token.precedence and (rank := _rank(token)) is not None
        )
        lines = []
        for rank in sorted({rank for rank in map(_rank, tokens) if rank is not None}):
            names = [token.name for token in tokens if _rank(token) == rank]
            if peer := next((each for each in declared if each[1] == rank), None):
                lines.append(_Line(peer[2], names, peer[0], joins=True))
            else:
                looser = max((level for level, other, _ in declared if other < rank), default=len(self.levels))
                above = next((level - 1 for level, other, _ in declared if other > rank), looser)
                lines.append(_Line(_USUAL_LEVELS[rank][0], names, above))
        return lines + [_Line("left", [token.name], len(self.levels)) for token in tokens if _rank(token) is None]

    def unused_name(self, wanted: str) -> str:
        taken = {symbol.name for symbol in self.subject.index.meanings}
        names = (f"{wanted}_{number}" if number > 1 else wanted for number in count(1))
        return next(name for name in names if name not in taken)

    def proposal(self, lines: list[_Line], purpose: str = "", override: str | None = None) -> Proposal:
        edits, added = [], []
        for line in lines:
            if line.joins:
                level = self.levels[line.above - 1]
                edits.append(insertion(self.path, self.text, level.end, " " + " ".join(line.tokens)))
                added.append(f"{quoted(' '.join(line.tokens))} to {quoted(self.subject.grammar.text_at(level))}")
            else:
                added.append(quoted(self.spelling.line(line.associativity, line.tokens)))
        new = [line for line in lines if not line.joins]
        for above in sorted({line.above for line in new}):
            texts = [self.spelling.line(line.associativity, line.tokens) for line in new if line.above == above]
            edits.append(self.new_levels(above, "\n".join(texts)))
        if override:
            offset, text = self.spelling.override(self.text, self.finished.span.end, override)
            edits.append(insertion(self.path, self.text, offset, text))
            added.append(quoted(text.strip()))
        return Proposal(f"Add {listed(added, 'and')}{purpose}", edits)

    def new_levels(self, above: int, lines: str) -> Edit:
        if above:
            return lines_after(self.path, self.text, self.levels[above - 1].end, lines)
        if self.levels:
            return lines_before(self.path, self.text, self.levels[0].start, lines)
        return lines_at_end_of(self.path, self.text, self.subject.index.declarations_end or 0, lines)


def _rank(token: Terminal) -> int | None:
    spelling = token.pattern.text if token.pattern else token.name
    name = re.sub(r"_?op\d*$", "", (token.identifier or "").lower()).rpartition("_")[2]
    return _RANKS.get(spelling.lower(), _RANKS.get(name))
