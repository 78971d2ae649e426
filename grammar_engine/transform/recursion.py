"""Removal of left recursion by the textbook's substitutions.

The textbook assumes that nothing is empty and that no rule derives just itself. Where that would matter, we first
split each rule of the cycle into the empty string and its *solid* rest, which always reads a token. Where the
substitutions multiply, the cycle gets a left-corner transform instead, whose size is quadratic.
"""

from collections import Counter
from collections.abc import Iterable

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import cycles
from grammar_engine.grammar.sets import nullable_symbols, productive_symbols
from grammar_engine.transform.draft import Body, DeclinedError, Draft, marks_of, symbols_of
from grammar_engine.transform.tidying import tidy

_MAX_NEW_PARTS = 200_000
_MAX_GROWTH = 8


def without_left_recursion(grammar: FlatGrammar, only: str | None = None) -> Draft:
    """In all rules, or in one and those on a cycle with it. Raises DeclinedError."""
    removal = _Removal(grammar)
    productive = productive_symbols(grammar)
    draft = removal.draft
    while found := [each for each in removal.cycles() if only is None or removal.concerns(each, only)]:
        for members in found:
            for symbol in members:
                if symbol < grammar.symbol_count and not productive[symbol]:
                    raise DeclinedError(draft.rule_name(symbol), "it matches no text, as its recursion never stops")
            removal.remove(sorted(members))
        removal.drop_dead_ends()
    tidy(draft)
    return draft


