"""Finds the scopes and names in a piece of a tree, by the `names` setting."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import cast

from grammar_engine.editing.names.scopes import EVERYWHERE, LABELS, LEXICAL, MEMBERS, NameUse, Scope, TablePart
from grammar_engine.edits.answers import Kind
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.naming import KINDS, ROLES, Naming, Place
from grammar_engine.syntax.view import Node

_SPACES = {"label": LABELS, "jump": LABELS, **dict.fromkeys(("method", "field", "key", "member"), MEMBERS)}
_NAMING_KINDS = ("module", "class", "type", "function", "method")
"""Such a name stands outside the scope that its own rule opens."""
_SCOPE_KEYS = ("scopes", "records")


class NameRules:
    """A `names` setting, laid out for one grammar."""

    def __init__(self, naming: Naming, grammar: FlatGrammar) -> None:
        self.naming = naming
        self.rules = set(naming.rules())
        self.parents = {
            rule
            for key, place in (*naming.places, *naming.implicit)
            for rule in place.path[: -1 if key in _SCOPE_KEYS else None]
        }
        """The rules whose children cannot be understood without them."""
        self.terminals = {
            number for number, each in enumerate(grammar.terminals) if {each.name, each.identifier} & {*naming.tokens}
        }
        self._words = [
            {word.casefold() for word in (each.name, each.identifier, grammar.literal(number)) if word}
            for number, each in enumerate(grammar.terminals)
        ]
        self.literals = {each for each in range(grammar.terminal_count) if grammar.literal(each)}
        self.closed = {
            number
            for number, each in enumerate(grammar.productions)
            if each.rhs and not each.is_prefix and each.rhs[-1] in self.literals
        }
        """The productions that end in a token of one spelling."""
        self.selectors = {token for key, place in naming.places if key == "member" for token in place.after}
        jumps = {place.path[-1] for key, place in naming.places if key == "jump"}
        self.before_labels = {
            first
            for each in grammar.productions
            for first, second in pairwise(each.rhs)
            if second in self.terminals and (each.alias or grammar.name(each.lhs)) in jumps
        }
        self.has_records = any(key == "records" for key, _ in naming.places)
        self.offers_names = naming.has_default_use or any(key == "use" for key, _ in naming.places)
        self.places: dict[str, list[tuple[str, Place]]] = {}
        """By their innermost rule."""
        for key, place in (*naming.places, *((f"={name}", place) for name, place in naming.implicit)):
            self.places.setdefault(place.path[-1], []).append((key, place))

    def folded(self, name: str) -> str:
        return name.casefold() if self.naming.ignores_case else name

    def is_called(self, terminal: int, words: Iterable[str]) -> bool:
        return END < terminal < len(self._words) and not self._words[terminal].isdisjoint(words)

    def is_one_of(self, node: Node, words: tuple[str, ...]) -> bool:
        return node.kind in ("token", "missing", "skipped") and self.is_called(node.number, words)


@dataclass(slots=True)
class _Frame:
    node: Node
    parent: "_Frame | None"
    outer: Scope
    scope: Scope
    places: list[tuple[str, Place]] = field(default_factory=list)
    """Those whose path ends here."""
    children: list[Node] = field(default_factory=list)
    """Without comments, and only if there are such places."""
    index: int = 0
    first_name: int = -1
    last_name: int = -1
    chain: NameUse | None = None
    """The latest of the rule's first name and the members selected from it."""

    def ancestor(self, levels: int) -> "_Frame":
        frame = self
        for _ in range(levels):
            frame = frame.parent or frame
        return frame

    def has_path(self, path: tuple[str, ...]) -> bool:
        frame: _Frame | None = self
        for name in reversed(path):
            if frame is None or frame.node.name != name:
                return False
            frame = frame.parent
        return True


