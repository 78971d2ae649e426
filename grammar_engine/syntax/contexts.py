"""Whole parser stacks as numbers: equal stacks have equal numbers."""

from typing import Final

from librt.vecs import append, vec
from mypy_extensions import i64

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.sets import SymbolSets, leading_symbols
from grammar_engine.syntax.stack import Stack

EMPTY_CONTEXT: Final = 0
REJECTED: Final = -1

# The high half of an entry of a parser's stack holds the context up to and including it, once that has been asked for.
CONTEXT_SHIFT: Final = 32
ENTRY: Final = (1 << 32) - 1

# A prime above any symbol or state. With a power of two, keys would share the low bits that a dict looks at first.
_STRIDE: Final = 16_777_259
_FEW_TOKENS: Final = 3
_MAX_NEEDED: Final = 200
_MAX_INSERTABLE: Final = 64


class Contexts:
    """Each kind of parser says what its stacks do with a token. Recovery and completion need nothing else."""

    def __init__(self, grammar: FlatGrammar, sets: SymbolSets) -> None:
        self._grammar = grammar
        self._follow = sets.follow
        self._starters: set[int] = set()
        self._soft_keywords: set[int] = set()
        self._preceding: dict[int, int] = {}
        self._insertable: dict[int, list[int]] = {}
        self.parents = vec[i64]([EMPTY_CONTEXT])
        self.tops = vec[i64]([-1])
        self._children = vec[i64]([EMPTY_CONTEXT])
        self._siblings = vec[i64]([EMPTY_CONTEXT])
        """The contexts on one parent are a chain, which takes a fraction of the room of a dict."""
        self._advances: dict[int, int] = {}
        self.floor: i64 = 0
        """For contexts that keep track of it: the lowest entry that was read since this was last set."""

    def forget(self) -> None:
        """All but the empty context. No node may have any other."""
        self.parents, self.tops = vec[i64]([EMPTY_CONTEXT]), vec[i64]([-1])
        self._children, self._siblings = vec[i64]([EMPTY_CONTEXT]), vec[i64]([EMPTY_CONTEXT])
        self.forget_answers()

    def forget_answers(self) -> None:
        self._advances.clear()

    def trim(self) -> None:
        """Called between searches, where what only a search needed may be dropped."""

    def count(self) -> int:
        return len(self.parents)

    def push(self, parent: i64, top: i64) -> i64:
        tops, siblings = self.tops, self._siblings
        context = self._children[parent]
        while context != EMPTY_CONTEXT and tops[context] != top:
            context = siblings[context]
        if context == EMPTY_CONTEXT:
            context = len(tops)
            self.parents, self.tops = append(self.parents, parent), append(tops, top)
            self._siblings = append(siblings, self._children[parent])
            self._children = append(self._children, EMPTY_CONTEXT)
            self._children[parent] = context
            self.added(parent, top)
        return context

    def advance(self, context: i64, terminal: i64) -> i64:
        """The context after a token, or REJECTED."""
        if terminal < 0:
            return REJECTED
        key = int(context * _STRIDE + terminal)
        after = self._advances.get(key)
        if after is None:
            after = self._advances[key] = int(self.step(context, terminal))
        return after

    def preceding(self, terminal: i64) -> int:
        """The set of terminals that can stand just before one, anywhere."""
        if terminal not in self._preceding:
            others = range(self._grammar.terminal_count if terminal >= 0 else 0)
            self._preceding[terminal] = sum(
                [1 << other for other in others if self._follow[other] >> int(terminal) & 1]
            )
        return self._preceding[terminal]

    def insertable(self, context: i64, among: int) -> list[int]:
        """Those of a set of terminals that a repair may insert, and maybe some that are then rejected."""
        terminals = self.possible(context) & among
        if terminals not in self._insertable:
            found = [each for each in members_of(terminals) if each != END and not self._grammar.is_error(each)]
            self._insertable[terminals] = found if len(found) <= _MAX_INSERTABLE else self._likeliest(found)
        return self._insertable[terminals]

    def _likeliest(self, terminals: list[int]) -> list[int]:
        """Where hundreds of keywords can be names, as in SQL, trying each would take seconds and find nothing new."""
        grammar = self._grammar
        if not self._soft_keywords:
            for numbers in grammar.alternatives:
                units = [grammar.productions[each].rhs for each in numbers if len(grammar.productions[each].rhs) == 1]
                self._soft_keywords.update([rhs[0] for rhs in units] if len(units) > _MAX_INSERTABLE else [END])
        words = {each for each in terminals if (grammar.literal(each) or "")[:1].isalpha()}
        ranked = sorted(terminals, key=lambda each: int(each in words) + int(each in self._soft_keywords))
        return sorted(ranked[:_MAX_INSERTABLE])

    def is_separator(self, terminal: i64) -> bool:
        return self._grammar.literal(terminal) in (",", ";")

    def separators(self, context: i64) -> list[int]:
        """Those that may fit, the comma first."""
        found = [each for each in self.insertable(context, -1) if self.is_separator(each)]
        return sorted(found, key=lambda each: self._grammar.literal(each) != ",")

    def starts_nothing(self, terminal: i64) -> bool:
        """As a closer does."""
        if not self._starters:
            productions = self._grammar.productions
            self._starters = {each.rhs[each.has_prefix] for each in productions if len(each.rhs) > each.has_prefix}
        return terminal > END and terminal not in self._starters

    def has_content(self, terminal: i64) -> bool:
        """Whether a token is a name, a number or the like."""
        return terminal > END and self._grammar.literal(terminal) is None

    def possible(self, context: i64) -> int:
        """The acceptable terminals, or more if that is quicker to say."""
        return self.acceptable(context)

    def steps_to_the_end(self, context: i64) -> list[tuple[list[int], int]]:
        """The symbols of each `supply` that would finish the text, and the context after it, as far as a limit."""
        steps: list[tuple[list[int], int]] = []
        while len(steps) < _MAX_NEEDED and (after := self.supply(context)) != REJECTED:
            steps.append((self.supplied_symbols(context), int(after)))
            context = after
        return steps

    def still_needed(self, context: i64) -> list[int]:
        """Of those symbols, the ones that cannot be empty."""
        return [symbols[-1] for symbols, _ in self.steps_to_the_end(context)]

    def added(self, parent: i64, top: i64) -> None:
        """Called once for each new context."""

    def initial(self) -> i64:
        """The context at the start of a sentence."""
        raise NotImplementedError

    def step(self, context: i64, terminal: i64) -> i64:
        raise NotImplementedError

    def acceptable(self, context: i64) -> int:
        """The set of terminals that can come next."""
        raise NotImplementedError

    def expected(self, context: i64) -> list[int]:
        """The same, with rules in place of their first tokens where that is shorter."""
        raise NotImplementedError

    def supplied_symbols(self, context: i64) -> list[int]:
        """The symbols that `supply` lets vanish, and last the one that it supplies."""
        raise NotImplementedError

    def started(self, context: i64, terminal: i64) -> list[int]:
        """The productions that an acceptable terminal can be the first symbol of."""
        raise NotImplementedError

    def supply(self, context: i64) -> i64:
        """The context after the next symbol that the text must have; REJECTED if it could end here."""
        raise NotImplementedError


