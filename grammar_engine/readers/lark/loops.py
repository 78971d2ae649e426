"""Lark makes one rule for loops that are written alike, so the first of them decides which tokens their trees keep."""

from collections.abc import Hashable
from dataclasses import replace

from grammar_engine.grammar.model import Choice, Expression, Ref, Repeat, Sequence, map_references, references


class SharedLoops:
    """Takes the alternatives of a grammar in order."""

    def __init__(self) -> None:
        self._dropped: dict[Hashable, list[bool]] = {}

    def as_shared(self, body: Sequence) -> Sequence:
        changes: dict[Ref, Ref] = {}
        self._visit(body, changes)
        return map_references(body, lambda use: changes.get(use, use)) if changes else body

    def _visit(self, part: Expression, changes: dict[Ref, Ref]) -> Hashable:
        """Gives its shape."""
        match part:
            case Ref():
                return part.name
            case Sequence(items=inner) | Choice(options=inner):
                return type(part).__name__, tuple(self._visit(each, changes) for each in inner)
        shape = self._visit(part.item, changes)
        if part.maximum is None:
            self._share(part, shape, changes)
        return shape, part.minimum, part.maximum, part.is_bracketed

    def _share(self, loop: Repeat, shape: Hashable, changes: dict[Ref, Ref]) -> None:
        uses = list(references(loop.item))
        own = [changes.get(use, use).is_dropped for use in uses]
        for use, is_dropped, first in zip(uses, own, self._dropped.setdefault(shape, own), strict=True):
            if is_dropped != first:
                changes[use] = replace(use, is_dropped=first)
