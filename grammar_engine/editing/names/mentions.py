"""Finds the scopes and names in a piece of a tree, by the `names` setting."""

from typing import Final, cast, final

from mypy_extensions import i64, mypyc_attr

from grammar_engine.editing.excerpt import Excerpt
from grammar_engine.editing.names.rules import NO_ROLE, NameRules, Spot
from grammar_engine.editing.names.scopes import EVERYWHERE, LABELS, LEXICAL, MEMBERS, NameUse, Scope, TablePart
from grammar_engine.edits.answers import Kind
from grammar_engine.syntax.view import Node

_NAMING_KINDS: Final = ("module", "class", "type", "function", "method")
"""Such a name stands outside the scope that its own rule opens."""
_NO_SPOTS: Final[list[Spot]] = []
_UNKNOWN: Final = -1


@final
@mypyc_attr(acyclic=True)
class _Frame:
    """A rule whose children are being looked through."""

    def __init__(self, node: Node, parent: "_Frame | None", outer: Scope) -> None:
        self.node = node
        self.parent = parent
        self.outer = outer
        self.scope = outer
        self.spots = _NO_SPOTS
        """Those whose path ends here."""
        self.children = node.children
        """Without comments, if there are such spots."""
        self.index: i64 = 0
        self.first_name: i64 = -1
        self.last_name: i64 = -1
        self.chain: NameUse | None = None
        """The latest of the rule's first name and the members selected from it."""
        self.stops: dict[Spot, int] | None = None

    def ancestor(self, levels: int) -> "_Frame":
        frame = self
        for _ in range(levels):
            frame = frame.parent or frame
        return frame

    def has_path(self, path: list[str]) -> bool:
        """Given that its last rule is this one."""
        frame = self.parent
        for index in range(len(path) - 2, -1, -1):
            if frame is None or frame.node.name != path[index]:
                return False
            frame = frame.parent
        return True

    def stop(self, spot: Spot) -> i64:
        """The index of the first child that ends a spot, or the number of children."""
        stops = self.stops = self.stops or {}
        index = stops.get(spot, _UNKNOWN)
        if index == _UNKNOWN:
            index = 0
            while index < len(self.children) and not _is_one_of(self.children[index], spot.until):
                index += 1
            stops[spot] = index
        return index