def context_of(entries: Stack, depth: i64, contexts: Contexts, first_marker: i64) -> i64:
    """Of the lowest `depth` entries. Those from `first_marker` up are no part of a context."""
    cells = entries.cells
    known = depth
    while known and not cells[known - 1] >> CONTEXT_SHIFT:
        known -= 1
    context: i64 = EMPTY_CONTEXT
    if known:
        context = cells[known - 1] >> CONTEXT_SHIFT
    for index in range(known, depth):
        if cells[index] < first_marker:
            context = contexts.push(context, cells[index])
        cells[index] |= context << CONTEXT_SHIFT
    return context


def summarised(
    grammar: FlatGrammar, first: list[int], nullable: list[bool], wanted: list[int], acceptable: int
) -> list[int]:
    """Terminals and nameable rules that stand for the acceptable tokens that some symbols start with."""
    pending = wanted[::-1]
    expected: list[int] = []
    seen: set[int] = set()
    while pending:
        symbol = pending.pop()
        if symbol in seen or not first[symbol] & acceptable:
            continue
        seen.add(symbol)
        if grammar.is_terminal(symbol) or (first[symbol].bit_count() > _FEW_TOKENS and grammar.is_nameable(symbol)):
            expected.append(symbol)
            acceptable &= ~first[symbol]
            continue
        for number in reversed(grammar.alternatives[symbol]):
            pending.extend(leading_symbols(grammar.productions[number].rhs, nullable)[::-1])
    return expected
