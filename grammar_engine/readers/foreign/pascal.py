"""The Pascal of Turbo Pascal, Delphi and Free Pascal, which shares `.pas` with ISO 7185."""

import re
from functools import lru_cache

from grammar_engine.readers.foreign.signs import Sign, blanked, hollowed

_DIALECT = "Turbo Pascal, Delphi or Free Pascal, not ISO Pascal"
_FLAGS = re.IGNORECASE | re.MULTILINE
_PART = re.compile(
    r"(?P<comment>\{[^}]*+\}?|\(\*[\s\S]*?(?:\*\)|\Z))|(?P<line>//[^\n]*+)"
    r"|(?P<string>'(?:[^'\n]|'')*+')|(?P<unclosed>'[^\n]*+)|(?P<stray>\}|\*\))"
)
# ISO compilers have switches too, which they write as `(*$T-*)` or `{$l-}`.
_DIRECTIVE = re.compile(r"(?!\S{2,3}mode\s++iso)(?:(?:\{|\(\*)\$[a-z]\w++|\{\$(?-i:[A-Z]))", _FLAGS)
_NAME = r"[a-z_]\w*+"
_BUILT_IN_TYPE = "(?:integer|real|boolean|char|string|byte|word|longint|double|cardinal)"
_AFTER_OPERAND = r"(?:then|do|of|else|end|to|downto|div|mod|and|or|in|until)\b"
# None of these words is reserved in ISO Pascal, so each pattern has enough around it to rule out a plain name.
_PROOFS = [
    re.compile(pattern, _FLAGS)
    for pattern in (
        rf"\A\s*+(?P<sign>unit|library|package)\s++{_NAME}[\w\s.]*+[;']",
        rf"(?:\A|;)\s*+(?P<sign>uses)\s++{_NAME}\s*+(?:[,;.]|in\b)",
        r"(?:^|;|\b(?:begin|end|then|else|do|var|const|type))[ \t]*+(?P<sign>//)",
        rf"=\s*+(?:packed\s++)?(?P<sign>class|object|interface)(?:\s*+\(\s*+{_NAME}\s*+\))?\s++"
        rf"(?:(?:private|protected|public|published|procedure|function|constructor)\b|{_NAME}\s*+[:,])",
        rf"^[ \t]*+(?P<sign>constructor|destructor|resourcestring|threadvar)\s++{_NAME}\s*+[.;(=:]",
        rf"\b(?:procedure|function)\s++(?P<sign>{_NAME}\.{_NAME})\s*+[;(:]",
        r"\b(?P<sign>try)\s++(?!end\b|else\b|until\b)\w[\s\S]{0,500}?;\s*+(?:finally|except)\s++\w",
        r"(?::|(?<![:<>])=|\bof)\s*+(?P<sign>string\s*+\[\s*+\w++\s*+\])\s*+[;=]",
        rf"\b(?P<sign>const\s++{_NAME}\s*+:)\s*+(?:array\b|{_NAME}\s*+[=)])",
        rf":\s*+(?P<sign>{_BUILT_IN_TYPE}\s*+=)\s*+(?:[-\d'$#]|true\b|false\b)",
        rf"\(\s*+(?P<sign>const|out)\s++{_NAME}\s*+[:,]",
        r"[:=]\s*+(?P<sign>array\s++of)\b",
        rf"\b(?P<sign>for\s++{_NAME}\s++in)\s++(?:[\w.]++|\[[^\]\[\n]*+\])\s*+do\b",
        rf"[\w)\]][ \t]++(?P<sign>shl|shr|xor)[ \t]++(?!{_AFTER_OPERAND})[\w$]",
        r";[ \t]*+(?P<sign>overload|override|cdecl|stdcall|assembler)[ \t]*+;",
        r"\)[ \t]*+:[ \t]*+\w++;[ \t]*+(?P<sign>inline)[ \t]*+;",
        r"#\d++#\d++|'#\d++|#\d++'",
    )
]
# One of these could be a typo.
_HINT = re.compile(
    r"(?<![\w$])\$[0-9a-f]++\b|(?<!\w)#\d++|[-+*]=|(?<!')''(?!')|(?<=\w)\(\)|(?<=[=(,])[ \t]*+@[a-z]|//"
    r"|\b[a-z0-9]*+_\w++",
    _FLAGS,
)
_BLOCK_WORD = re.compile(r"\b(?:begin|case|record|end|then|else|otherwise(?=\s++\w))\b|;", _FLAGS)


@lru_cache(maxsize=8)
def sign_of_other_pascal(text: str) -> Sign | None:
    """The text must start outside comments and strings, and may end anywhere."""
    outline, directive = _outline(text)
    match = directive or next(filter(None, (proof.search(outline) for proof in _PROOFS)), None)
    match = match or _default_arm(outline) or _first_of_two_hints(outline)
    return Sign.at(_DIALECT, match) if match else None


def _outline(text: str) -> tuple[str, re.Match[str] | None]:
    """Without comments and strings, also those that have lost a quote or opening sign; and the first directive."""
    parts: list[str] = []
    directive = None
    offset = 0
    after_comment = after_line_break = 0
    """Places in `parts`."""
    for match in _PART.finditer(text):
        earlier_lines, line_break, this_line = text[offset : match.start()].rpartition("\n")
        parts += [earlier_lines + line_break, this_line]
        if line_break:
            after_line_break = len(parts) - 1
        kind, offset = match.lastgroup, match.end()
        if kind == "string":
            parts.append(hollowed(match[0]))
        elif kind == "line":
            parts.append("//" + blanked(match[0][2:]))
        else:
            parts.append(blanked(match[0]))
        if kind == "comment":
            directive = directive or _DIRECTIVE.match(text, match.start())
        elif kind in ("unclosed", "stray"):
            first = after_line_break if kind == "unclosed" else after_comment
            parts[first:] = map(blanked, parts[first:])
        if kind in ("comment", "stray"):
            after_comment = len(parts)
    return "".join(parts) + text[offset:], directive


def _default_arm(outline: str) -> re.Match[str] | None:
    """The `else` of a `case`. After an arm with an `if`, it may be the usual mistake of a `;` too many."""
    blocks: list[str] = []
    has_if: list[bool] = []
    """For each block, whether its latest statement has one."""
    previous = ""
    for match in _BLOCK_WORD.finditer(outline):
        word = match[0].lower()
        if word in ("begin", "case", "record"):
            blocks.append(word)
            has_if.append(False)
        elif blocks and word == "end":
            del blocks[-1], has_if[-1]
        elif blocks and word in ("else", "otherwise"):
            if blocks[-1] == "case" and previous == ";" and not has_if[-1]:
                return match
        elif blocks:
            has_if[-1] = word == "then" or (has_if[-1] and previous != ";")
        previous = word
    return None


def _first_of_two_hints(outline: str) -> re.Match[str] | None:
    hints = _HINT.finditer(outline)
    first = next(hints, None)
    return first if next(hints, None) else None
