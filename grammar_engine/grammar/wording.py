"""Small pieces of the English in messages."""

import difflib
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import lru_cache

_LONGEST_QUOTE = 60
LONGEST_LIST = 8
# Comparing two names is slow, and a file can have thousands of unknown names as well as known ones.
_MAX_COMPARED = 300
_NEIGHBOURS = 12
_LONGEST_COMPARED = 200


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that it cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(text: str, longest: int = _LONGEST_QUOTE) -> str:
    if len(text) > longest:
        text = text[: longest - 1] + "…"
    return f"`{printable(text)}`"


def listed(words: Sequence[str], conjunction: str = "or") -> str:
    if len(words) > LONGEST_LIST:
        kept = LONGEST_LIST - 1
        words = [*words[:kept], f"{len(words) - kept} more"]
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {conjunction} {words[-1]}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")


def closest(name: str, known: Iterable[str], likeness: float = 0.7) -> str | None:
    if len(name) > _LONGEST_COMPARED:
        return None
    matcher, best = difflib.SequenceMatcher(b=name.casefold()), (likeness, "", "")
    for candidate in _candidates(name, tuple(known)):
        matcher.set_seq1(folded := candidate.casefold())
        # The first two are cheap upper bounds of the third.
        if candidate != name and matcher.real_quick_ratio() >= best[0] and matcher.quick_ratio() >= best[0]:
            best = max(best, (matcher.ratio(), folded, candidate))
    return best[2] or None


def _candidates(name: str, known: tuple[str, ...]) -> Sequence[str]:
    """Of very many names, those that start or end most like it: a slip leaves one end or the other intact."""
    if len(known) <= _MAX_COMPARED:
        return known
    near: list[str] = []
    for direction, row in zip((1, -1), _alphabetical(known), strict=True):
        place = bisect_left(row, (name.casefold()[::direction], ""))
        near += [candidate for _, candidate in row[max(0, place - _NEIGHBOURS) : place + _NEIGHBOURS]]
    return near


@lru_cache(maxsize=2)
def _alphabetical(names: tuple[str, ...]) -> list[list[tuple[str, str]]]:
    """Read forwards, and read backwards."""
    return [sorted((name.casefold()[::direction], name) for name in names) for direction in (1, -1)]


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name; empty if no known one is near."""
    match = closest(name, known)
    return f"; did you mean {quoted(match)}?" if match else ""


def with_article(noun: str) -> str:
    if noun.endswith("s") and not noun.endswith(("ss", "us")):
        return noun
    return f"an {noun}" if noun[:1] in ("a", "e", "i", "o") or noun.startswith("un") else f"a {noun}"
