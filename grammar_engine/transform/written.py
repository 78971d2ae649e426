"""A rule as it stands in the file, with all that the model leaves out: its head, actions, labels and comments."""

import re
from bisect import bisect_left, bisect_right
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Index, Mark, Symbol
from grammar_engine.grammar.model import Alternative, Grammar, Ref, references
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.readers.files import plain_text
from grammar_engine.transform.draft import DeclinedError

_ARROW = re.compile(r"::?=|-+>|→|⟶|:|=/?")
_BARS = ("|", "/", "!")
_TERMINATORS = (";", ".")
_ENDS_TERM = re.compile(r"\s*(?:[,|;.)\]}]|\Z)")
_USES_VALUES = re.compile(r"[$@]")


@dataclass(slots=True)
class WrittenAlternative:
    text: str
    """From its first word to its last."""
    span: Span
    comments: list[Span]
    """Those after it on its line."""
    has_operators: bool
    extra: str = ""
    """An action or an alias that can go with it to wherever it ends."""
    is_alias: bool = False
    obstacle: str = ""
    """What it has that cannot move, in words."""


@dataclass(slots=True)
class WrittenRule:
    symbol: Symbol
    extents: list[Span]
    name: Span
    arrow: Span
    bar: Span | None
    terminator: Span | None
    alternatives: dict[Span, WrittenAlternative]
    """By the span of their bodies in the model."""
    obstacle: str = ""


