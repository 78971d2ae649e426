"""What Lark's tree builder does with the children of each rule of a grammar."""

from collections import deque
from dataclasses import replace
from typing import Final, final

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Sequence
from grammar_engine.syntax.nodes.matching import DIRECTLY, NOT_AT_ALL, Matcher

# From this count on, Lark gives a repetition a rule of its own.
_MANY: Final = 50


@final
class LarkRule:
    """The alternatives of one rule that have one alias."""

    def __init__(
        self, name: str, matcher: Matcher, is_inlined: bool, inlines_single_child: bool, is_own_name: bool
    ) -> None:
        self.name = name
        self.is_own_name = is_own_name
        """Lark gives such a name as a token, and an alias or a name that it made for an import as a string."""
        self.matcher = matcher
        self.is_inlined = is_inlined
        self.inlines_single_child = inlines_single_child


@final
class LarkRules:
    """For one language and one choice of Lark's options."""

    def __init__(
        self, written: Grammar, flat: FlatGrammar, unbuilt: list[int], has_placeholders: bool, keeps_tokens: bool
    ) -> None:
        """The parser makes no node for the `unbuilt` productions, which have one symbol each."""
        self.written = written
        self.keeps_tokens = keeps_tokens
        self.all_shown = replace(
            flat,
            nonterminals=[each if each.is_helper else replace(each, display="shown") for each in flat.nonterminals],
        )
        self.token_types = [written.names_in_lark.get(each.name, each.name) for each in flat.terminals]
        self.rule_names = [flat.shown_rule(production).name for production in flat.productions]
        self._flat = flat
        self._has_placeholders = has_placeholders
        self._unbuilt: dict[str, list[int]] = {}
        for number in unbuilt:
            if not flat.is_helper(flat.productions[number].lhs):
                self._unbuilt.setdefault(self.rule_names[number], []).append(number)
        self._by_production: list[LarkRule | None] = [None] * len(flat.productions)
        self._by_names: dict[tuple[str, str | None], LarkRule] = {}
        self._routes: dict[str, dict[str, int]] = {}
        start = written.rules[flat.name(flat.start)]
        matcher = Matcher([Sequence((Ref(start.name, start.span),), start.span)], self._route, self._gaps_of)
        name = written.names_in_lark[start.name]
        self._by_production[0] = LarkRule(name, matcher, False, start.display != "hidden", True)

    def of(self, production: int) -> LarkRule:
        rule = self._by_production[production]
        if rule is None:
            key = (self.rule_names[production], self._flat.productions[production].alias)
            if key not in self._by_names:
                self._by_names[key] = self._rule(key[0], key[1])
            rule = self._by_production[production] = self._by_names[key]
        return rule

    def _rule(self, name: str, alias: str | None) -> LarkRule:
        rule = self.written.rules[name]
        bodies = [each.body for each in rule.alternatives if each.alias == alias]
        return LarkRule(
            self.written.names_in_lark[name if alias is None else f"{name} -> {alias}"],
            Matcher(bodies, self._route, self._gaps_of),
            rule.display == "hidden",
            rule.display == "hidden-if-single" and alias is None,
            alias is None and "." not in name.partition("{")[0],
        )

    def _route(self, used: str, child: str) -> int:
        """The first unbuilt production between a use and a child at which Lark does more than pass that child on."""
        if used == child:
            return DIRECTLY
        if used not in self._routes:
            self._routes[used] = routes = {used: DIRECTLY}
            pending = deque([used])
            while pending:
                above = pending.popleft()
                for number in self._unbuilt.get(above, []):
                    below = self._flat.name(self._flat.productions[number].rhs[0])
                    if below not in routes:
                        is_first = routes[above] == DIRECTLY and not self._passes_on(number, below)
                        routes[below] = number if is_first else routes[above]
                        pending.append(below)
        return self._routes[used].get(child, NOT_AT_ALL)

    def _passes_on(self, production: int, child: str) -> bool:
        bodies = [each.body for each in self.written.rules[self.rule_names[production]].alternatives if not each.alias]
        matcher = Matcher(bodies, lambda used, name: DIRECTLY if used == name else NOT_AT_ALL, self._gaps_of)
        takings = matcher.match([child])
        assert takings is not None
        is_dropped = takings[0].use.is_dropped and not self.keeps_tokens
        return not (is_dropped or matcher.gaps_before or takings[0].gaps_after)

    def _gaps_of(self, repeat: Repeat) -> int:
        return self._child_count(repeat.item) if self._has_placeholders and repeat.is_bracketed else 0

    def _child_count(self, part: Expression) -> int:
        """The most that it can give, not counting those of inlined rules and loops."""
        if isinstance(part, Ref):
            rule = self.written.rules.get(part.name)
            return int(rule.display != "hidden" if rule else self.keeps_tokens or not part.is_dropped)
        if isinstance(part, Choice):
            return max([self._child_count(option) for option in part.options])
        if isinstance(part, Sequence):
            return sum([self._child_count(item) for item in part.items])
        return 0 if part.maximum is None or part.maximum >= _MANY else part.maximum * self._child_count(part.item)
