"""Where the symbol that an LL(1) parser wants meets an old subtree (G.-O. Lee, 2010).

The paper follows the first symbol of each production. We follow the symbol that takes the token, which
steps over a prefix that vanishes. That path can differ from token to token, so `d` keeps a distance
only if it is the same for all of them, and `dᵗ` answers otherwise.
"""

from collections import Counter
from dataclasses import dataclass
from itertools import islice, product

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.tables.ll.table import LLTable

# A pair that these limits leave out costs the parser one path down a subtree; the tree is the same.
_MAX_DISTANCE = 64
_MAX_PAIRS = 200_000

Spines = dict[int, dict[int, int]]
"""For each nonterminal that can start with a token: those on the way down to it, with their distances."""


@dataclass(frozen=True, slots=True)
class ReusePoints:
    distance: dict[tuple[int, int], int]
    """d: from a nonterminal down to one that it starts with."""
    meeting: dict[tuple[int, int, int], tuple[int, int]]
    """dᵗ: from two nonterminals down to the highest one that both start with, given the token."""


def find_reuse_points(grammar: FlatGrammar, table: LLTable) -> ReusePoints:
    spines = _spines(grammar, table)
    tokens_that_agree = Counter(
        (top, below, steps) for by_top in spines for top, spine in by_top.items() for below, steps in spine.items()
    )
    distance = {
        (top, below): steps
        for (top, below, steps), count in tokens_that_agree.items()
        if count == len(table.choices[below])
    }
    meeting = {}
    pairs = ((terminal, *pair) for terminal, by_top in enumerate(spines) for pair in product(by_top, repeat=2))
    for terminal, wanted, old in islice(pairs, _MAX_PAIRS):
        if (wanted, old) not in distance and (old, wanted) not in distance:
            expansions, descents = spines[terminal][wanted], spines[terminal][old]
            common = next((symbol for symbol in descents if symbol in expansions), None)
            if common is not None:
                meeting[wanted, old, terminal] = (expansions[common], descents[common])
    return ReusePoints(distance, meeting)


def _spines(grammar: FlatGrammar, table: LLTable) -> list[Spines]:
    spines: list[Spines] = [{} for _ in grammar.terminals]
    room = _MAX_PAIRS
    for top, choices in enumerate(table.choices):
        for terminal in choices:
            spine = spines[terminal][top] = {}
            symbol = top
            while symbol != terminal and len(spine) < (_MAX_DISTANCE if room > 0 else 1):
                spine[symbol] = len(spine)
                rhs = grammar.productions[table.choices[symbol][terminal]].rhs
                symbol = next(part for part in rhs if table.first[part] >> terminal & 1)
            room -= len(spine)
    return spines
