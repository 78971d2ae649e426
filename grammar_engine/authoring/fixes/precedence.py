"""Precedence declarations that may settle a conflict. Whether one does is for the caller to check."""

import re
from collections.abc import Iterator

from grammar_engine.authoring.fixes.declarations import Declarations, Line
from grammar_engine.authoring.fixes.proposals import Proposal
from grammar_engine.authoring.fixes.usual_order import (
    CLAUSE,
    POSTFIX,
    UNARY,
    UNKNOWN,
    USUAL_LEVELS,
    infix_rank,
    prefix_rank,
)
from grammar_engine.explain.finding import Finding
from grammar_engine.explain.precedence.operations import Operations
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.model import Associativity, Precedence
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.conflict import Conflict

_ASSOCIATIVITIES: tuple[Associativity, ...] = ("left", "right", "nonassoc")


def precedence_proposals(declarations: Declarations, operations: Operations, finding: Finding) -> Iterator[Proposal]:
    """The likeliest comes first."""
    if finding.shape == "dangling":
        for loosest in dict.fromkeys((declarations.level_count, 0)):
            yield from _for_dangling(declarations, operations, finding, loosest)
    elif finding.shape == "operator":
        yield from _Needs(declarations, operations, finding.cells).proposals()


def _for_dangling(
    declarations: Declarations, operations: Operations, finding: Finding, place: int
) -> Iterator[Proposal]:
    flat, number = operations.grammar, finding.cells[0].productions[0]
    finished, last = flat.productions[number], operations.last_token(number)
    rivals = [flat.terminals[each] for each in sorted({cell.lookahead[0] for cell in finding.cells})]
    lacking = [token.name for token in rivals if not token.precedence]
    purpose = f", so that {quoted(rivals[0].name)} goes with the nearest"
    if finished.precedence:
        above = max(place, finished.precedence.level)
        yield from [declarations.proposal([Line("precedence", lacking, above)], {}, purpose)] if lacking else []
        return
    above = min([place, *(token.precedence.level - 1 for token in rivals if token.precedence)])
    longer = [Line("precedence", lacking, place)] if lacking else []
    if last is not None and (own := flat.terminals[last]).name.strip('"').isidentifier() and own not in rivals:
        yield declarations.proposal([Line("precedence", [own.name], above), *longer], {}, purpose)
    word = re.sub(r"\W", "", rivals[0].identifier or rivals[0].name, flags=re.ASCII).upper()
    name = declarations.unused_name(f"NO_{word or 'MORE'}")
    yield declarations.proposal([Line("precedence", [name], above), *longer], {finished.span: name}, purpose)


