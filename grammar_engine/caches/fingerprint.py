"""A grammar apart from its layout, so that what was built for one text can serve another."""

import hashlib
import marshal
from array import array
from bisect import bisect_left
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby

from grammar_engine.caches.model_walk import ModelWalk
from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import printable

# A message may shorten what it quotes, so a text is looked for by its start.
_HEAD_LENGTH = 12
_WITHOUT_REFERENCES = 2
"""The version of marshal that writes equal values alike, whether or not they are one object."""
_MAX_CHARACTERS_SEARCHED = 1_000_000_000


@dataclass(frozen=True)
class Fingerprint:
    digest: str
    """Equal for grammars that differ only in actions, comments and spacing."""
    paths: list[str]
    starts: "array[int]"
    ends: "array[int]"
    """The model's spans, numbered alike wherever the digest is equal. Columns pass quickly between processes."""
    group_texts: dict[int, str]
    """By span: messages call a group by its source, with any comment in it."""

    @cached_property
    def numbers(self) -> dict[tuple[str, int, int], int]:
        return {span: number for number, span in enumerate(zip(self.paths, self.starts, self.ends, strict=True))}

    def texts_quoted_in(self, diagnostics: list[Diagnostic]) -> dict[int, str]:
        """Of `group_texts`. It may give too many."""
        notes = [other.message for found in diagnostics for other in found.related]
        said = "\n".join([found.message for found in diagnostics] + notes)
        if len(self.group_texts) * len(said) > _MAX_CHARACTERS_SEARCHED:
            return dict(self.group_texts)
        cut_short = tuple({part[-size:] for part in said.split("…")[:-1] for size in range(1, _HEAD_LENGTH)})

        def is_quoted(head: str) -> bool:
            return any(form in said or form.startswith(cut_short) for form in (head, printable(head)))

        return {number: text for number, text in self.group_texts.items() if is_quoted(text[:_HEAD_LENGTH])}


@dataclass(frozen=True, slots=True)
class SpanMove:
    """From one text of a grammar to another with the same digest."""

    old: Fingerprint
    new: Fingerprint

    def span(self, span: Span) -> Span:
        number = self.old.numbers.get((span.path, span.start, span.end))
        return span if number is None else Span(span.path, self.new.starts[number], self.new.ends[number])

    def diagnostic(self, found: Diagnostic) -> Diagnostic:
        related = tuple(Related(self.span(other.span), other.message) for other in found.related)
        return replace(found, span=self.span(found.span), related=related)

    def apply_to(self, flat: FlatGrammar) -> None:
        """In place, so that the parsers and trees that hold the grammar stay as they are."""
        flat.terminals[:] = [replace(each, span=self.span(each.span)) for each in flat.terminals]
        flat.nonterminals[:] = [replace(each, span=self.span(each.span)) for each in flat.nonterminals]
        flat.productions[:] = [
            replace(
                each,
                span=self.span(each.span),
                rhs_spans=tuple(map(self.span, each.rhs_spans)),
                expectations=tuple(replace(one, span=self.span(one.span)) for one in each.expectations),
            )
            for each in flat.productions
        ]


def fingerprint_of(grammar: Grammar, *facts: bool) -> Fingerprint:
    """The facts are whatever else decides the tables and their diagnostics."""
    walk = ModelWalk(grammar)
    # Only the order of ranks counts, and a reader may use offsets for them.
    order = {rank: place for place, rank in enumerate(sorted({each.rank for each in grammar.terminals.values()}))}
    terminals = {name: replace(each, rank=order[each.rank]) for name, each in grammar.terminals.items()}
    walk.visit((facts, replace(grammar, terminals=terminals, sources=dict.fromkeys(grammar.sources, ""))))
    spans = list(walk.numbers)
    # All that an analysis asks of a span, besides its text and whether it equals another.
    paths = [span[0] for span in spans]
    walk.words.append([(path, len(list(run))) for path, run in groupby(paths)])
    walk.words.append(bytes([2 * (start < end) + (end > 0) for _, start, end in spans]))
    in_order = sorted((path, start, number) for number, (path, start, _) in enumerate(spans) if grammar.settled)
    for at in grammar.settled:
        inside = in_order[bisect_left(in_order, (at.path, at.start)) : bisect_left(in_order, (at.path, at.end + 1))]
        walk.words.append(sorted(number for _, _, number in inside))
    digest = hashlib.sha256(marshal.dumps(walk.words, _WITHOUT_REFERENCES)).hexdigest()
    starts, ends = array("q", [span[1] for span in spans]), array("q", [span[2] for span in spans])
    return Fingerprint(digest, paths, starts, ends, walk.group_texts)
