"""Finds the scopes and names in a piece of a tree, by the `names` setting."""

import re
from typing import Final, cast, final

from grammar_engine.editing.excerpt import Excerpt
from grammar_engine.editing.names.frames import (
    NO_SPOTS,
    Frame,
    has_neighbours,
    holds,
    is_holder,
    is_name,
    is_qualifier,
    kinds_of,
    with_key,
)
from grammar_engine.editing.names.rules import NO_ROLE, NameRules, Spot
from grammar_engine.editing.names.scopes import EVERYWHERE, LABELS, LEXICAL, MEMBERS, NameUse, Scope, TablePart
from grammar_engine.edits.answers import Kind
from grammar_engine.syntax.view import Node

_NAMING_KINDS: Final = ("module", "class", "type", "function", "method")
"""Such a name stands outside the scope that its own rule opens."""
_PATH: Final = re.compile(r"""["'`<\w.]|/[^/*]""")
"""How a string or a bare path starts. A token for the end of a line, which may hold comments, does not."""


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
        frame: Frame | None = Frame(Node("rule", "", 0, 0, -1, nodes), None, self.part.root)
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
            elif frame.looks_through and node.kind == "missing" and rules.is_name(node.number):
                self.part.gaps.append((node.start, kinds_of(self._matches(frame))))
        return self.part

    def _enter(self, node: Node, parent: Frame) -> Frame:
        frame, spots = Frame(node, parent, parent.scope), self._rules.spots.get(node.name)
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
            scope.is_record = with_key(frame.spots, "records") is not None
            is_ended = bool(frame.children) and frame.children[-1].kind == "token"
            scope.is_closed = is_ended and node.number in self._rules.closed
            self.part.scopes.append(scope)
        if self._rules.reaches_far:
            self._reach(frame, parent)
        return frame

    def _reach(self, frame: Frame, parent: Frame) -> None:
        rules = self._rules
        if parent.looks_through and frame.node.name in rules.holders and is_holder(frame.children, rules):
            own = [spot for spot in parent.spots if spot.looks_through and holds(spot, parent)]
            outer = NO_SPOTS if is_qualifier(parent, rules) else parent.inherited
            frame.inherited, frame.host = (own + outer, parent) if own else (outer, parent.host)
            frame.looks_through = bool(frame.inherited)
        for spot in frame.spots:
            if spot.looks_through:
                frame.looks_through = True
            elif spot.key == "imports":
                self._add_imports(spot, frame)
        if frame.looks_through and frame.spots:
            for index, child in enumerate(frame.children):
                if child.name in rules.holders if child.kind == "rule" else is_name(child, rules):
                    frame.first_holder = frame.first_holder if frame.first_holder >= 0 else index
                    frame.last_holder = index

    def _add_imports(self, spot: Spot, frame: Frame) -> None:
        rules, found = self._rules, []
        for index, child in enumerate(frame.children):
            for token in child.children if child.kind == "rule" else [child]:
                if token.kind == "token" and token.number not in rules.literals and not rules.is_name(token.number):
                    text = self._text.slice(token.start, token.end)
                    if _PATH.match(text) and has_neighbours(spot, frame, index):
                        found.append((int(token.start), text))
        found = found[:1] if spot.is_first else found[-1:] if spot.is_last else found
        self.part.imports += [each for each in found if each not in self.part.imports[-len(found) :]]

    def _matches(self, frame: Frame) -> list[Spot]:
        """The spots that pick the child that was just passed."""
        matches = [spot for spot in frame.spots if holds(spot, frame)] if frame.spots else NO_SPOTS
        if frame.looks_through and frame.inherited and not is_qualifier(frame, self._rules):
            return matches + frame.inherited if matches else frame.inherited
        return matches

    def _add_name(self, token: Node, frame: Frame) -> None:
        rules = self._rules
        matches = self._matches(frame)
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
        if frame.looks_through:
            mention.expects = kinds_of(matches)
        elif not frame.spots:
            return
        if space == MEMBERS:
            self.part.members.setdefault(mention.key, mention)
        mention.is_hoisted = space == LABELS or with_key(matches, "hoisted") is not None
        is_member = role is not None and role.key == "member"
        if is_member:
            mention.owner = frame.chain
        if is_member or frame.index - 1 == frame.first_name:
            frame.chain = mention
        if role is not None and role.defines:
            host = frame
            while host.host is not None and role not in host.spots:
                host = host.host
            self._define(mention, role, with_key(matches, "global") is not None, host)
        if (opener := with_key(matches, "opens")) is not None:
            mention.in_view_from = frame.node.end if len(opener.path) > 1 else token.end
            frame.scope.opened = (*[each for each in frame.scope.opened if each is not mention.owner], mention)
        for spot in matches:
            if spot.key.startswith("=") and with_key(matches, spot.key) is spot:
                implicit = NameUse((LEXICAL, rules.folded(spot.key[1:])), spot.key[1:], token.end, frame.scope)
                implicit.kind = "parameter"
                frame.scope.define(implicit)

    def _define(self, mention: NameUse, role: Spot, is_global: bool, frame: Frame) -> None:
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