class _Removal:
    def __init__(self, grammar: FlatGrammar) -> None:
        self.draft = Draft(grammar)
        self.rules = self.draft.rules
        self.nullable = {symbol for symbol, can_vanish in enumerate(nullable_symbols(grammar)) if can_vanish}
        self.solids: dict[int, int] = {}
        self.undefined_solids: list[int] = []
        self.room = _MAX_NEW_PARTS
        self.room_for_solids = _MAX_NEW_PARTS
        self.leads: dict[int, set[int]] = {}
        """For each symbol, the rules that have had a body that starts with it."""
        self.used_further_in: set[int] = set()
        self.note_uses(self.rules)

    def note_uses(self, symbols: Iterable[int]) -> None:
        for symbol in symbols:
            for body in filter(None, self.rules[symbol]):
                self.leads.setdefault(body[0], set()).add(symbol)
                self.used_further_in.update(body[1:])

    def cycles(self) -> list[list[int]]:
        edges: list[list[int]] = [[] for _ in range(max(self.rules) + 1)]
        used = self.draft.reached_from(symbol for symbol in self.rules if not self.is_part(symbol))
        for symbol in used:
            edges[symbol] = [corner for body in self.rules[symbol] for corner in self.corners(body)]
        return cycles(edges)

    def is_part(self, symbol: int) -> bool:
        return symbol in self.draft.fresh or self.draft.source.is_helper(symbol)

    def concerns(self, members: list[int], rule: str) -> bool:
        return any(symbol in self.draft.fresh or self.draft.rule_name(symbol) == rule for symbol in members)

    def corners(self, body: Body) -> Body:
        symbols = symbols_of(body)
        end = next((index for index, symbol in enumerate(symbols) if symbol not in self.nullable), len(symbols))
        return symbols[: end + 1]

    def remove(self, members: list[int]) -> None:
        cycle = set(members)
        bodies = [body for symbol in members for body in self.counted(symbol, self.rules[symbol])]
        if any(cycle.intersection(self.corners(body)[body[0] >= 0 :]) for body in bodies if body):
            members = self.made_solid(members)
        # The recursion gathers in the last. That should be a rule of the author's, and the one most led back to.
        entries = Counter(body[0] for symbol in members for body in self.rules[symbol] if body)
        members.sort(key=lambda symbol: (not self.is_part(symbol), entries[symbol]))
        new = self.by_substitution(members) or self.by_left_corners(members)
        for symbol in members:
            self.define(symbol, new[symbol])
        self.define_solids()

    def by_substitution(self, members: list[int]) -> dict[int, list[Body]] | None:
        room = _MAX_GROWTH * sum(len(body) + 1 for symbol in members for body in self.rules[symbol])
        new: dict[int, list[Body]] = {}
        for symbol in members:
            pending, bodies = self.rules[symbol][::-1], []
            while pending:
                body = pending.pop()
                if (room := room - len(body) - 1) < 0:
                    return None
                if body and body[0] in new:
                    pending += [start + body[1:] for start in reversed(new[body[0]])]
                else:
                    bodies.append(body)
            new[symbol] = self.without_direct_recursion(symbol, self.counted(symbol, list(dict.fromkeys(bodies))))
        return new

    def by_left_corners(self, members: list[int]) -> dict[int, list[Body]]:
        """For each rule A and each X on its cycle, a new symbol matches what is left of an A after an X."""
        cycle = set(members)
        used = (each for each in members if each in self.used_further_in or self.leads.get(each, set()) - cycle)
        goals = list(used) or members[-1:]
        new = {symbol: self.rules[symbol] for symbol in members}
        for goal in goals:
            after = {corner: self.draft.new_symbol(goal) for corner in members}
            new[goal] = []
            for symbol in members:
                for body in self.counted(goal, self.rules[symbol]):
                    if body and body[0] in cycle:
                        self.rules[after[body[0]]].append((*body[1:], after[symbol]))
                    else:
                        new[goal].append((*body, after[symbol]))
            self.rules[after[goal]].append(())
            self.note_nullable(after.values())
            self.note_uses(after.values())
        return new

    def note_nullable(self, symbols: Iterable[int]) -> None:
        """Of new symbols that have each other only at the ends of their bodies."""
        pending: list[int] = []
        users: dict[int, list[int]] = {}
        for symbol in symbols:
            for body in self.rules[symbol]:
                if not body:
                    pending.append(symbol)
                elif self.can_vanish(body[:-1]):
                    users.setdefault(body[-1], []).append(symbol)
        for symbol in pending:
            self.nullable.add(symbol)
            pending += users.pop(symbol, ())

    def can_vanish(self, body: Body) -> bool:
        return self.nullable.issuperset(symbols_of(body))

    def without_direct_recursion(self, symbol: int, bodies: list[Body]) -> list[Body]:
        """`A → A α | β` becomes `A → β A'` with `A' → α A' | ε`."""
        starts = [body for body in bodies if body[:1] != (symbol,)]
        rounds = []
        for rest in (body[1:] for body in bodies if body[:1] == (symbol,)):
            rounds += self.solid_bodies(symbol, [rest]) if self.can_vanish(rest) else [rest]
        if not rounds:
            return starts
        tail = self.draft.new_symbol(symbol)
        self.nullable.add(tail)
        self.rules[tail] = [*((*body, tail) for body in rounds), ()]
        self.note_uses([tail])
        return [(*body, tail) for body in starts]

    def made_solid(self, members: list[int]) -> list[int]:
        solids = [self.solid(symbol) for symbol in members]
        self.define_solids()
        for symbol, solid in zip(members, solids, strict=True):
            if symbol == solid:
                self.define(symbol, self.solid_bodies(symbol, self.rules[symbol]))
            else:
                self.define(symbol, [(solid,), ()])
        self.define_solids()
        return solids

    def solid(self, symbol: int) -> int:
        if symbol in self.nullable and symbol not in self.solids:
            self.solids[symbol] = self.draft.new_symbol(symbol)
            self.undefined_solids.append(symbol)
        return self.solids.get(symbol, symbol)

    def define_solids(self) -> None:
        while self.undefined_solids:
            symbol = self.undefined_solids.pop()
            self.define(self.solids[symbol], self.solid_bodies(symbol, self.rules[symbol]))

    def solid_bodies(self, symbol: int, bodies: list[Body]) -> list[Body]:
        """One for each symbol that can read the first token. They are counted as they come, as a long body has many."""
        found = []
        for body in bodies:
            self.draft.lost.update(marks_of(body))
            symbols = symbols_of(body)
            for index, corner in enumerate(self.corners(body)):
                found.append((self.solid(corner), *symbols[index + 1 :]))
                self.room_for_solids -= len(found[-1])
                self.check_room(symbol)
        return found

    def define(self, symbol: int, bodies: list[Body]) -> None:
        if bodies != self.rules[symbol]:
            self.rules[symbol] = self.counted(symbol, list(dict.fromkeys(bodies)))
            self.note_uses([symbol])
            if self.is_part(symbol):
                self.draft.fresh.setdefault(symbol, symbol)

    def counted(self, symbol: int, bodies: list[Body]) -> list[Body]:
        self.room -= sum(len(body) + 1 for body in bodies)
        self.check_room(symbol)
        return bodies

    def check_room(self, symbol: int) -> None:
        if min(self.room, self.room_for_solids) < 0:
            reason = f"without its left recursion the grammar would grow past the limit of {_MAX_NEW_PARTS:,} symbols"
            raise DeclinedError(self.draft.rule_name(symbol), reason)

    def drop_dead_ends(self) -> None:
        """A rule that matches only the empty string has no solid rest."""
        dead = set(self.draft.fresh)
        users: dict[int, list[tuple[int, Body]]] = {symbol: [] for symbol in dead}
        pending = [(symbol, body) for symbol in self.draft.fresh for body in self.rules[symbol]]
        for symbol, body in pending:
            if symbol in dead and (needed := next((part for part in body if part in dead), None)) is not None:
                users[needed].append((symbol, body))
            elif symbol in dead:
                dead.remove(symbol)
                pending += users[symbol]
        for symbol, bodies in self.rules.items():
            self.rules[symbol] = [body for body in bodies if dead.isdisjoint(body)]
