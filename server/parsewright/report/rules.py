"""A railroad diagram for each rule. The package lays them out, and we write them, in a third of the elements."""

from collections.abc import Iterator
from typing import Any

import railroad

from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Rule, Sequence
from grammar_engine.grammar.wording import counted
from parsewright.report.markup import Markup, drawing, first_few, joined, link, shortened, tag, text_width
from parsewright.report.places import Anchors

_LINE_WIDTH = 960
_LONGEST_NAME = 48
_USERS_SHOWN = 12

# Alternatives are easier to compare when they start in one column.
railroad.INTERNAL_ALIGNMENT = "left"


class Rules:
    def __init__(self, grammar: Grammar, places: Anchors) -> None:
        self._grammar = grammar
        self._places = places
        self._anchors = {name: anchor for name in grammar.rules if (anchor := places.rule_anchor(name))}
        self._users: dict[str, dict[str, None]] = {}
        for name in self._anchors:
            for reference in grammar.rules[name].references():
                self._users.setdefault(reference.name, {})[name] = None

    def section(self) -> Iterator[Markup]:
        index = tag("p", joined(self._links(sorted(self._anchors, key=str.casefold)), separator=" "), class_="index")
        if len(self._anchors) > _USERS_SHOWN:
            yield tag("details", tag("summary", f"Index of {counted(len(self._anchors), 'rule')}"), index, id="index")
        yield tag("div", (self._entry(self._grammar.rules[name]) for name in self._anchors), class_="rules")

    def _entry(self, rule: Rule) -> Markup:
        users = [name for name in self._users.get(rule.name, ()) if name != rule.name]
        role = ["the start rule"] if rule.name == self._grammar.start else []
        facts = [self._places.in_file(rule.span), *role]
        if users:
            facts.append(joined("used by ", first_few(self._links(users), _USERS_SHOWN)))
        return tag(
            "article",
            tag("h3", tag("code", self._name(rule.name))),
            tag("p", joined(facts, separator=" · "), class_="note"),
            tag("div", self._diagram(rule), class_="scroller"),
            id=self._anchors[rule.name],
        )

    def _links(self, names: list[str]) -> list[Markup]:
        return [link(self._anchors[name], self._name(name)) for name in names]

    def _name(self, name: str) -> str:
        rule = self._grammar.rules.get(name)
        return rule.stands_for[0] if rule and rule.stands_for else name

    def _diagram(self, rule: Rule) -> Markup:
        body = self._part(Choice(tuple(alternative.body for alternative in rule.alternatives), rule.span))
        diagram = railroad.Diagram(body, type="complex").format(6)
        tracks: list[str] = []
        boxes: list[Markup] = []
        pending = [diagram]
        while pending:
            part = pending.pop()
            if "d" in part.attrs:
                tracks.append(part.attrs["d"].replace(".0", ""))
            elif isinstance(part, railroad.Terminal | railroad.NonTerminal | railroad.Comment):
                boxes.append(_box(part))
                pending += [child for child in part.children if isinstance(child, railroad.Path)]
            else:
                pending += part.children[::-1]
        path = tag("path", d="".join(track for track in tracks if not _has_no_length(track)))
        width, height = float(diagram.attrs["width"]), float(diagram.attrs["height"])
        return drawing("railroad", f"Diagram of {self._name(rule.name)}", width, height, path, boxes)

    def _part(self, expression: Expression) -> Any:
        match expression:
            case Ref(name=name):
                return self._symbol(name)
            case Sequence(items=items):
                return _wrapped([self._part(item) for item in items])
            case Choice(options=options):
                parts = [self._part(option) for option in options]
                return railroad.Choice(0, *parts) if len(parts) > 1 else _wrapped(parts)
            case Repeat(item=item, minimum=minimum, maximum=maximum):
                part = self._part(item)
                if maximum != 1:
                    part = railroad.OneOrMore(part, _count(minimum, maximum))
                return part if minimum else railroad.Optional(part)

    def _symbol(self, name: str) -> Any:
        text = shortened(self._name(name), _LONGEST_NAME)
        if name in self._anchors:
            box = railroad.NonTerminal(text, cls="rule")
        else:
            kind = (
                "token" if name in self._grammar.terminals else "action" if name in self._grammar.rules else "unknown"
            )
            box = railroad.Terminal(text, cls=kind)
        box.anchor = self._anchors.get(name)
        box.width = 2 * round(text_width(text) / 2) + 20
        return box


def _wrapped(parts: list[Any]) -> Any:
    """One after another, in as many lines as it takes."""
    if not parts:
        return railroad.Skip()
    lines: list[list[Any]] = [[]]
    width = 0
    for part in parts:
        if lines[-1] and width + part.width > _LINE_WIDTH:
            lines.append([])
            width = 0
        lines[-1].append(part)
        width += part.width + 20
    sequences = [railroad.Sequence(*line) for line in lines]
    return railroad.Stack(*sequences) if len(lines) > 1 else sequences[0]


def _count(minimum: int, maximum: int | None) -> Any:
    if maximum is None:
        return railroad.Comment(f"{minimum} or more") if minimum > 1 else None
    return railroad.Comment(f"{maximum} times" if minimum == maximum else f"{minimum} to {maximum} times")


def _box(part: Any) -> Markup:
    shapes = {child.name: child.attrs for child in part.children if not isinstance(child, railroad.Path)}
    text = tag("text", part.text, x=shapes["text"]["x"], y=shapes["text"]["y"])
    if "rect" not in shapes:
        return tag("g", text, class_="count")
    frame = tag("rect", **{key: value for key, value in shapes["rect"].items() if key != "ry"})
    return tag("a", frame, text, href=f"#{part.anchor}") if part.anchor else tag("g", frame, text, class_=part.cls)


def _has_no_length(track: str) -> bool:
    return track.endswith("h0") and track[1:-2].replace(" ", "").isdigit()
