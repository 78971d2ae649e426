"""Whether a parser that settles its conflicts one way still accepts the whole language.

That cannot be decided, so we look for a sentence that it rejects: seeded random ones, which use the productions
that are in conflict.
"""

import random
from collections.abc import Sequence

from grammar_engine.grammar.flat import END
from grammar_engine.tables.budget import COPIES_PER_STEP, TURNS_PER_STEP, Budget
from grammar_engine.tables.derivation import Derivation, Shortest
from grammar_engine.tables.lr.plan import LRPlan
from grammar_engine.tables.lr.table import LRTable

_SENTENCES = 3000
_MAX_FREE_CHOICES = 24
_MAX_LENGTH = 2000
_MAX_STEPS = 5_000_000
# After one is found, this many more are tried for a shorter one.
_FOR_A_SHORTER = 300


def rejected_sentence(table: LRTable, plan: LRPlan) -> list[int] | None:
    """As terminals. Raises LimitError."""
    if not table.inadequate:
        return None
    trial = _Trial(table, plan)
    contested = [row.contested() for row in table.inadequate.values()]
    rows = zip(table.inadequate.values(), contested, strict=True)
    targets = sorted({number for row, cells in rows for number, each in row.reductions.items() if each & cells})
    shortest: list[int] | None = None
    last = _SENTENCES
    for attempt in range(_SENTENCES):
        sentence = trial.sentence(targets[attempt % len(targets)])
        if sentence is not None and (shortest is None or len(sentence) < len(shortest)) and not trial.accepts(sentence):
            last = min(last, attempt + _FOR_A_SHORTER)
            shortest = sentence
        if attempt >= last:
            break
    return shortest


class _Trial:
    def __init__(self, table: LRTable, plan: LRPlan) -> None:
        self._grammar = grammar = table.grammar
        self._plan = plan
        self._random = random.Random(0)
        self._budget = Budget(_MAX_STEPS, "the check that settling the conflicts loses no text")
        self._users = grammar.uses()
        self._nearest_user = {grammar.productions[0].lhs: (0, 0)}
        pending = [grammar.productions[0].lhs]
        for lhs in pending:
            for number in grammar.alternatives[lhs]:
                for place, symbol in enumerate(grammar.productions[number].rhs):
                    if symbol not in self._nearest_user:
                        self._nearest_user[symbol] = number, place
                        pending.append(symbol)
        self._shortest = Shortest(table.automaton.items)
        self._spelt: dict[int, list[int]] = {}

    def sentence(self, production: int) -> list[int] | None:
        """One that uses a production, unless it came out too long or with text after its end."""
        grammar, chance = self._grammar, self._random
        symbols, lhs = list(grammar.productions[production].rhs), grammar.productions[production].lhs
        detours = chance.randrange(8)
        while lhs != grammar.productions[0].lhs:
            number, place = chance.choice(self._users[lhs]) if detours > 0 else self._nearest_user[lhs]
            user = grammar.productions[number]
            self._budget.spend(1 + len(symbols) // COPIES_PER_STEP)
            symbols, lhs, detours = [*user.rhs[:place], *symbols, *user.rhs[place + 1 :]], user.lhs, detours - 1
        for _ in range(chance.randrange(_MAX_FREE_CHOICES)):
            self._budget.spend(len(symbols) // TURNS_PER_STEP)
            if open_places := [place for place, symbol in enumerate(symbols) if not grammar.is_terminal(symbol)]:
                place = chance.choice(open_places)
                symbols[place : place + 1] = grammar.productions[
                    chance.choice(grammar.alternatives[symbols[place]])
                ].rhs
        if sum(self._shortest.length[symbol] for symbol in symbols) > _MAX_LENGTH:
            return None
        tokens = [token for symbol in symbols for token in self._shortest_text(symbol)]
        while tokens and tokens[-1] == END:
            tokens.pop()
        return None if END in tokens else tokens

    def _shortest_text(self, symbol: int) -> list[int]:
        if symbol not in self._spelt:
            self._spelt[symbol] = list(self._shortest.filled_in(Derivation(symbol)).leaves()[0])
        return self._spelt[symbol]

    def accepts(self, tokens: Sequence[int]) -> bool:
        plan, productions = self._plan, self._grammar.productions
        stack, position = [0], 0
        accepting = plan.transitions[0][self._grammar.start]
        # Settled conflicts can leave a cycle of reductions.
        for turn in range((len(tokens) + 4) * (len(plan.kernels) + 4)):
            if not turn % TURNS_PER_STEP:
                self._budget.spend(1)
            state, token = stack[-1], tokens[position] if position < len(tokens) else END
            if token == END and stack[1:] == [accepting]:
                return True
            if plan.shifts[state] >> token & 1:
                stack.append(plan.transitions[state][token])
                position += 1
                continue
            number = next((each for each, ahead in plan.reductions[state].items() if ahead >> token & 1), None)
            if number is None:
                return False
            del stack[len(stack) - len(productions[number].rhs) :]
            stack.append(plan.transitions[stack[-1]][productions[number].lhs])
        return False
