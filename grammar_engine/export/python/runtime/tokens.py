"""What all scanners share."""

from __future__ import annotations

import re
from collections.abc import Set
from typing import NamedTuple, Protocol

END = "$end"
NO_TOKEN = "$none"  # The kind of text that no pattern matches.


class Token(NamedTuple):
    kind: str
    start: int
    end: int


class TokenSource(Protocol):
    text: str

    def next_token(self, then: Set[str] | None) -> Token:
        """Some tokens are *contested*: their text could be another's. `then` names those that may come next."""


def compiled(pattern: str, flags: str) -> re.Pattern[str]:
    return re.compile(f"(?{flags}:{pattern})" if flags else pattern)


def syntax_error(text: str, offset: int, message: str) -> SyntaxError:
    line_start = text.rfind("\n", 0, offset) + 1
    line, column = text.count("\n", 0, offset) + 1, offset - line_start + 1
    place = (None, line, column, text[line_start:].partition("\n")[0])
    return SyntaxError(f"line {line}, column {column}: {message}", place)
