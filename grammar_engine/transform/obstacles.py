"""Why a grammar has no cover, in the author's names."""

from grammar_engine.explain.names import tokens_in_words
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.tables.methods import Tables
from grammar_engine.transform.draft import DeclinedError

_MAX_NAMED = 3


class OutsideClassError(DeclinedError):
    def __init__(self, rule: str, reason: str, involved: set[str]) -> None:
        super().__init__(rule, reason)
        self.involved = involved
        """All rules that were open at that point."""


class GrowthError(OutsideClassError):
    def __init__(self, rule: str, goal: str, k: int, involved: set[str]) -> None:
        chooser = "it" if goal == rule else quoted(goal)
        reason = f"it can nest without bound before {chooser} can choose, so the grammar is not s-extended PLR({k})"
        super().__init__(rule, reason, involved)


def conflict_error(
    grammar: FlatGrammar, rivals: set[str], tokens: tuple[int, ...], involved: set[str], k: int
) -> OutsideClassError:
    rule, *others = sorted(rivals)
    reason = f"it has a conflict on {tokens_in_words(grammar, [tokens])}"
    reason += f" with {listed([quoted(other) for other in others[:_MAX_NAMED]], 'and')}" if others else ""
    if grammar.terminals[tokens[0]].precedence:
        reason += " that is left to precedence, which an LL grammar would lose"
    else:
        reason += f" even for an LR({k}) parser, and only LR({k}) grammars have a cover"
    return OutsideClassError(rule, reason, involved)


def shift_reduce_error(tables: Tables, k: int) -> OutsideClassError | None:
    """An ambiguous rule also grows without bound, but its conflict is the better thing to tell.

    Merging states makes no such conflict, so LALR(1) speaks for LR(1). For more lookahead we trust only precedence.
    """
    grammar = tables.grammar
    for row in tables.lr("lalr").inadequate.values():
        for number, lookaheads in row.reductions.items():
            for token in members_of(lookaheads & row.shifts):
                if k == 1 or (grammar.terminals[token].precedence and grammar.productions[number].precedence):
                    return conflict_error(grammar, {grammar.rule_of(number)}, (token,), set(), k)
    return None
