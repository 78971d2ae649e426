"""Finds the end of embedded code in C, C++ or Java, without being fooled by its strings and comments."""

import re

_STRING = r'"(?:[^"\\\n]|\\\r?[\s\S])*"'
_CHARACTER = r"'(?:[^'\\\n]|\\\r?[\s\S])*'"
_COMMENT = r"/\*[\s\S]*?(?:\*/|\Z)|//(?:\\[ \t]*\r?\n|[^\r\n])*"
OPAQUE = f"{_STRING}|{_CHARACTER}|{_COMMENT}"
"""A regular expression for the parts of code in which brackets mean nothing."""

_BRACES = re.compile(rf"{OPAQUE}|<<|(\{{|<%)|(\}})|(%>)")
_PROLOGUE_END = re.compile(rf"{OPAQUE}|(%\}})")


def end_of_braces(text: str, start: int) -> int | None:
    """After the brace that closes the one at `start`."""
    depth = 0
    for match in _BRACES.finditer(text, start):
        if match.lastindex:
            depth += 1 if match.lastindex == 1 else -1
            if depth <= 0 and match.lastindex == 2:
                return match.end()
    return None


def end_of_prologue(text: str, start: int) -> int | None:
    """After the next `%}`."""
    return next((match.end() for match in _PROLOGUE_END.finditer(text, start) if match.lastindex), None)