class _Needs:
    """What the operators of one rule lack."""

    def __init__(self, declarations: Declarations, operations: Operations, cells: list[Conflict]) -> None:
        self.declarations = declarations
        self.operations = operations
        self.flat: FlatGrammar = operations.grammar
        self.ranks: dict[str, int] = {}
        """The usual level of each name that gets a new one."""
        self.implied: dict[int, Precedence] = {}
        """The tokens whose rules have a level already."""
        self.undirected: set[Precedence] = set()
        """The levels that need an associativity."""
        self.overrides: dict[Span, str] = {}
        self.prefixes: dict[str, str] = {}
        """The name that gives each prefix operator its level."""
        for cell in sorted(cells, key=lambda cell: cell.lookahead):
            self.consider_token(cell)
        for number in sorted({cell.productions[0] for cell in cells}, key=lambda n: len(self.flat.productions[n].rhs)):
            if not self.flat.productions[number].precedence:
                self.consider_rule(number)

    def consider_token(self, cell: Conflict) -> None:
        token, levels = self.flat.terminals[cell.lookahead[0]], self.operations.token_levels(cell)
        if (
            levels
            and levels[0].associativity == "precedence"
            and levels[0] == self.operations.rule_level(cell.productions[0])
        ):
            self.undirected.add(levels[0])
        if token.precedence:
            return
        if levels:
            self.implied[cell.lookahead[0]] = levels[0]
            return
        rhs, rank = self.flat.productions[self.operations.continuations(cell)[0]].rhs, infix_rank(token)
        is_postfix = len(rhs) == 2 or self.flat.is_terminal(rhs[-1])
        self.ranks.setdefault(token.name, POSTFIX if is_postfix else rank)

    def consider_rule(self, number: int) -> None:
        flat, production = self.flat, self.flat.productions[number]
        operator, last = self.operations.operator(number), self.operations.last_token(number)
        if last is None:
            if len(production.rhs) == 2:
                self.ranks[self.override(production.span, "APPLY")] = POSTFIX
            return
        own = flat.terminals[last]
        if operator is None:
            first = flat.terminals[next(filter(flat.is_terminal, production.rhs))]
            rank = prefix_rank(first, own, len(production.rhs) - 1)
            is_taken = own.precedence or last in self.implied or self.ranks.get(own.name, rank) != rank
            name = self.override(production.span, USUAL_LEVELS[rank].name.upper()) if is_taken else own.name
            self.ranks[name], self.prefixes[first.name] = rank, name
            return
        leading = flat.terminals[operator]
        if not leading.precedence and operator not in self.implied:
            self.ranks.setdefault(leading.name, infix_rank(leading))
        if not own.precedence and infix_rank(own) == self.ranks.get(leading.name) != UNKNOWN:
            self.ranks.setdefault(own.name, infix_rank(own))
        elif last != operator or own.precedence:
            self.overrides[production.span] = leading.name

    def override(self, span: Span, wanted: str) -> str:
        self.overrides[span] = self.declarations.unused_name(wanted)
        return self.overrides[span]

    def proposals(self) -> Iterator[Proposal]:
        joined, usual, count = self.joined_lines(), self.usual_lines(), self.declarations.level_count
        unknown = [name for name, rank in self.ranks.items() if rank == UNKNOWN]
        if not (joined or usual or self.overrides):
            return
        yield self.proposal([*joined, *usual])
        if self.undirected and not usual:
            yield from (self.proposal(self.joined_lines(each)) for each in _ASSOCIATIVITIES)
        if len(unknown) > 1 and len(unknown) == len(self.ranks):
            yield self.proposal([*joined, Line("left", unknown, usual[0].above)], ", all alike")
        if len(usual) == 1 and not self.prefixes:
            associativity, tokens, above, _ = usual[0]
            if not usual[0].joins:
                yield from (self.proposal([*joined, Line(each, tokens, above)]) for each in _ASSOCIATIVITIES)
            for place, words in ((0, "loosest"), (count, "tightest")) if unknown else ():
                if place != above:
                    yield self.proposal([*joined, Line(associativity, tokens, place)], f", binding {words}")
        if self.prefixes and all(self.ranks[name] == UNARY for name in self.prefixes.values()):
            names = list(dict.fromkeys(self.prefixes.values()))
            others = [line for line in usual if line.tokens[0] not in names]
            purpose = f", so that prefix {listed([quoted(name) for name in self.prefixes])} binds loosest"
            yield self.proposal([*joined, Line("precedence", names, 0), *others], purpose)

    def proposal(self, lines: list[Line], purpose: str = "") -> Proposal:
        return self.declarations.proposal(lines, self.overrides, purpose)

    def joined_lines(self, direction: Associativity | None = None) -> list[Line]:
        lines = []
        for level in sorted({*self.implied.values(), *self.undirected}, key=lambda each: each.level):
            names = [self.flat.name(token) for token, own in self.implied.items() if own == level]
            ranks = (rank for rank, own in self.declared() if own == level)
            usual: Associativity = (
                "right" if any(USUAL_LEVELS[rank].associativity == "right" for rank in ranks) else "left"
            )
            associativity = (direction or usual) if level in self.undirected else level.associativity
            lines.append(Line(associativity, names, level.level, joins=True))
        return lines

    def declared(self) -> list[tuple[int, Precedence]]:
        """The usual and the declared level of each operator that we know, the loosest first."""
        levels = (
            (each, each.precedence or self.implied.get(symbol)) for symbol, each in enumerate(self.flat.terminals)
        )
        known = [(infix_rank(token), level) for token, level in levels if level and infix_rank(token) != UNKNOWN]
        return sorted(known, key=lambda pair: pair[1].level)

    def usual_lines(self) -> list[Line]:
        """Each clause, and each operator that we do not know, gets a level of its own."""
        declared, count, lines = self.declared(), self.declarations.level_count, []
        for rank in sorted(set(self.ranks.values())):
            names = [name for name, own in self.ranks.items() if own == rank]
            associativity = USUAL_LEVELS[rank].associativity
            if peer := next((level for other, level in declared if other == rank), None):
                own = associativity if peer.associativity == "precedence" else peer.associativity
                lines.append(Line(own, names, peer.level, joins=True))
                continue
            looser = max((level.level for other, level in declared if other < rank < UNKNOWN), default=count)
            above = next((level.level - 1 for other, level in declared if other > rank), looser)
            groups = [[name] for name in names] if rank in (CLAUSE, UNKNOWN) else [names]
            lines += [Line(associativity, group, 0 if rank == CLAUSE else above) for group in groups]
        return lines
