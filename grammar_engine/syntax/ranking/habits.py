"""How likely a row of tokens is, going by the rest of its file.

Counts of what followed the same few tokens are smoothed as by Witten and Bell, 1991: first by kinds, then by spellings.
"""

from math import log
from typing import Final, final

from grammar_engine.syntax.ranking.words import Word

Item = tuple[int, str]
"""A terminal and a spelling."""

LINE_BREAK: Final = -10
"""In place of a terminal. Its spelling says how the next line is indented beside the one before."""

_KINDS_BEFORE: Final = 4
_SPELLINGS_BEFORE: Final = 3
_NEARBY: Final = 60
"""Tokens on each side. A name is likelier near its other uses."""
_NEARBY_SHARE: Final = 0.5
_DOUBT: Final = 2.0


def items_of(words: list[Word]) -> list[list[Item]]:
    """For each word: itself, after a line break if it has one."""
    rows: list[list[Item]] = []
    margin = 0
    for word in words:
        rows.append([(word.terminal, word.spelling)])
        if word.starts_line:
            previous, margin = margin, len(word.gap) - max(word.gap.rfind("\n"), word.gap.rfind("\r"))
            rows[-1].insert(0, (LINE_BREAK, ">" if margin > previous else "<" if margin < previous else "="))
    return rows


@final
class _Followers:
    """What came after each row of up to so many keys. It counts only for the rows that are asked about."""

    def __init__(self, keys: list[object], left_out: range) -> None:
        self._keys = keys
        self._places: dict[tuple[object, ...], list[int]] = {(): [at for at in range(len(keys)) if at not in left_out]}
        self._splits: set[tuple[object, ...]] = set()
        self._counts: dict[tuple[object, ...], dict[object, int]] = {}

    def places(self, before: tuple[object, ...]) -> list[int]:
        if before and before[1:] not in self._splits:
            self._splits.add(shorter := before[1:])
            by_key: dict[object, list[int]] = {}
            for at in self.places(shorter):
                if at >= len(before):
                    by_key.setdefault(self._keys[at - len(before)], []).append(at)
            for key, places in by_key.items():
                self._places[(key, *shorter)] = places
        return self._places.get(before, [])

    def counts(self, before: tuple[object, ...]) -> dict[object, int]:
        counts = self._counts.get(before)
        if counts is None:
            counts = self._counts[before] = {}
            for at in self.places(before):
                counts[self._keys[at]] = counts.get(self._keys[at], 0) + 1
        return counts

    def chance(self, before: tuple[object, ...], key: object, shortest: int, prior: float) -> float:
        for length in range(shortest, len(before) + 1):
            row = before[len(before) - length :]
            counts = self.counts(row)
            if not counts:
                break
            weight = _DOUBT * len(counts)
            prior = (counts.get(key, 0) + weight * prior) / (len(self._places[row]) + weight)
        return prior


@final
class Habits:
    """Of some tokens, but for those around a mistake."""

    def __init__(self, items: list[Item], mistake: range, terminal_count: int) -> None:
        self._items = items
        self._terminal_count = terminal_count
        self._kinds = _Followers([_kind(item) for item in items], mistake)
        self._spellings = _Followers(list(items), mistake)
        self._nearby: dict[int, dict[str, int]] = {}
        for terminal, spelling in items[max(0, mistake.start - _NEARBY) : mistake.stop + _NEARBY]:
            counts = self._nearby.setdefault(terminal, {})
            counts[spelling] = counts.get(spelling, 0) + 1
        self._chances: dict[tuple[Item, ...], float] = {}

    def log_chance(self, items: list[Item], first: int) -> float:
        """Of the items from an index on, after those before it."""
        return sum(
            [
                self._log_chance_of_last(tuple(items[max(0, at - _KINDS_BEFORE) : at + 1]))
                for at in range(first, len(items))
            ]
        )

    def frequency(self, item: Item) -> float:
        return (self._spellings.counts(()).get(item, 0) + 0.5) / len(self._items)

    def guesses(self, terminal: int, before: Item | None, after: Item, count: int) -> list[str]:
        """Spellings that are near, or that stood beside the same neighbour elsewhere."""
        weights = {spelling: float(uses) for spelling, uses in self._nearby.get(terminal, {}).items()}
        following = self._spellings.places((before,)) if before else []
        preceding = [at - 2 for at in self._spellings.places((after,)) if at > 1]
        for places in (following, preceding):
            spellings = [self._items[at][1] for at in places if self._items[at][0] == terminal]
            for spelling in spellings:
                weights[spelling] = weights.get(spelling, 0.0) + count / len(spellings)
        return sorted(weights, key=lambda spelling: -weights[spelling])[:count]

    def _log_chance_of_last(self, row: tuple[Item, ...]) -> float:
        if row not in self._chances:
            item, kinds = row[-1], tuple([_kind(each) for each in row])
            by_kind = self._kinds.chance(kinds[:-1], kinds[-1], 0, 1 / self._terminal_count) * self._share_of_kind(item)
            by_spelling = self._spellings.chance(row[-1 - _SPELLINGS_BEFORE : -1], item, 1, by_kind)
            self._chances[row] = log((by_kind + by_spelling) / 2)
        return self._chances[row]

    def _share_of_kind(self, item: Item) -> float:
        """The chance of a spelling, given its kind."""
        if item[0] == LINE_BREAK:
            return 1.0
        uses, total = self._spellings.counts(()).get(item, 0), self._kinds.counts(()).get(item[0], 0)
        share = (uses + 0.5) / (total + 0.5)
        nearby = self._nearby.get(item[0])
        if uses == total or nearby is None:
            return share
        return (1 - _NEARBY_SHARE) * share + _NEARBY_SHARE * nearby.get(item[1], 0) / sum(nearby.values())


def _kind(item: Item) -> object:
    return item if item[0] == LINE_BREAK else item[0]
