"""Flex reads bytes and we read characters. This turns a row of sets of bytes into sets of characters.

A first byte takes the sets that follow it, if they can only continue a character. Otherwise it stands for all the
characters that start with it, and a byte that can only continue one stands for nothing.
"""

from collections.abc import Iterable, Iterator, Sequence

Bytes = frozenset[int]
CONTINUATION_BYTES = frozenset(range(0x80, 0xC0))
# The first bytes, how many follow, and the lowest character.
_FORMS = ((range(0xC2, 0xE0), 1, 0x80), (range(0xE0, 0xF0), 2, 0x800), (range(0xF0, 0xF5), 3, 0x10000))
_MAX_PREFIXES = 64


def regex_of(row: Sequence[Bytes]) -> str:
    regex = ""
    for index, members in enumerate(row):
        if members and members <= CONTINUATION_BYTES:
            continue
        following = []
        for later in row[index + 1 : index + 4]:
            if not later <= CONTINUATION_BYTES:
                break
            following.append(later)
        regex += _class(each for byte in sorted(members) for each in _ranges(byte, following))
    return regex or "(?:)"


def text_of(row: Sequence[Bytes]) -> str | None:
    """If it is one text."""
    try:
        return bytes(map(min, row)).decode() if all(len(members) == 1 for members in row) else None
    except UnicodeDecodeError:
        return None


def _ranges(byte: int, following: list[Bytes]) -> Iterator[tuple[int, int]]:
    if byte < 0x80:
        yield byte, byte
    for first_bytes, count, lowest in _FORMS:
        if byte in first_bytes:
            prefixes, rest = [byte & (0x3F >> count)], following[:count]
            while any(members != CONTINUATION_BYTES for members in rest) and len(prefixes) <= _MAX_PREFIXES:
                prefixes = [prefix << 6 | each & 0x3F for prefix in prefixes for each in sorted(rest[0])]
                rest, count = rest[1:], count - 1
            ranges = [(max(each << 6 * count, lowest), min((each + 1 << 6 * count) - 1, 0x10FFFF)) for each in prefixes]
            yield from ((low, high) for low, high in ranges if low <= high)


def _class(ranges: Iterable[tuple[int, int]]) -> str:
    joined: list[list[int]] = []
    for low, high in ranges:
        if joined and joined[-1][1] + 1 == low:
            joined[-1][1] = high
        else:
            joined.append([low, high])
    return "[" + ("".join(f"\\U{low:08x}-\\U{high:08x}" for low, high in joined) or r"^\s\S") + "]"
