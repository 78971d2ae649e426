"""BNF from a book, a web page or LaTeX source, as it would be typed."""

import html
import re
import unicodedata
from bisect import bisect_right
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Span

INVISIBLE = re.compile(r"[\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe0e\ufe0f\ufeff]+")

# The characters from U+F000 on are how Word's Symbol and Wingdings fonts arrive.
_LOOKALIKES = {
    " ": "\xa0\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u202f\u205f\u3000\uf020",
    "\n": "\x85\u2028\u2029",
    "|": "\u2223\u2502\u2503\uff5c\xa6\u01c0\u2758\u23d0\u23aa\uf07c\uf0bd\uf0ef",
    "'": "\u02b9\u02bc\u0374\xb4\uf0a2",
    "''": "\u2033\u02ba",
    "'''": "\u2034",
    "-": "\u2010\u2011\u2012\u2013\u2014\u2212\uf02d",
    "*": "\u2217\uf02a",
    "→": "\uf0ae\uf0e0\uf0e8",
    "::=": "\u2a74",
    "ε": "\uf065",
    "λ": "\uf06c",
    "•": "\uf0b7\uf0a7",
    "⟨": "\u2329\u3008",
    "⟩": "\u232a\u3009",
}
_TYPED = {character: typed for typed, characters in _LOOKALIKES.items() for character in characters}
_COMMANDS = {
    **dict.fromkeys(("to", "rightarrow", "longrightarrow", "Rightarrow", "Longrightarrow", "Coloneqq"), "→"),
    **dict.fromkeys(("mid", "vert", "textbar"), "|"),
    **dict.fromkeys(("epsilon", "varepsilon"), "ε"),
    **dict.fromkeys(("quad", "qquad", "left", "right", "nonumber"), " "),
    "lambda": "λ",
    "langle": "⟨",
    "rangle": "⟩",
    "prime": "'",
    "ast": "*",
}
_PASTED = (
    rf"(?P<invisible>{INVISIBLE.pattern})|(?P<lookalike>[{''.join(_TYPED)}])"
    r"|(?P<styled>[\U0001d400-\U0001d7ff\u210e\ufb00-\ufb06])|(?P<accented>\w[\u0300-\u036f]+)"
    r"|(?P<spaced_prime>(?<=\w) (?=\u2032))|(?P<entity>&(?:[lg]t|rarr|epsilon|nbsp|prime);)"
    r"|\\(?P<common>mid|(?:var)?epsilon)\b"
)
_LATEX = (
    r"\\(?:text|math)(?:bf|it|rm|sf|tt)?\{(?P<argument>[^{}\\\n]{0,200})\}|(?P<subscript>_\{\w+\})"
    r"|(?P<prime>\^\\prime\b|\^\{\\prime\})|(?P<row_end>\\\\)|\\(?P<escaped>[{}$&#%_])"
    r"|(?P<layout>\\(?:begin|end)(?:\{[^{}\n]{0,40}\})+|\\[][(),;:! ]|[$&~])|\\(?P<command>[A-Za-z]+)"
)
_IN_PLAIN_TEXT = re.compile(_PASTED)
_IN_LATEX = re.compile(f"{_PASTED}|{_LATEX}")
_FIRST_ARROW = re.compile(
    r"^(?![ \t]*(?:#|//))[^\n]*?(?:(?P<latex>\\(?:to|(?i:(?:long)?rightarrow)|Coloneqq)\b|&[ \t]*::=)|->|→|::=|\s:\s)",
    re.MULTILINE,
)


class _Change(NamedTuple):
    start: int
    end: int
    saved_start: int
    saved_end: int


class TypedText:
    """The text that the BNF reader reads, and the way back to places in the file."""

    def __init__(self, path: str, saved: str) -> None:
        self._path = path
        first_arrow = _FIRST_ARROW.search(saved)
        self.is_latex = bool(first_arrow and first_arrow["latex"])
        self._changes = [_Change(0, 0, 0, 0)]
        parts = []
        for found in (_IN_LATEX if self.is_latex else _IN_PLAIN_TEXT).finditer(saved):
            last, typed = self._changes[-1], _typed(found)
            start = last.end + found.start() - last.saved_end
            parts += [saved[last.saved_end : found.start()], typed]
            self._changes.append(_Change(start, start + len(typed), *found.span()))
        self.text = "".join(parts) + saved[self._changes[-1].saved_end :]
        self._starts = [change.start for change in self._changes]

    def span(self, start: int, end: int) -> Span:
        """Of a stretch of the typed text that is not empty."""
        return Span(self._path, self._origin(start)[0], self._origin(end - 1)[1])

    def _origin(self, offset: int) -> tuple[int, int]:
        change = self._changes[bisect_right(self._starts, offset) - 1]
        if offset < change.end:
            return change.saved_start, change.saved_end
        saved = change.saved_end + offset - change.end
        return saved, saved + 1


def as_typed(text: str) -> str:
    return _IN_PLAIN_TEXT.sub(_typed, text)


def _typed(found: re.Match[str]) -> str:
    text = found[found.lastgroup or 0]
    match found.lastgroup:
        case "lookalike":
            return _TYPED[text]
        case "styled" | "accented":
            return unicodedata.normalize("NFKC", text)
        case "entity":
            return as_typed(html.unescape(text))
        case "common" | "command":
            return _COMMANDS.get(text, found[0])
        case "argument" | "escaped":
            return text
        case "subscript":
            return f"_{text[2:-1]}"
    return {"prime": "'", "row_end": "\n", "layout": " "}.get(found.lastgroup or "", "")
