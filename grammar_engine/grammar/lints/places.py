"""How the places of a `names` setting fit a grammar: which look through child rules, and which can never match."""

from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Diagnostic, Severity, error
from grammar_engine.grammar.lints.children import Children
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.naming import EXPECTS, NODE_KEYS, SEPARATORS, Naming, Part, Place, WrittenWord
from grammar_engine.grammar.wording import did_you_mean, listed, quoted


class _Progress(NamedTuple):
    """Through the children of a node, in search of one that a place picks."""

    is_picked: bool = False
    follows_token: bool = False
    needs_token: bool = False


class Fitting:
    """A `names` setting beside its grammar."""

    def __init__(self, grammar: Grammar, naming: Naming) -> None:
        self.children = Children(grammar)
        terminals = grammar.terminals
        self.names = {name for name, each in terminals.items() if {name, each.identifier} & {*naming.tokens}}
        self.spellings = {
            name: each.pattern.text for name, each in terminals.items() if each.pattern and each.pattern.is_literal
        }
        self.strings = terminals.keys() - self.names - self.spellings.keys()
        self.words = {
            name: {word.casefold() for word in (name, each.identifier, self.spellings.get(name)) if word}
            for name, each in terminals.items()
        }

    def picks(self, place: Place, is_wanted: Callable[[str], bool]) -> bool:
        """Whether some node has a child that the place picks, if those are its names."""

        def step(now: _Progress, child: str) -> Iterator[_Progress]:
            words = self.words.get(child, set())
            if now.is_picked:
                is_refused = now.needs_token and words.isdisjoint(place.before)
                if not is_refused and not (place.is_last and is_wanted(child)):
                    yield _Progress(True)
                return
            is_stop, is_here = not words.isdisjoint(place.until), now.follows_token or not place.after
            if not is_stop and is_here and is_wanted(child):
                yield _Progress(True, needs_token=bool(place.before))
            if not is_stop and not (place.is_first and is_wanted(child)):
                yield _Progress(follows_token=not words.isdisjoint(place.after))

        return self.children.can_reach(place.path[-1], _Progress(), step, _Progress(True))

    def holders_for(self, place: Place) -> set[str]:
        """The holders that it could pick, and those inside them."""
        inside: dict[str, set[str]] = {}
        pending = self._nodes_at(place)
        while pending:
            if (node := pending.pop()) not in inside:
                inside[node] = self.children.of(node) if self._holds_only(node, self.children.bodies) else set()
                pending += [each for each in inside[node] if each in self.children.bodies]
        holders: set[str] = set()
        while more := {each for each in inside if each not in holders and self._holds_only(each, holders)}:
            holders |= more
        return holders if self.picks(place, lambda child: child in holders or child in self.names) else set()

    def string_holders_for(self, place: Place) -> set[str]:
        return {node for node in self._nodes_at(place) if self.children.of(node) & self.strings}

    def _nodes_at(self, place: Place) -> list[str]:
        loose, nodes = replace(place, is_first=False, is_last=False), self.children.of(place.path[-1])
        return [each for each in nodes if each in self.children.bodies and self.picks(loose, each.__eq__)]

    def _holds_only(self, node: str, holders: Container[str]) -> bool:
        """Whether its children can be names or some holders, with separators between them."""

        def step(now: str, child: str) -> list[str]:
            if self.spellings.get(child) in SEPARATORS:
                return ["nothing" if now == "nothing" else "separator"]
            return ["name"] if now != "name" and (child in self.names or child in holders) else []

        return bool(self.children.ends(node, "nothing", step) - {"nothing"})

    def obstacle(self, key: str, place: Place) -> str | None:
        """Why a place can never match."""
        for outer, inner in pairwise(place.path):
            if inner not in self.children.of(outer):
                return f"{quoted(inner)} is never a child of {quoted(outer)}"
        rule = quoted(place.path[-1])
        if not self.children.ends(place.path[-1], 0, lambda state, _: [state]):
            return f"{rule} always gives way to its only child, so it makes no node"
        if key == "imports":
            has_string = self.picks(place, self.strings.__contains__) or self.string_holders_for(place)
            return None if has_string else f"no {rule} has a string there"
        if key in NODE_KEYS or self.picks(place, self.names.__contains__) or self.holders_for(place):
            return None
        inner_rules = [quoted(each) for each in sorted(self._nodes_at(place)) if self.children.of(each) & self.names]
        if inner_rules:
            return f"the names there are inside {listed(inner_rules)}; give a place in that rule"
        return f"no {rule} has a name there"


