"""What the operators of one rule lack. However many conflicts that makes, it is one mistake."""

from grammar_engine.explain.names import right_side
from grammar_engine.explain.precedence.operations import Operations
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.conflict import Conflict

_MOST_NAMED = 3
_WRITE_LEVELS = "give each level of operators a rule, recursive on one side, as in `sum: sum + term | term`"
_NO_ASSOCIATIVITY = "`%precedence` gives no associativity; use `%left`, `%right` or `%nonassoc` for that line"


class OperatorAdvice:
    """For cells that are contests over one operand."""

    def __init__(self, operations: Operations, cells: list[Conflict], has_precedence: bool) -> None:
        self._operations = operations
        self._grammar = operations.grammar
        self._has_precedence = has_precedence
        self._remedies: dict[int, dict[str, None]] = {}
        """By the production that is at fault."""
        self._undeclared: dict[int, None] = {}
        for cell in {(cell.productions[0], cell.lookahead[0]): cell for cell in cells}.values():
            self._consider(cell)
        self.culprits = sorted(self._remedies)

    @property
    def name(self) -> str:
        grammar, culprits = self._grammar, self.culprits
        subject = f"{len(culprits)} operators in {quoted(grammar.rule_of(culprits[0]))}"
        if len(culprits) <= _MOST_NAMED:
            subject = listed([quoted(right_side(grammar, number)) for number in culprits], "and")
        return f"missing precedence or associativity for {subject}"

    @property
    def remedy(self) -> str:
        remedies = list(dict.fromkeys(each for number in self.culprits for each in self._remedies[number] if each))
        if lines := [quoted(f"%left {self._grammar.written_name(token)}") for token in self._undeclared]:
            remedies.insert(0, f"declare each operator, as in {listed(lines, 'and')}; later lines bind tighter")
        return ". Also, ".join(remedies[:_MOST_NAMED])

    def _consider(self, cell: Conflict) -> None:
        finished, token = cell.productions[0], cell.lookahead[0]
        following = self._operations.continuations(cell)[0]
        rule_lacks = not self._grammar.productions[finished].precedence
        token_lacks = not self._grammar.terminals[token].precedence
        if rule_lacks:
            self._blame(finished, self._for_rule(finished))
        if token_lacks:
            self._blame(following, self._for_token(cell, following))
        if not rule_lacks and not token_lacks:
            self._blame(finished, _NO_ASSOCIATIVITY)

    def _blame(self, production: int, remedy: str) -> None:
        self._remedies.setdefault(production, {})[remedy] = None

    def _for_rule(self, production: int) -> str:
        grammar, operations = self._grammar, self._operations
        operator, last = operations.operator(production), operations.last_token(production)
        if last is None:
            return self._without_token(production)
        if not self._has_precedence:
            return _WRITE_LEVELS
        side = quoted(right_side(grammar, production))
        if operator is not None and operator != last:
            if not grammar.terminals[operator].precedence:
                self._undeclared[operator] = None
            cause = f"a rule takes the level of its last token, and {quoted(grammar.written_name(last))} has none"
            if not grammar.terminals[last].precedence:
                return f"{cause}; write {quoted(f'%prec {grammar.written_name(operator)}')} after {side}"
        if grammar.terminals[last].precedence:
            return f"{side} has no precedence; give it that of a token with `%prec`"
        self._undeclared[last] = None
        return ""

    def _for_token(self, cell: Conflict, following: int) -> str:
        grammar, token = self._grammar, cell.lookahead[0]
        if level := grammar.productions[following].precedence:
            name, peer = quoted(grammar.written_name(token)), quoted(self._operations.name_of(level))
            cause = f"{quoted(right_side(grammar, following))} has a level, but the token {name} has none"
            return f"{cause}, and the parser compares the two; add {name} to the line of {peer}"
        if self._operations.operator(following) is None:
            return self._without_token(following)
        if not self._has_precedence:
            return _WRITE_LEVELS
        self._undeclared[token] = None
        return ""

    def _without_token(self, production: int) -> str:
        rhs = self._grammar.productions[production].rhs
        if len(rhs) > 2 and rhs[0] == rhs[-1]:
            operator = quoted(self._grammar.written_name(rhs[1]))
            return f"precedence does not reach through {operator}; write each operator out"
        side = quoted(right_side(self._grammar, production))
        return f"give {side} a level of its own, recursive on one side, as in `application: application atom | atom`"
