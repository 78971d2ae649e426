"""ANTLR's labels of elements, such as `left=expr`."""

from typing import final

from grammar_engine.grammar.flat import END_NAME
from grammar_engine.grammar.model import Ref, Rule
from grammar_engine.syntax.nodes.matching import DIRECTLY, NOT_AT_ALL, Matcher
from grammar_engine.syntax.view import Node


@final
class Labels:
    """For one language."""

    def __init__(self, rules: dict[str, Rule]) -> None:
        self._rules = rules
        self._matchers: dict[tuple[str, str | None], Matcher] = {}

    def of_children(self, name: str, alias: str | None, children: list[Node]) -> list[str | None]:
        """None for all of them if a repair has left them in an order that the rule does not have."""
        labels: list[str | None] = [None] * len(children)
        rule = self._rules.get(name)
        if rule is None or not rule.labels:
            return labels
        indices = [index for index, child in enumerate(children) if child.kind not in ("comment", "skipped")]
        names = [children[index].name for index in indices]
        matcher = self._matcher(rule, alias)
        takings = matcher.match(names) or matcher.match([*names, END_NAME]) or []  # No tree shows `EOF`.
        for index, taking in zip(indices, takings, strict=False):
            labels[index] = _label_of(taking.use, rule)
        return labels

    def _matcher(self, rule: Rule, alias: str | None) -> Matcher:
        if (rule.name, alias) not in self._matchers:
            bodies = [each.body for each in rule.alternatives if each.alias == alias]
            self._matchers[rule.name, alias] = Matcher(bodies, self._route, lambda _: 0)
        return self._matchers[rule.name, alias]

    def _route(self, used: str, child: str) -> int:
        aliases = [each.alias for each in self._rules[used].alternatives] if used in self._rules else []
        return DIRECTLY if used == child or child in aliases else NOT_AT_ALL


def _label_of(use: Ref, rule: Rule) -> str | None:
    return next((label for label, span in rule.labels if span.start <= use.span.start < span.end), None)