@final
class MentionFinder:
    def __init__(self, rules: NameRules, text: Excerpt) -> None:
        self._rules = rules
        self._text = text
        self.part = TablePart()
        self.elided: dict[int, Scope] = {}
        """The scope around each subtree that was not looked into."""

    def find(self, nodes: list[Node]) -> TablePart:
        rules = self._rules
        frame: _Frame | None = _Frame(Node("rule", "", 0, 0, -1, nodes), None, self.part.root)
        while frame is not None:
            if frame.index == len(frame.children):
                frame = frame.parent
                continue
            node = frame.children[frame.index]
            frame.index += 1
            if node.kind == "rule":
                frame = self._enter(node, frame)
            elif node.kind == "elided":
                self.elided[node.number] = frame.scope
            elif rules.is_name(node.number) and node.kind in ("token", "skipped"):
                self._add_name(node, frame)
        return self.part

    def _enter(self, node: Node, parent: _Frame) -> _Frame:
        frame, spots = _Frame(node, parent, parent.scope), self._rules.spots.get(node.name)
        if spots is None:
            return frame
        frame.spots = spots
        if not all(frame.has_path(spot.path) for spot in spots):
            frame.spots = [spot for spot in spots if frame.has_path(spot.path)]
        if any(child.kind == "comment" for child in node.children):
            frame.children = [child for child in node.children if child.kind != "comment"]
        for index, child in enumerate(frame.children):
            if self._rules.is_name(child.number) and child.kind in ("token", "missing"):
                frame.first_name, frame.last_name = frame.first_name if frame.first_name >= 0 else index, index
        if any(spot.opens_scope for spot in frame.spots):
            frame.scope = scope = Scope(self.part, parent.scope, node.start, node.end)
            scope.is_record = _with_key(frame.spots, "records") is not None
            is_ended = bool(frame.children) and frame.children[-1].kind == "token"
            scope.is_closed = is_ended and node.number in self._rules.closed
            self.part.scopes.append(scope)
        return frame

    def _add_name(self, token: Node, frame: _Frame) -> None:
        rules = self._rules
        matches = [spot for spot in frame.spots if _holds(spot, frame)] if frame.spots else _NO_SPOTS
        role: Spot | None = None
        for spot in matches:
            if spot.rank < (NO_ROLE if role is None else role.rank):
                role = spot
        if not rules.has_default_use if role is None else role.key == "other":
            return
        spelling = self._text.slice(token.start, token.end)
        space = LEXICAL if role is None else role.space
        mention = NameUse((space, rules.folded(spelling)), spelling, token.start, frame.scope)
        self.part.mentions.append(mention)
        if not frame.spots:
            return
        if space == MEMBERS:
            self.part.members.setdefault(mention.key, mention)
        mention.is_hoisted = space == LABELS or _with_key(matches, "hoisted") is not None
        is_member = role is not None and role.key == "member"
        if is_member:
            mention.owner = frame.chain
        if is_member or frame.index - 1 == frame.first_name:
            frame.chain = mention
        if role is not None and role.defines:
            self._define(mention, role, _with_key(matches, "global") is not None, frame)
        if (opener := _with_key(matches, "opens")) is not None:
            mention.in_view_from = frame.node.end if len(opener.path) > 1 else token.end
            frame.scope.opened = (*[each for each in frame.scope.opened if each is not mention.owner], mention)
        for spot in matches:
            if spot.key.startswith("=") and _with_key(matches, spot.key) is spot:
                implicit = NameUse((LEXICAL, rules.folded(spot.key[1:])), spot.key[1:], token.end, frame.scope)
                implicit.kind = "parameter"
                frame.scope.define(implicit)

    def _define(self, mention: NameUse, role: Spot, is_global: bool, frame: _Frame) -> None:
        kind, depth = cast(Kind, role.key), len(role.path)
        head = frame.ancestor(depth - 1)
        mention.kind, mention.extent = kind, (head.node.start, head.node.end)
        if kind == "method" and depth > 1 and frame.first_name >= 0:
            mention.label = self._text.slice(frame.children[frame.first_name].start, mention.offset) + mention.spelling
        for level in range(depth):
            late = frame.ancestor(level)
            for spot in late.spots:
                if spot.key == "late":
                    stop = late.stop(spot)
                    mention.in_view_from = late.children[stop].end if stop < len(late.children) else late.node.end
        if mention.is_hoisted:
            mention.in_view_from = EVERYWHERE
        scope = frame.scope
        if kind in _NAMING_KINDS and head.scope is not head.outer and head.scope.named_by is None:
            head.scope.named_by = mention
            mention.defined_in = scope = head.outer
        if role.space == MEMBERS:
            if self._rules.has_records:
                scope.define(mention)
        elif not is_global:
            scope.define(mention)
        elif self.part.shows_definition_of(mention):
            mention.kind = None
        else:
            mention.is_global = True
            self.part.globals.setdefault(mention.key, mention)


def _with_key(spots: list[Spot], key: str) -> Spot | None:
    for spot in spots:
        if spot.key == key:
            return spot
    return None


def _holds(spot: Spot, frame: _Frame) -> bool:
    """Of the child that was just passed."""
    index, children = frame.index - 1, frame.children
    if (spot.is_first and index != frame.first_name) or (spot.is_last and index != frame.last_name):
        return False
    if spot.after is not None and not (index and _is_one_of(children[index - 1], spot.after)):
        return False
    if spot.before is not None and not (index + 1 < len(children) and _is_one_of(children[index + 1], spot.before)):
        return False
    return spot.until is None or index < frame.stop(spot)


def _is_one_of(node: Node, terminals: set[int] | None) -> bool:
    return terminals is not None and node.kind in ("token", "missing", "skipped") and node.number in terminals
