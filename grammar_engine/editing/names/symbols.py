"""Which definition each name in a document refers to."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from heapq import merge
from operator import attrgetter
from typing import NamedTuple

from grammar_engine.editing.names.scopes import LABELS, LEXICAL, MEMBERS, Key, NameUse, Scope, TablePart

Symbol = NameUse | Key
"""Its first definition; or, for a name that no scope defines, its key."""

# A type can be defined by way of itself, and a selection by way of a long chain of others.
_MAX_INDIRECTIONS = 40
_OFFSET = attrgetter("offset")


class _Renaming(NamedTuple):
    mentions: set[NameUse]
    old: Key
    new: Key


class SymbolTable:
    def __init__(self, top: TablePart, redeclares: bool) -> None:
        self.top = top
        self._redeclares = redeclares
        self._depth = 0
        self._members: dict[NameUse, Scope | None] = {}
        self._renaming: _Renaming | None = None

    @cached_property
    def parts(self) -> list[TablePart]:
        return self.top.with_all_inner()

    def mention_at(self, offset: int) -> NameUse | None:
        """Between two that touch, the second."""
        for position in (offset + 1, offset):
            for part in self._parts_before(position):
                index = bisect_left(part.mentions, position - part.base, key=_OFFSET)
                if index and part.mentions[index - 1].end >= position:
                    return part.mentions[index - 1]
        return None

    def mentions_between(self, start: int, end: int) -> list[NameUse]:
        """Those that start there, in order."""
        found: list[NameUse] = []
        pending = [self.top]
        while pending:
            part = pending.pop()
            low, high = start - part.base, end - part.base
            found += part.mentions[
                bisect_left(part.mentions, low, key=_OFFSET) : bisect_left(part.mentions, high, key=_OFFSET)
            ]
            pending += part.inner[
                max(0, bisect_right(part.inner, low, key=_OFFSET) - 1) : bisect_left(part.inner, high, key=_OFFSET)
            ]
        return sorted(found, key=attrgetter("start"))

    def _parts_before(self, position: int) -> list[TablePart]:
        """At each level, the last one that starts before a position; the innermost first."""
        parts = [self.top]
        while index := bisect_left(parts[0].inner, position - parts[0].base, key=_OFFSET):
            parts.insert(0, parts[0].inner[index - 1])
        return parts

    def spelt(self, key: Key) -> list[NameUse]:
        found = [mention for part in self.parts for mention in part.spelt(key)]
        return sorted(found, key=attrgetter("start"))

    def alike(self, mention: NameUse) -> Iterator[NameUse | None]:
        """All that refer to the same as a name, in order, with None for a pause."""
        symbol = self.resolve(mention)
        # A member of an opened record is written like any other name.
        spaces = (MEMBERS, LEXICAL) if isinstance(symbol, NameUse) and symbol.home.is_record else mention.key[:1]
        for each in merge(*(self.spelt((space, mention.key[1])) for space in spaces), key=attrgetter("start")):
            yield each if self.resolve(each) == symbol else None

    def is_definition(self, mention: NameUse) -> bool:
        return mention.kind is not None and not (mention.is_global and isinstance(self.resolve(mention), NameUse))

    def resolve(self, mention: NameUse, key: Key | None = None) -> Symbol:
        """With a key, as if it were spelt so."""
        key = key or mention.key
        if key[0] == MEMBERS:
            record = mention.home if mention.kind else self._record_of(mention.owner)
            return record.definitions[key][0] if record and record.is_record and key in record.definitions else key
        if mention.kind and not mention.is_global:
            return self._first(mention, key)
        return self._look_up(key, mention)

    @contextmanager
    def as_if_renamed(self, mentions: list[NameUse], key: Key) -> Iterator[None]:
        """Meanwhile, the definitions among some mentions of one name are also found by another key."""
        self._renaming = _Renaming(set(mentions), mentions[0].key, key)
        try:
            yield
        finally:
            self._renaming = None

    def in_view(self, position: int) -> Iterator[NameUse]:
        """The definitions that a name after the token that ends at a position could refer to, nearest first."""
        for scope in outwards(self._scope_at(position)):
            for record in self._opened_in(scope, position):
                yield from (definitions[0] for definitions in record.definitions.values())
            for each in self._continued_by(scope):
                found = (
                    definition
                    for key, definitions in each.definitions.items()
                    for definition in definitions
                    if key[0] == LEXICAL and definition.is_in_view_at(position)
                )
                yield from sorted(found, key=attrgetter("start"), reverse=True)
        yield from self.top.globals.values()

    def labels_in_view(self, position: int) -> Iterator[NameUse]:
        for scope in outwards(self._scope_at(position)):
            yield from (definitions[0] for key, definitions in scope.definitions.items() if key[0] == LABELS)

    def members_after(self, owner: NameUse | None) -> list[NameUse]:
        """Those of its record if that is known, and else all that the document has."""
        if record := self._record_of(owner):
            return [definitions[0] for definitions in record.definitions.values()]
        return list(self.top.all_members().values())

    def definition_steps(self) -> Iterator[NameUse | None]:
        """With None for a pause: telling a global from a use takes a look at every scope around it."""
        for part in self.parts:
            yield from (each if self.is_definition(each) else None for each in part.mentions if each.kind)

    def kinds_missing_at(self, start: int, end: int) -> list[str]:
        """Those that are expected of a name which the text lacks there."""
        parts = self._parts_before(start) + self._parts_before(end + 1)
        return next((kinds for part in parts for at, kinds in part.gaps if start <= part.base + at <= end), [])

    def _look_up(self, key: Key, use: NameUse) -> Symbol:
        offset, sees_ahead = use.start, use.is_hoisted
        for scope in outwards(use.scope):
            for record in self._opened_in(scope, offset) if scope.opened and key[0] == LEXICAL else ():
                if (MEMBERS, key[1]) in record.definitions:
                    return record.definitions[MEMBERS, key[1]][0]
            found = [each for each in self._defined(scope, key) if sees_ahead or each.is_in_view_at(offset)]
            if found and use.expects:
                found = [each for each in found if each.is_among(use.expects)]
            if found:
                return self._first(max(found, key=attrgetter("start")), key)
        return key

    def _first(self, definition: NameUse, key: Key) -> NameUse:
        if self._redeclares:
            return definition
        alike = [each for each in self._defined(definition.home, key) if each.kind == definition.kind]
        return min(alike, key=attrgetter("start"), default=definition)

    def _defined(self, scope: Scope, key: Key) -> list[NameUse]:
        found = [each for same in self._continued_by(scope) for each in same.definitions.get(key, ())]
        if (renaming := self._renaming) and key == renaming.new:
            found += [each for each in self._defined(scope, renaming.old) if each in renaming.mentions]
        return found

    def _continued_by(self, scope: Scope) -> list[Scope]:
        """A routine that was declared ahead has one scope for both its parts."""
        name = scope.named_by
        if self._redeclares or name is None or len(name.home.definitions.get(name.key, ())) < 2:
            return [scope]
        return self._scopes_by_name[name.home, name.key]

    @cached_property
    def _scopes_by_name(self) -> dict[tuple[Scope, Key], list[Scope]]:
        found: dict[tuple[Scope, Key], list[Scope]] = {}
        for part in self.parts:
            for scope in part.scopes:
                if scope.named_by:
                    found.setdefault((scope.named_by.home, scope.named_by.key), []).append(scope)
        return found

    def _opened_in(self, scope: Scope, offset: int) -> Iterator[Scope]:
        for mention in reversed(scope.opened):
            if mention.is_in_view_at(offset) and (record := self._record_of(mention)):
                yield record

    def _record_of(self, mention: NameUse | None) -> Scope | None:
        """The first in a name's definition; or else that of the last name there, which is its type."""
        if mention is None or self._depth > _MAX_INDIRECTIONS:
            return None
        if mention not in self._members:
            self._members[mention] = None
            self._depth += 1
            try:
                self._members[mention] = self._find_record(self.resolve(mention))
            finally:
                self._depth -= 1
        return self._members[mention]

    def _find_record(self, definition: Symbol) -> Scope | None:
        if not isinstance(definition, NameUse):
            return None
        inside = self.mentions_between(definition.end, definition.scope.part.base + definition.extent[1])
        records = (each.home for each in inside if each.kind and each.home.is_record)
        uses = [each for each in inside if not each.kind]
        own = next((record for record in records if record is not definition.home), None)
        return own or self._record_of(uses[-1] if uses else None)

    def _scope_at(self, position: int) -> Scope:
        for part in self._parts_before(position):
            offset = position - part.base
            for scope in reversed(part.scopes):
                if scope.start <= offset < scope.end + (not scope.is_closed):
                    return scope
        return self.top.root


def outwards(innermost: Scope) -> Iterator[Scope]:
    """The root of a part has handed its definitions on to the scope around it."""
    scope: Scope | None = innermost
    while scope:
        if scope.parent is None or scope is not scope.part.root:
            yield scope
        scope = scope.parent