class WrittenGrammar:
    def __init__(self, grammar: Grammar, index: Index) -> None:
        self.grammar = grammar
        self.index = index
        self.text = plain_text(grammar.sources[grammar.path])
        """As the reader saw it, so every line ends in LF or CRLF."""
        self._line_starts = [0, *(found.end() for found in re.finditer("\n", self.text)), len(self.text) + 1]
        self.marks = sorted({mark for mark in index.marks if mark.span.path == grammar.path})
        self._starts = [mark.span.start for mark in self.marks]
        self._comments = [mark.span for mark in self.marks if mark.kind == "comment"]
        self._settled = sorted(span for span in grammar.settled if span.path == grammar.path)
        self._mentions = sorted(each.span for each in index.mentions if each.span.path == grammar.path)
        self._definitions: dict[str | None, list[tuple[Symbol, Span, Span]]] = {}
        for symbol, name, extent in index.definitions:
            if extent.path == grammar.path and index.meanings[symbol].kind == "rule":
                self._definitions.setdefault(index.meanings[symbol].model_name, []).append((symbol, name, extent))
        self._here = {
            name
            for name, rule in grammar.rules.items()
            if name in self._definitions and all(each.body.span.path == grammar.path for each in rule.alternatives)
        }
        self._rules: dict[str, WrittenRule] = {}

    def at(self, span: Span) -> str:
        return self.text[span.start : span.end]

    def marks_in(self, start: int, end: int) -> list[Mark]:
        return self.marks[bisect_left(self._starts, start) : bisect_left(self._starts, end)]

    def comments_in(self, span: Span) -> list[Span]:
        return _starting_in(self._comments, span.start, span.end)

    def line_at(self, offset: int) -> Span:
        """Up to its LF."""
        below = bisect_right(self._line_starts, offset)
        return Span(self.grammar.path, self._line_starts[below - 1], self._line_starts[below] - 1)

    def is_here(self, name: str) -> bool:
        return name in self._here

    def spellings(self) -> dict[str, str]:
        """How this file writes each symbol. In a template, a parameter stands for it instead."""
        rules = [rule for rule in self.grammar.rules.values() if self.is_here(rule.name)]
        uses = [
            use for rule in rules for use in (Ref(rule.name, self._definitions[rule.name][0][1]), *rule.references())
        ]
        names_at = Counter(span for _, span in {(use.name, use.span) for use in uses})  # A wildcard has many.
        return {use.name: self.at(use.span) for use in reversed(uses) if names_at[use.span] == 1}

    def rule(self, name: str) -> WrittenRule:
        """Raises DeclinedError."""
        if name not in self._rules:
            self._rules[name] = self._read(name)
        return self._rules[name]

    def _read(self, name: str) -> WrittenRule:
        rule = self.grammar.rules[name]
        if not self.is_here(name):
            is_elsewhere = any(each.body.span.path != self.grammar.path for each in rule.alternatives)
            raise DeclinedError(name, "it is in another file" if is_elsewhere else "it is made from a template")
        definitions = self._definitions[name]
        items = sorted({item.span for alternative in rule.alternatives for item in alternative.body.items})
        cuts = [self._cut(name, head, extent, items) for _, head, extent in definitions]
        regions = [pair for separators, _ in cuts for pair in pairwise(separators)]
        if len(regions) != len(rule.alternatives):
            raise DeclinedError(name, "its alternatives are not written out one by one")
        alternatives = {
            alternative.body.span: self._alternative(alternative, left.end, right.start)
            for alternative, (left, right) in zip(rule.alternatives, regions, strict=True)
        }
        (symbol, head, _), (separators, terminator) = definitions[0], cuts[0]
        extents = [extent for _, _, extent in definitions]
        bar = separators[1] if len(separators) > 2 else None
        written = WrittenRule(symbol, extents, head, separators[0], bar, terminator, alternatives)
        around = self.marks_in(head.end, separators[0].start) + self.marks_in(separators[-1].start, extents[0].end)
        if any(mark.kind == "code" for mark in around):
            written.obstacle = "its arguments or its code"
        elif any(_starting_in(self._settled, extent.start, extent.end) for extent in extents):
            written.obstacle = "its predicates and lazy loops"
        return written

    def _cut(self, name: str, head: Span, extent: Span, items: list[Span]) -> tuple[list[Span], Span | None]:
        """The arrow, the bars and the end of one definition; and its terminator."""
        signs = [
            mark.span
            for mark in self.marks_in(head.end, extent.end)
            if mark.kind == "operator" and not is_inside(mark.span, items)
        ]
        arrow = next((sign for sign in signs if _ARROW.fullmatch(self.at(sign))), None)
        if arrow is None:
            raise DeclinedError(name, "it is in another file")
        bars = [sign for sign in signs if sign > arrow and self.at(sign) in (*_BARS, self.at(arrow))]
        last = max([arrow, *bars])
        after = [sign for sign in signs if sign > last and self.at(sign) in _TERMINATORS]
        terminator = after[0] if after else None
        return [arrow, *bars, terminator or Span(extent.path, extent.end, extent.end)], terminator

    def _alternative(self, alternative: Alternative, start: int, end: int) -> WrittenAlternative:
        marks = [mark for mark in self.marks_in(start, end) if self.at(mark.span) not in _TERMINATORS]
        items = [item.span for item in alternative.body.items]
        words = [*items, *(mark.span for mark in marks if mark.kind != "comment")]
        words += _starting_in(self._mentions, start, end)
        span = Span(
            self.grammar.path, min((w.start for w in words), default=start), max((w.end for w in words), default=start)
        )
        comments = [
            mark.span
            for mark in marks
            if mark.kind == "comment" and mark.span.start >= span.end > self.line_at(mark.span.start).start
        ]
        has_operators = not all(isinstance(item, Ref) for item in alternative.body.items)
        written = WrittenAlternative(self.at(span), span, comments, has_operators)
        code = [mark.span for mark in marks if mark.kind == "code"]
        if len(code) > 1 or any(item.end > action.start for action in code for item in items):
            written.obstacle = "an action in the middle of an alternative"
        elif code and _USES_VALUES.search(self.at(code[0])):
            written.obstacle = "an action that uses the values of its symbols"
        elif code and not re.fullmatch(r"\{.*\}", self.at(code[0]), re.DOTALL):
            written.obstacle = "a predicate"
        elif self._has_exception(alternative, marks):
            written.obstacle = "an exception"
        elif any(mark.kind == "list" for mark in marks):
            written.obstacle = "a `#` list"
        elif alternative.alias and dialect_of(self.grammar.path).has_aliases:
            written.extra, written.is_alias = f"-> {alternative.alias}", True
        elif alternative.alias or any(mark.kind == "label" for mark in marks):
            written.obstacle = "a label"
        elif found := [self.at(each.span) for each in marks if each.kind == "directive" and items]:
            written.obstacle = f"a `{found[0]}`" if found[0][0] in "%<" else ""
        if code and not written.obstacle:
            written.extra = self.at(code[0])
        return written

    def _has_exception(self, alternative: Alternative, marks: list[Mark]) -> bool:
        """EBNF's `a - b` between phrases, of which the model has only `a`. In `{a}-`, the sign means one or more."""
        signs = [mark.span for mark in marks if mark.kind == "operator" and self.at(mark.span) == "-"]
        tokens = sorted(use.span for use in references(alternative.body)) if signs else []
        return any(not is_inside(sign, tokens) and not _ENDS_TERM.match(self.text, sign.end) for sign in signs)


def _starting_in(ordered: list[Span], start: int, end: int) -> list[Span]:
    low, high = (bisect_left(ordered, at, key=lambda each: each.start) for at in (start, end))
    return ordered[low:high]


def is_inside(span: Span, ordered: list[Span]) -> bool:
    before = bisect_left(ordered, span.start + 1, key=lambda each: each.start) - 1
    return before >= 0 and span.end <= ordered[before].end
