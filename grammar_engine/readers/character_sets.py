"""Sets of characters as ranges, so that a complement or a difference is still one class for the DFA."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

LAST_CODE = 0x10FFFF


@dataclass(frozen=True, slots=True)
class CharacterSet:
    ranges: tuple[tuple[int, int], ...] = ()
    """Sorted and apart; both ends are included."""
    properties: tuple[str, ...] = ()
    """As `\\p{..}`."""
    is_negated: bool = False
    """Only with properties: ranges alone are complemented instead."""

    @staticmethod
    def of(ranges: Iterable[tuple[int, int]], properties: Iterable[str] = ()) -> "CharacterSet":
        merged: list[tuple[int, int]] = []
        for low, high in sorted(ranges):
            if merged and low <= merged[-1][1] + 1:
                merged[-1] = merged[-1][0], max(high, merged[-1][1])
            else:
                merged.append((low, high))
        return CharacterSet(tuple(merged), tuple(dict.fromkeys(properties)))

    @staticmethod
    def spelt(characters: str) -> "CharacterSet":
        return CharacterSet.of((ord(each), ord(each)) for each in characters)

    def complement(self) -> "CharacterSet":
        if self.properties:
            return CharacterSet(self.ranges, self.properties, not self.is_negated)
        lows, highs = [0, *(high + 1 for _, high in self.ranges)], [*(low - 1 for low, _ in self.ranges), LAST_CODE]
        return CharacterSet(tuple((low, high) for low, high in zip(lows, highs, strict=True) if low <= high))

    def without(self, other: "CharacterSet") -> "CharacterSet | None":
        """None if no single class can say it."""
        outside = union([self.complement(), other])
        return outside.complement() if outside else None

    def has(self, character: str) -> bool:
        """Going by the ranges alone."""
        return any(low <= ord(character) <= high for low, high in self.ranges) != self.is_negated

    @property
    def regex(self) -> str:
        if not self.ranges and not self.properties:
            return r"[^\s\S]"
        if self == ANY:
            return r"[\s\S]"
        # Under case folding, `[^a]` leaves out `A` too, which the ranges around `a` would not.
        is_inverted = not self.properties and self.ranges[-1][1] == LAST_CODE
        shown = self.complement() if is_inverted else self
        ranges = (escaped(chr(low)) + (f"-{escaped(chr(high))}" if low < high else "") for low, high in shown.ranges)
        return f"[{'^' if is_inverted or self.is_negated else ''}{''.join(ranges)}{''.join(self.properties)}]"


ANY = CharacterSet(((0, LAST_CODE),))
BLANKS = CharacterSet.spelt(" \t\r\n\f\v")
LINE_ENDS = CharacterSet.spelt("\r\n")


def union(sets: Iterable[CharacterSet | None]) -> CharacterSet | None:
    """None if one of them is, or if no single class can say it."""
    ranges: list[tuple[int, int]] = []
    properties: list[str] = []
    for each in sets:
        if each is None or each.is_negated:
            return None
        ranges += each.ranges
        properties += each.properties
    return CharacterSet.of(ranges, properties)


def escaped(text: str) -> str:
    """For a regular expression, inside or outside a class."""
    return "".join(re.escape(each) if each.isprintable() else ascii(each)[1:-1] for each in text)