def fitted_naming(grammar: Grammar) -> Naming | None:
    """A place that can pick a name directly picks no others, unless it only says which kind is expected."""
    if (naming := grammar.settings.names) is None:
        return None
    fitting, indirect, holders = Fitting(grammar, naming), [], set()
    for key, place in (*naming.places, *(("implicit", place) for _, place in naming.implicit)):
        if key == "imports":
            holders |= fitting.string_holders_for(place)
        elif key.startswith(EXPECTS):
            holders |= fitting.holders_for(place)
        elif key not in NODE_KEYS and not fitting.picks(place, fitting.names.__contains__):
            holders |= fitting.holders_for(place)
            indirect.append(place)
    return replace(naming, indirect=tuple(indirect), holders=tuple(sorted(holders)))


def naming_warnings(grammar: Grammar) -> Iterator[Diagnostic]:
    naming = grammar.settings.names
    if naming and not naming.is_strict:
        yield from _about_words(grammar, naming, "warning")


def naming_errors(grammar: Grammar) -> Iterator[Diagnostic]:
    if (naming := grammar.settings.names) is None:
        return
    if naming.is_strict:
        yield from _about_words(grammar, naming, "error")
    table, fitting = grammar.settings.places["names"], Fitting(grammar, naming)
    unknown = {name for _, name, _ in _unknown_words(grammar, naming, fitting)}
    defined = {key for key, _ in naming.places} | {kind for _, kind in naming.builtin}
    defined |= {"parameter"} if naming.implicit else set()
    for key, place in (*naming.places, *(("implicit", place) for _, place in naming.implicit)):
        if not fitting.names or unknown & {*place.path, *place.after, *place.before, *place.until}:
            continue
        cause, kind = fitting.obstacle(key, place) or "", key.removeprefix(EXPECTS)
        if not cause and kind not in defined and key.startswith(EXPECTS) and "" not in defined:
            cause = f"it expects the kind {quoted(kind)}, which no place defines"
        for span in (naming.spans_of(place) or [table]) if cause else ():
            yield error(span, "configuration", f"the place {quoted(str(place))} can never match: {cause}")


def _about_words(grammar: Grammar, naming: Naming, severity: Severity) -> Iterator[Diagnostic]:
    for part, name, cause in _unknown_words(grammar, naming, Fitting(grammar, naming)):
        for word in naming.places_of(part, name) or [WrittenWord(part, name, grammar.settings.places["names"])]:
            yield Diagnostic(word.span, severity, "undefined", f"`names` has {quoted(word.text)}, which {cause}")


def _unknown_words(grammar: Grammar, naming: Naming, fitting: Fitting) -> Iterator[tuple[Part, str, str]]:
    tokens = {name for each in grammar.terminals.values() for name in (each.name, each.identifier) if name}
    nodes = {*fitting.children.bodies, *(name for name, rule in grammar.rules.items() if rule.display != "hidden")}
    checks: list[tuple[Part, Iterable[str], set[str]]] = [
        ("terminal", naming.tokens, tokens),
        ("token", naming.words(), {word for words in fitting.words.values() for word in words}),
        ("rule", naming.rules(), nodes),
    ]
    for part, names, known in checks:
        for name in dict.fromkeys(name for name in names if name not in known):
            if part != "rule":
                cause = f"is no {part} of the grammar{did_you_mean(name, known)}"
            else:
                cause = "makes no node in a tree" if name in grammar.rules else f"is no rule{did_you_mean(name, nodes)}"
            yield part, name, cause
