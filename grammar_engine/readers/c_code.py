"""Embedded code in C, C++ or Java: its escapes, and where it ends, whatever its strings and comments hold."""

import re

_STRING = r'"(?:[^"\\\n]|\\\r?[\s\S])*"'
_CHARACTER = r"'(?:[^'\\\n]|\\\r?[\s\S])*'"
_COMMENT = r"/\*[\s\S]*?(?:\*/|\Z)|//(?:\\[ \t]*\r?\n|[^\r\n])*"
OPAQUE = f"{_STRING}|{_CHARACTER}|{_COMMENT}"
"""A regular expression for the parts of code in which brackets mean nothing."""

ESCAPE = r"\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|[\s\S])"

_ESCAPED = dict(zip("abfnrtv", "\a\b\f\n\r\t\v", strict=True))
# Without groups, each alternative starts with a plain character, which the matcher can scan for.
_BRACES = re.compile(rf"{OPAQUE}|<<|\{{|<%|\}}|%>")
_DEPTH_CHANGES = {"{": 1, "<%": 1, "}": -1, "%>": -1}
_WORD = re.compile(rf"{OPAQUE}|(\w+)")
_WORD_OR_BRACE = re.compile(rf"{OPAQUE}|%[{{}}]|(\w+)|[{{}}]")
_PROLOGUE_END = re.compile(rf"{OPAQUE}|%\}}")
# Each one costs a search to the end of the file.
_MAX_UNCLOSED = 10


def unescaped(text: str) -> str:
    def meaning(escape: re.Match[str]) -> str:
        kind, digits = escape[0][1], escape[0][2:]
        if kind in "01234567":
            return chr(int(kind + digits, 8))
        return chr(min(int(digits, 16), 0x10FFFF)) if digits else _ESCAPED.get(kind, kind)

    return re.sub(ESCAPE, meaning, text)


def words_in(code: str) -> set[str]:
    """Outside strings and comments."""
    return set(_WORD.findall(code)) - {""}


def end_of_braces(text: str, start: int) -> int | None:
    """After the brace that closes the one at `start`."""
    depth = 0
    for match in _BRACES.finditer(text, start):
        depth += _DEPTH_CHANGES.get(match[0], 0)
        if depth <= 0 and match[0] == "}":
            return match.end()
    return None


def end_of_prologue(text: str, start: int) -> int | None:
    """After the next `%}`."""
    return next((match.end() for match in _PROLOGUE_END.finditer(text, start) if match[0] == "%}"), None)


def end_of_unclosed(text: str, start: int, next_statement: re.Pattern[str], count: int) -> int:
    """Where the next statement seems to start. `count` is how many blocks of the text were never closed so far."""
    resumption = next_statement.search(text, start) if count < _MAX_UNCLOSED else None
    return resumption.start() if resumption else len(text)


def words_of_parser(text: str) -> set[str]:
    """Those in the code of a grammar that may run during a parse, which a function that starts one does not."""
    words, block, depth = set[str](), set[str](), 0
    for match in _WORD_OR_BRACE.finditer(text):
        depth = max(0, depth + (match[0] == "{") - (match[0] == "}"))
        if depth and match[1]:
            block.add(match[1])
        elif not depth and block:
            words |= set() if any(word.endswith("parse") for word in block) else block
            block = set()
    return words