class MentionFinder:
    def __init__(self, rules: NameRules, text: Callable[[int, int], str]) -> None:
        self._rules = rules
        self._text = text
        self.part = TablePart()
        self.elided: dict[int, Scope] = {}
        """The scope around each subtree that was not looked into."""
        self._stops: dict[tuple[int, tuple[str, ...]], int] = {}

    def find(self, nodes: list[Node]) -> TablePart:
        rules, root = self._rules, self.part.root
        frame: _Frame | None = _Frame(Node("rule", "", 0, 0, -1, nodes), None, root, root, children=nodes)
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
            elif node.number in rules.terminals and node.kind in ("token", "skipped"):
                self._add_name(node, frame)
        return self.part

    def _enter(self, node: Node, parent: _Frame) -> _Frame:
        rules = self._rules
        frame = _Frame(node, parent, parent.scope, parent.scope, children=node.children)
        if node.name not in rules.rules:
            return frame
        frame.places = [entry for entry in rules.places.get(node.name, ()) if frame.has_path(entry[1].path)]
        frame.children = [child for child in node.children if child.kind != "comment"]
        names = [
            index
            for index, child in enumerate(frame.children)
            if child.number in rules.terminals and child.kind in ("token", "missing")
        ]
        if names:
            frame.first_name, frame.last_name = names[0], names[-1]
        keys = [key for key, _ in frame.places if key in _SCOPE_KEYS]
        if keys:
            frame.scope = scope = Scope(self.part, parent.scope, node.start, node.end)
            scope.is_record = "records" in keys
            scope.is_closed = node.number in rules.closed and [last.kind for last in frame.children[-1:]] == ["token"]
            self.part.scopes.append(scope)
        return frame

    def _add_name(self, token: Node, frame: _Frame) -> None:
        rules, part = self._rules, self.part
        matches: dict[str, Place] = {}
        for key, place in frame.places:
            if key not in matches and self._holds(place, frame):
                matches[key] = place
        role = "use" if rules.naming.has_default_use else "other"
        if matches:
            role = next((role for role in ROLES if role in matches), role)
        if role == "other":
            return
        spelling = self._text(token.start, token.end)
        mention = NameUse((_SPACES.get(role, LEXICAL), rules.folded(spelling)), spelling, token.start, frame.scope)
        part.mentions.append(mention)
        part.by_key.setdefault(mention.key, []).append(mention)
        if mention.key[0] == MEMBERS:
            part.members.setdefault(mention.key, mention)
        if not matches and not frame.places:
            return
        mention.is_hoisted = "hoisted" in matches or mention.key[0] == LABELS
        if role == "member":
            mention.owner = frame.chain
        if role == "member" or frame.index - 1 == frame.first_name:
            frame.chain = mention
        if role in KINDS:
            self._define(mention, cast(Kind, role), matches, frame)
        if "opens" in matches:
            mention.in_view_from = frame.node.end if len(matches["opens"].path) > 1 else token.end
            frame.scope.opened = (*(each for each in frame.scope.opened if each is not mention.owner), mention)
        for name in (key[1:] for key in matches if key[0] == "="):
            implicit = NameUse((LEXICAL, rules.folded(name)), name, token.end, frame.scope)
            implicit.kind = "parameter"
            frame.scope.define(implicit)

    def _define(self, mention: NameUse, kind: Kind, matches: dict[str, Place], frame: _Frame) -> None:
        depth = len(matches[kind].path)
        head = frame.ancestor(depth - 1)
        mention.kind, mention.extent = kind, (head.node.start, head.node.end)
        if kind == "method" and depth > 1 and frame.first_name >= 0:
            mention.label = self._text(frame.children[frame.first_name].start, mention.offset) + mention.spelling
        for level in range(depth):
            late = frame.ancestor(level)
            for place in (place for key, place in late.places if key == "late"):
                stop = self._stop(late, place.until)
                mention.in_view_from = late.children[stop].end if stop < len(late.children) else late.node.end
        if mention.is_hoisted:
            mention.in_view_from = EVERYWHERE
        scope = frame.scope
        if kind in _NAMING_KINDS and head.scope is not head.outer and head.scope.named_by is None:
            head.scope.named_by = mention
            mention.defined_in = scope = head.outer
        if mention.key[0] == MEMBERS:
            if self._rules.has_records:
                scope.define(mention)
        elif "global" not in matches:
            scope.define(mention)
        elif self.part.shows_definition_of(mention):
            mention.kind = None
        else:
            mention.is_global = True
            self.part.globals.setdefault(mention.key, mention)

    def _holds(self, place: Place, frame: _Frame) -> bool:
        """Of the child that was just passed."""
        index, children, is_one_of = frame.index - 1, frame.children, self._rules.is_one_of
        if (place.is_first and index != frame.first_name) or (place.is_last and index != frame.last_name):
            return False
        if place.after and not (index and is_one_of(children[index - 1], place.after)):
            return False
        if place.before and not (index + 1 < len(children) and is_one_of(children[index + 1], place.before)):
            return False
        return not place.until or index < self._stop(frame, place.until)

    def _stop(self, frame: _Frame, words: tuple[str, ...]) -> int:
        """The index of the first child that is one of some tokens, or the number of children."""
        key = (id(frame.node), words)
        if key not in self._stops:
            found = (index for index, child in enumerate(frame.children) if self._rules.is_one_of(child, words))
            self._stops[key] = next(found, len(frame.children))
        return self._stops[key]
