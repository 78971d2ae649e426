"""Names the usual causes of LR conflicts, each with its remedy."""

from dataclasses import dataclass

from grammar_engine.explain.finding import Shape
from grammar_engine.explain.names import right_side, source_text
from grammar_engine.explain.precedence.advice import OperatorAdvice
from grammar_engine.explain.precedence.operations import Operations
from grammar_engine.explain.shapes import Neighbours, Shapes
from grammar_engine.grammar.diagnostics import Related, Span
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.conflict import Conflict

DANGLING_REWRITE = "end the statement with a closing token, or split it into open and closed forms"


@dataclass(frozen=True, slots=True)
class Cause:
    name: str
    remedy: str
    place: Span | None = None
    """Where to show it, if not on what would be reduced."""
    related: tuple[Related, ...] = ()
    shape: Shape = "other"


def dangling_else(token: str, has_precedence: bool) -> Cause:
    nearest = f"by default {quoted(token)} goes with the nearest statement that can take it"
    declaration = f"`%precedence THEN` above `%precedence {token}`, and `%prec THEN` on the shorter form"
    advice = f"to say so, declare {declaration}" if has_precedence else f"to leave no choice, {DANGLING_REWRITE}"
    name = "dangling else" if any(map(str.isalpha, token)) else "an optional last part dangles, like a dangling else"
    return Cause(name, f"{nearest}; {advice}", shape="dangling")


def adjacent_parts(source: Grammar, neighbours: Neighbours) -> Cause:
    _, _, left, right = neighbours
    names = f"{source_text(source, left)} and {source_text(source, right)}"
    return Cause(
        f"two adjacent lists or optional parts, {names}, can take the same text",
        "merge them into one, or put a token between them",
        left,
        (Related(right, "this one can take it too"),),
    )


class Causes:
    def __init__(self, source: Grammar, shapes: Shapes) -> None:
        self._source = source
        self._shapes = shapes
        self._operations = Operations(shapes)
        self._grammar = shapes.grammar
        self._has_precedence = source.notation.has_precedence

    def of_operators(self, cells: list[Conflict]) -> Cause:
        advice = OperatorAdvice(self._operations, cells, self._has_precedence)
        return Cause(advice.name, advice.remedy, self._grammar.productions[advice.culprits[0]].span, shape="operator")

    def of(self, cell: Conflict) -> Cause | None:
        """None for a contest of operators, as those of a rule have one cause together."""
        grammar = self._grammar
        rules = {grammar.productions[number].lhs for number in (*cell.productions, *(p for p, _ in cell.shifts))}
        if self._is_dangling(cell):
            return dangling_else(grammar.written_name(cell.lookahead[0]), self._has_precedence)
        if self._operations.is_contest(cell):
            return None
        if cause := self._action(cell) or self._needless_base(cell):
            return cause
        if neighbours := self._shapes.competing_neighbours(rules, cell.lookahead[0]):
            return adjacent_parts(self._source, neighbours)
        return self._early_choice(cell) if cell.shifts else self._two_rules(cell)

    def _is_dangling(self, cell: Conflict) -> bool:
        productions = self._grammar.productions
        finished = productions[cell.productions[0]]
        for number, dot in cell.shifts:
            longer = productions[number]
            if not finished.rhs and not dot and longer.lhs == finished.lhs and self._shapes.is_dangling_option(number):
                return True
            is_extension = dot > 1 and longer.rhs[:dot] == finished.rhs and self._grammar.is_terminal(longer.rhs[0])
            if is_extension and self._shapes.can_end_with(finished.rhs[-1], finished.lhs):
                return True
        return False

    def _action(self, cell: Conflict) -> Cause | None:
        for number in cell.productions:
            production = self._grammar.productions[number]
            if not production.rhs and self._grammar.is_helper(production.lhs) and self._has_precedence:
                return Cause(
                    "a mid-rule action has to run before the parser knows which alternative it is in",
                    "move the action past the tokens that tell the alternatives apart, or into a rule that they share",
                    production.span,
                )
        return None

    def _needless_base(self, cell: Conflict) -> Cause | None:
        """As in `list: ε | item | list item`."""
        grammar = self._grammar
        finished = grammar.productions[cell.productions[0]]
        for number in self._shapes.list_bases.get(finished.lhs, ()) if not finished.rhs else ():
            if self._shapes.sets.first_of(grammar.productions[number].rhs) >> cell.lookahead[0] & 1:
                name = f"the list {quoted(grammar.name(finished.lhs))} matches its first item in two ways"
                remedy = f"remove {quoted(right_side(grammar, number))}, which the empty alternative makes needless"
                return Cause(name, remedy, grammar.productions[number].span)
        return None

    def _early_choice(self, cell: Conflict) -> Cause:
        finished = self._grammar.productions[cell.productions[0]]
        name = quoted(self._grammar.name(finished.lhs))
        if not finished.rhs:
            remedy = (
                f"write out the alternatives with and without {name}, so that the choice can wait, or make it required"
            )
            return Cause(f"{name} can be empty, and the parser cannot tell whether it is", remedy)
        remedy = f"close {name} with a token of its own, or write it out where it is used so that the choice can wait"
        if self._has_precedence:
            remedy += ", or choose with `%prec`"
        return Cause(f"the parser cannot tell where {name} ends", remedy)

    def _two_rules(self, cell: Conflict) -> Cause:
        grammar = self._grammar
        productions = [grammar.productions[number] for number in cell.productions]
        names = list(dict.fromkeys(quoted(grammar.name(production.lhs)) for production in productions))
        shortest = min(cell.productions, key=lambda number: len(grammar.productions[number].rhs))
        text = quoted(right_side(grammar, shortest)) if grammar.productions[shortest].rhs else "the empty string"
        subject = listed(names, "and") if len(names) > 1 else f"two alternatives of {names[0]}"
        if len({production.rhs for production in productions}) == 1:
            remedy = "keep one rule for that text, and tell its meanings apart after parsing"
            return Cause(f"{subject} match the same text, {text}", remedy)
        if len({production.span for production in productions}) == 1:
            remedy = "make that part required, or keep it in one place only: in the rule, or around its uses"
            return Cause(f"{names[0]} can end both with and without one of its optional parts", remedy)
        remedy = "remove the alternative that the other one makes needless, or make the two end differently"
        return Cause(f"{subject} can both end with the same text, {text}", remedy)
