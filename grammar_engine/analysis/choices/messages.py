"""Ambiguities and long looks, in the words of someone who writes for ANTLR."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from grammar_engine.analysis.choices.readings import Fork, Step
from grammar_engine.analysis.choices.trees import differ_in_reductions, tree_of
from grammar_engine.explain.examples.differences import differing_parts
from grammar_engine.explain.examples.search import Example
from grammar_engine.explain.examples.text import as_literal, bracketed, input_text
from grammar_engine.grammar.diagnostics import Diagnostic, Related, Severity, Span
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.tables.derivation import UNEXPANDED

MAX_RELATED = 12
_LONGEST_ALTERNATIVE = 60


@dataclass(slots=True)
class Ambiguity:
    span: Span
    rule: str
    severity: Severity
    code: str
    headline: str
    remedy: str
    example: Example
    """ANTLR's tree comes first."""
    example_text: str
    related: list[Related]
    """The loser comes first."""
    productions: tuple[int, int]
    """The winner and the loser."""

    def diagnostic(self) -> Diagnostic:
        message = f"{self.headline}\n{self.example_text}\nRemedy: {self.remedy}."
        return Diagnostic(self.span, self.severity, self.code, message, tuple(self.related))


class Messages:
    def __init__(self, source: Grammar, grammar: FlatGrammar, nullable: list[bool]) -> None:
        self._grammar = grammar
        self._nullable = nullable
        self._settled_starts = sorted((place.path, place.start) for place in source.settled)
        self._settled_ends = sorted((place.path, place.end) for place in source.settled)

    def ambiguity(self, fork: Fork) -> Ambiguity:
        grammar = self._grammar
        winner, loser = fork.winner[fork.at].production, fork.loser[fork.at].production
        trees = tuple(tree_of(grammar, steps, fork.at) for steps in (fork.winner, fork.loser))
        example, rule = Example((0, 0), trees, trees), grammar.rule_of(winner)
        is_dangling = self._is_dangling(fork)
        code = "reduce-reduce" if differ_in_reductions(*trees) and not is_dangling else "shift-reduce"
        headline = f"ambiguity in {quoted(rule)}: {' wins over '.join(self._doings(winner, loser))}"
        severity: Severity = "warning"
        remedy = "if the other tree is meant, reorder the alternatives; or make them match different texts"
        if self._is_settled(fork):
            severity, remedy = "hint", "none is needed if a predicate or a non-greedy operator settles it"
            headline += ", if all predicates hold" if not self.is_exit(winner) else ""
        elif is_dangling:
            severity, remedy = "information", "none is needed if that is meant"
        elif self.is_exit(loser):
            remedy = "if the other tree is meant, make this part non-greedy; or keep it apart from what can follow it"
        if self.is_exit(loser):
            related = Related(fork.takers[0].span, "this loses: it could go on with the same text")
        else:
            related = Related(grammar.productions[loser].span, "this loses: it can match the same text")
        span, text = self.place(winner, loser), self._example_text(example)
        return Ambiguity(span, rule, severity, code, headline, remedy, example, text, [related], (winner, loser))

    def long_look(self, readings: list[tuple[list[Step], int]], alike: int) -> Diagnostic:
        """For two sentences that have so many tokens alike after the choice."""
        grammar = self._grammar
        one, other = (steps[at].production for steps, at in readings)
        texts = [input_text(grammar, tree_of(grammar, steps, at)) for steps, at in readings]
        between = " and ".join(self._doings(one, other))
        lines = [
            f"a choice in {quoted(grammar.rule_of(one))} can need a long look ahead, between {between}",
            f"Example, two inputs that are alike for {alike} tokens after the choice:",
            f"  first:  {texts[0]}",
            f"  second: {texts[1]}",
            "Remedy: none is needed unless parsing is slow; then match the common start once, before the choice.",
        ]
        span = Fork([], *readings[1]).takers[0].span if self.is_exit(other) else grammar.productions[other].span
        related = Related(span, "the second input goes on here")
        return Diagnostic(self.place(one, other), "hint", "lookahead", "\n".join(lines), (related,))

    def place(self, one: int, other: int) -> Span:
        """A loop or an optional part as a whole, or else the first of two alternatives."""
        production = self._grammar.productions[one]
        rule = self._grammar.nonterminal(production.lhs)
        return rule.span if self.is_exit(other) and not rule.has_rounds else production.span

    def is_exit(self, number: int) -> bool:
        """Whether a production leaves a loop, or skips an optional part."""
        production = self._grammar.productions[number]
        rule = self._grammar.nonterminal(production.lhs)
        return rule.is_helper and not production.rhs and production.span == rule.span

    def _doings(self, one: int, other: int) -> tuple[str, str]:
        """What it means to take each of two productions of a choice."""
        grammar = self._grammar
        symbol = grammar.productions[one].lhs
        rule = grammar.nonterminal(symbol)
        if not self.is_exit(one) and not self.is_exit(other):
            return self._alternative(one), self._alternative(other)
        if rule.has_rounds:
            return f"going on with {self._alternative(one)}", f"ending {quoted(rule.rule)}"
        is_loop = any(grammar.productions[each].rhs[-1:] == (symbol,) for each in grammar.alternatives[symbol])
        name = quoted(rule.name) if rule.name.isprintable() else "the loop" if is_loop else "the optional part"
        enter, leave = ("another round of", "leaving") if is_loop else ("entering", "skipping")
        return (f"{leave} {name}", f"{enter} it") if self.is_exit(one) else (f"{enter} {name}", f"{leave} it")

    def _alternative(self, number: int) -> str:
        grammar, production = self._grammar, self._grammar.productions[number]
        rule = grammar.nonterminal(production.lhs)
        parts = list(zip(production.rhs, production.rhs_spans, strict=True))
        if rule.is_helper and production.rhs[-1:] == (production.lhs,):
            parts.pop()
        names: list[str] = []
        start = None
        for symbol, span in reversed(parts):
            # `x+` is lowered to `x` and a loop, whose name says it all.
            if start is None or span.start < start:
                first_line, *others = as_literal(grammar, symbol).splitlines()
                names.append(f"{first_line}…" if others else first_line)
                start = span.start
        words = " ".join([rule.rule, *names[::-1]] if rule.has_rounds else names[::-1])
        return quoted(words, _LONGEST_ALTERNATIVE) if words else "the empty alternative"

    def _example_text(self, example: Example) -> str:
        parts = differing_parts(example, self._nullable)
        wins, loses = (bracketed(self._grammar, self._nullable, part, is_antlr=True) for part in parts)
        return f"Example, ambiguous: {input_text(self._grammar, example.trees[0])}\n  wins:   {wins}\n  loses:  {loses}"

    def _is_dangling(self, fork: Fork) -> bool:
        """Whether an optional end can belong to an inner or an outer use of the same rule."""
        winner, loser = fork.winner[fork.at], fork.loser[fork.at]
        if self.is_exit(loser.production):
            taker = fork.takers[0]
            return taker.symbol == loser.symbol and taker.depth < loser.depth
        short, long = sorted((self._grammar.productions[each.production].rhs for each in (winner, loser)), key=len)
        is_nested = any(step.production == loser.production for step in fork.winner[fork.at :])
        return is_nested and 0 < len(short) < len(long) and long[: len(short)] == short

    def _is_settled(self, fork: Fork) -> bool:
        """Whether a predicate or a non-greedy operator is at the choice, or in only one of the trees."""
        one, other = ({step.production for step in steps[fork.at :]} for steps in (fork.winner, fork.loser))
        numbers = (one ^ other | {fork.winner[fork.at].production, fork.loser[fork.at].production}) - {UNEXPANDED}
        productions = [self._grammar.productions[number] for number in numbers]
        return any(self._starts_in_settled_place(span) for each in productions for span in (each.span, *each.rhs_spans))

    def _starts_in_settled_place(self, span: Span) -> bool:
        """It does if more of them have begun by then than have ended."""
        point = (span.path, span.start)
        return bisect_right(self._settled_starts, point) > bisect_left(self._settled_ends, point)
