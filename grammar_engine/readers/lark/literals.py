"""Strings, ranges and regular expressions, with Lark's reading of escapes."""

import re

from grammar_engine.grammar.patterns import Pattern, PatternError, parse_regex

_ESCAPE = re.compile(r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)", re.DOTALL)
_CHARACTERS = {"n": "\n", "f": "\f", "t": "\t", "r": "\r", '"': '"'}


def literal_pattern(source: str) -> Pattern:
    """The pattern of a string or regular expression, quotes and flags included. Raises PatternError."""
    body, _, flags = source[1:].rpartition(source[0])
    is_string = source[0] == '"'
    if not body:
        raise PatternError("a string cannot be empty")
    pattern = Pattern(_unescaped(body, is_string), is_string, "".join(sorted(set(flags))))
    if not is_string:
        parse_regex(pattern.regex)
    return pattern


def range_pattern(first: str, last: str) -> Pattern:
    if not first.endswith('"') or not last.endswith('"'):
        raise PatternError("a range takes no `i`; write a regular expression such as `/[a-z]/i`")
    low, high = literal_pattern(first).text, literal_pattern(last).text
    if len(low) != 1 or len(high) != 1:
        raise PatternError("each end of a range must be one character")
    if low > high:
        raise PatternError("this range is empty: its first character comes after its last")
    return Pattern(f"[{_in_class(low)}-{_in_class(high)}]", False)


def _in_class(char: str) -> str:
    return "\\" + char if char in "\\[]^-" else char


def _unescaped(body: str, is_string: bool) -> str:
    """Lark resolves character escapes before Python sees a regular expression, and keeps all others."""

    def resolve(match: re.Match[str]) -> str:
        escape = match[1]
        if escape[0] in "xuU":
            if len(escape) == 1 or int(escape[1:], 16) > 0x10FFFF:
                raise PatternError(f"`\\{escape}` is not a whole character escape")
            return chr(int(escape[1:], 16))
        if escape == "\\" and not is_string and body.startswith('"', match.end()):
            return "\\"  # Lark loses one of two backslashes before a quote, and grammars are tuned to that.
        return _CHARACTERS.get(escape, match[0])

    resolved = _ESCAPE.sub(resolve, body)
    return resolved.replace("\\\\", "\\") if is_string else resolved
