"""Small pieces of the English in messages."""

import difflib
from collections.abc import Iterable, Sequence

_LONGEST_QUOTE = 60
LONGEST_LIST = 8


def printable(text: str) -> str:
    """Text with its control characters spelt out, so that it cannot steer a terminal."""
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
    by_folded = {candidate.casefold(): candidate for candidate in known if candidate != name}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=likeness)
    return by_folded[matches[0]] if matches else None


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """The end of a message about an unknown name; empty if no known one is near."""
    match = closest(name, known)
    return f"; did you mean {quoted(match)}?" if match else ""


def with_article(noun: str) -> str:
    if noun.endswith("s") and not noun.endswith(("ss", "us")):
        return noun
    return f"an {noun}" if noun[:1] in ("a", "e", "i", "o") or noun.startswith("un") else f"a {noun}"
