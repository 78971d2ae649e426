"""Sets of token strings of up to k tokens, as the bits of an int.

The strings of one length are numbered like numerals, so putting a prefix before a whole set is a shift.
A set holds every prefix of its members, and its lowest bits are the plain set of their first tokens.
"""

from typing import Final, final

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.items import COMPLETE, Items

MAX_STRINGS: Final = 2_000_000
MAX_BITS: Final = 1 << 33
MAX_STEPS: Final = 10_000_000
# Shifting a set of this many strings takes about as long as the rest of a step.
_STRINGS_PER_STEP: Final = 4096

Tokens = tuple[int, ...]


@final
class Strings:
    def __init__(self, terminal_count: int, k: int, first_tokens: int = -1) -> None:
        """Strings of the full length are kept only if they start with one of `first_tokens`, the contested ones."""
        self.k = k
        self._base = terminal_count
        self.single_tokens = (1 << terminal_count) - 1
        self._firsts = members_of(self.single_tokens & first_tokens if k > 1 else self.single_tokens)
        self._ranks = {token: rank for rank, token in enumerate(self._firsts)}
        self._sizes: list[int] = [int(terminal_count**length) for length in range(k)]
        self._sizes.append(len(self._firsts) * self._sizes[-1])
        self._offsets = [sum(self._sizes[1:length]) for length in range(k + 2)]
        self.count = self._offsets[-1]
        if self.count > MAX_STRINGS:
            raise LimitError(f"k = {k} passes the limit of {MAX_STRINGS:,} lookahead strings; use a smaller k")
        self.whole = ((1 << self._sizes[k]) - 1) << self._offsets[k]
        """The strings that cannot grow: those of k tokens, and those that end with the input."""
        for length in range(1, k):
            every_first = ((1 << self._sizes[length]) - 1) // self.single_tokens
            self.whole |= every_first << END << self._offsets[length]
        self._regions: dict[int, int] = {}
        self.steps = 0

    def spend(self, steps: int) -> None:
        self.steps += steps
        if self.steps > MAX_STEPS:
            advice = "use a smaller k" if self.k > 1 else "use the method `lalr`"
            raise LimitError(f"the lookaheads for k = {self.k} pass the limit of {MAX_STEPS:,} steps; {advice}")

    def spend_on_sets(self, set_count: int) -> None:
        self.spend(set_count * (1 + self.count // _STRINGS_PER_STEP))

    def check_room(self, set_count: int) -> None:
        if set_count * self.count > MAX_BITS:
            raise LimitError(f"k = {self.k} passes the limit of {MAX_BITS >> 33} GB of lookahead sets; use a smaller k")

    def matters(self, prefix: Tokens) -> bool:
        """Whether any string that we keep is a longer one with this prefix."""
        if not prefix:
            return True
        return prefix[-1] != END and (len(prefix) < self.k - 1 or (len(prefix) < self.k and prefix[0] in self._ranks))

    def prefixed(self, prefix: Tokens, strings: int) -> int:
        """Without the prefixes of the prefix itself."""
        return self._moved(prefix, strings, True)

    def after(self, prefix: Tokens, strings: int) -> int:
        """What can follow a prefix in a set."""
        return self._moved(prefix, strings, False)

    def starting_with(self, token: int) -> int:
        if token not in self._regions:
            self._regions[token] = 1 << token | self.prefixed((token,), -1)
        return self._regions[token]

    def tokens(self, bit: int) -> Tokens:
        length = 1
        while bit >= self._offsets[length + 1]:
            length += 1
        number = bit - self._offsets[length]
        first = number // self._sizes[length - 1]
        rest = [number // self._sizes[place] % self._base for place in range(length - 2, -1, -1)]
        return (self._firsts[first] if length == self.k else first, *rest)

    def _moved(self, prefix: Tokens, strings: int, adds_prefix: bool) -> int:
        """The strings of each length are one run of bits without the prefix, and another with it."""
        if not prefix:
            return strings
        result = 0
        for length in range(1, self.k - len(prefix) + 1):
            bare, longer = self._offsets[length], self._start(prefix, length)
            if longer >= 0:
                source, target = (bare, longer) if adds_prefix else (longer, bare)
                result |= (strings >> source & (1 << self._sizes[length]) - 1) << target
        return result

    def _start(self, prefix: Tokens, more: int) -> int:
        """The first bit of the strings that have so many more tokens after a prefix, or -1."""
        length = len(prefix) + more
        number = self._ranks.get(prefix[0], -1) if length == self.k else prefix[0]
        if number < 0:
            return -1
        for token in prefix[1:]:
            number = number * self._base + token
        return self._offsets[length] + number * self._sizes[more]


@final
class First:
    """FIRST_k of some symbols."""

    def __init__(self, starts: int, short: frozenset[Tokens]) -> None:
        self.starts = starts
        self.short = short
        """The strings that they derive whole, and that leave room for what follows."""

    def covers(self, other: "First") -> bool:
        return not other.starts & ~self.starts and other.short <= self.short

    def union(self, other: "First") -> "First":
        return First(self.starts | other.starts, self.short | other.short)


NOTHING: Final = First(0, frozenset())
EMPTY_STRING: Final = First(0, frozenset([()]))


@final
class FirstSets:
    def __init__(self, items: Items, strings: Strings) -> None:
        self.items = items
        self.strings = strings
        grammar = items.grammar
        strings.check_room(len(items.next_symbol))
        self.of_symbol = [NOTHING] * grammar.symbol_count
        for terminal in range(grammar.terminal_count):
            short: list[Tokens] = [(terminal,)] if strings.matters((terminal,)) else []
            self.of_symbol[terminal] = First(1 << terminal, frozenset(short))
        self.from_item = [EMPTY_STRING if symbol == COMPLETE else NOTHING for symbol in items.next_symbol]
        """Of the symbols after each item's dot."""
        self._solve(grammar)

    def concatenate(self, left: First, right: First) -> First:
        if not left.short:
            return left
        self.strings.spend(len(left.short) * len(right.short))
        joined = [prefix + rest for prefix in left.short for rest in right.short if len(prefix + rest) < self.strings.k]
        return First(
            self.before(left, right.starts), frozenset([each for each in joined if self.strings.matters(each)])
        )

    def before(self, first: First, following: int) -> int:
        """The strings that some symbols start when a set of strings follows them."""
        self.strings.spend_on_sets(len(first.short))
        result = first.starts
        for prefix in first.short:
            result |= self.strings.prefixed(prefix, following)
        return result

    def _solve(self, grammar: FlatGrammar) -> None:
        items = self.items
        users: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        for number, rhs in enumerate(items.rhs):
            for symbol in rhs:
                users[symbol].append(number)
        pending = list(range(len(items.rhs)))
        while pending:
            changed: set[int] = set()
            for number in reversed(pending):
                start, lhs = items.first_item[number], grammar.productions[number].lhs
                self.strings.spend(len(items.rhs[number]))
                for item in range(start + len(items.rhs[number]) - 1, start - 1, -1):
                    symbol_first = self.of_symbol[items.next_symbol[item]]
                    self.from_item[item] = self.concatenate(symbol_first, self.from_item[item + 1])
                if not self.of_symbol[lhs].covers(self.from_item[start]):
                    self.of_symbol[lhs] = self.of_symbol[lhs].union(self.from_item[start])
                    changed.add(lhs)
            pending = sorted({number for symbol in changed for number in users[symbol]})

    def follow(self) -> list[int]:
        """FOLLOW_k of each nonterminal."""
        items, grammar = self.items, self.items.grammar
        follow = [0] * grammar.symbol_count
        pending = {grammar.productions[0].lhs}
        visited: set[int] = set()
        while pending:
            lhs = pending.pop()
            visited.add(lhs)
            for item in items.before_nonterminals(lhs):
                symbol = items.next_symbol[item]
                wider = follow[symbol] | self.before(self.from_item[item + 1], follow[lhs])
                if wider != follow[symbol] or symbol not in visited:
                    follow[symbol] = wider
                    pending.add(symbol)
        return follow
