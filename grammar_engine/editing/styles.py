"""How each token of a source file is coloured, from its terminal, its text and its role as a name."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from operator import attrgetter
from typing import Final, cast, final, get_args

from librt.vecs import append, vec
from mypy_extensions import i32, i64

from grammar_engine.editing.excerpt import Excerpt
from grammar_engine.editing.names.scopes import LABELS, MEMBERS, NameUse
from grammar_engine.edits.answers import Highlight, Style
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.integers import to_i32
from grammar_engine.syntax.view import Node

STYLES: tuple[Style, ...] = get_args(Style)
_CODES: Final = {style: 2 * index for index, style in enumerate(STYLES)}
_COMMENT: Final = _CODES["comment"]
_NUMBER: Final = _CODES["number"]
# In place of a code.
_PLAIN: Final = -1
_BY_ITS_TEXT: Final = -2
_OFFSET: Final = attrgetter("offset")

_BY_NAME: dict[Style, re.Pattern[str]] = {
    "comment": re.compile(r"COMMENT|NEWLINE|(^|_)NL$"),
    "regexp": re.compile(r"REGEX"),
    "string": re.compile(r"STRING|(^|_)(STR|CHAR|CHARACTER|QUOTED)(_|$)"),
    "keyword": re.compile(r"KEYWORD|(^|_)(KW|BOOL|BOOLEAN|TRUE|FALSE|NULL|NIL)(_|$)"),
}
_BY_TEXT: Final = re.compile(
    r"(?P<number>[+-]?\.?\d)|(?P<string>\w{0,2}['\"`])|(?P<variable>[$@]?[^\W\d])|(?P<operator>[^\w\s]+\Z)"
)
_BY_KIND: Final[dict[str, Style]] = {
    "module": "namespace",
    "class": "type",
    "type": "type",
    "function": "function",
    "method": "method",
    "parameter": "parameter",
    "constant": "enumMember",
}
_PUNCTUATION = "()[]{},;.:"


@final
class HighlightRun:
    """The highlights in a stretch of text: its own, or those of the runs that it is made of."""

    def __init__(self, length: int) -> None:
        self.length = length
        self.numbers = vec[i32]()
        """For each: its start and end in the stretch, and twice the index of its style, plus one for a definition."""
        self.inner: list[HighlightRun] = []
        self.encoded: object = None
        """Whatever a caller has made of it, which holds for as long as the run does."""

    def add(self, start: int, end: int, style: Style, is_definition: bool = False) -> None:
        self.add_code(start, end, _CODES[style] + int(is_definition))

    def add_code(self, start: i64, end: i64, code: i64) -> None:
        self.numbers = append(append(append(self.numbers, to_i32(start)), to_i32(end)), to_i32(code))

    def highlights(self, base: int) -> Iterator[Highlight]:
        for index in range(0, len(self.numbers), 3):
            start, end, code = int(self.numbers[index]), int(self.numbers[index + 1]), int(self.numbers[index + 2])
            yield Highlight(base + start, base + end, STYLES[code // 2], bool(code % 2))


@final
class Stylist:
    """Colours the tokens of one language."""

    def __init__(self, grammar: FlatGrammar) -> None:
        self._codes = vec[i64]([_code_of_terminal(grammar, number) for number in range(grammar.terminal_count)])

    def terminals_of(self, style: Style) -> set[int]:
        """Those that have a style whatever their text."""
        return {terminal for terminal in range(len(self._codes)) if self._codes[terminal] == _CODES[style]}

    def style_of(self, terminal: int, text: str) -> Style | None:
        """Of a token that is no comment, and has no role as a name."""
        code = self._codes[terminal]
        if code == _BY_ITS_TEXT:
            code = _code_of_text(text, 0, len(text))
        return None if code == _PLAIN else STYLES[code // 2]

    def style(self, leaves: list[Node], base: i64, end: i64, excerpt: Excerpt, mentions: list[NameUse]) -> HighlightRun:
        """The mentions are in order, and may begin before the leaves."""
        run, text = HighlightRun(end - base), excerpt.slice(base, end + 1)
        index: i64 = bisect_left(mentions, int(base), key=_OFFSET) if base else 0
        for leaf in leaves:
            start, stop = leaf.start - base, leaf.end - base
            code: i64 = _PLAIN
            while index < len(mentions) and mentions[index].offset < leaf.start:
                index += 1
            if leaf.kind == "comment":
                code = _COMMENT
            elif index < len(mentions) and mentions[index].offset == leaf.start:
                code = _code_of_name(mentions[index], _is_called(text, stop))
            elif leaf.number > END:
                code = self._codes[leaf.number]
            if code == _BY_ITS_TEXT:
                code = _code_of_text(text, start, stop)
            if code == _COMMENT:
                spelling = text[start:stop]
                start, stop = stop - len(spelling.lstrip()), start + len(spelling.rstrip())
            if code != _PLAIN and start < stop:
                run.add_code(start, stop, code)
        return run


def _code_of_terminal(grammar: FlatGrammar, number: int) -> int:
    terminal, literal = grammar.terminals[number], grammar.literal(number)
    if literal is not None:
        is_plain = not literal.strip() or literal in tuple(_PUNCTUATION)
        return _PLAIN if is_plain else _CODES["keyword" if re.search(r"\w", literal) else "operator"]
    name = "" if terminal.anonymous else (terminal.identifier or terminal.name).upper().rpartition(".")[2]
    return next((_CODES[style] for style, pattern in _BY_NAME.items() if pattern.search(name)), _BY_ITS_TEXT)


def _is_called(text: str, end: i64) -> bool:
    return end < len(text) and ord(text[end]) == ord("(")


def _code_of_text(text: str, start: i64, end: i64) -> i64:
    if start < end and ord("0") <= ord(text[start]) <= ord("9"):
        return _NUMBER
    match = _BY_TEXT.match(text, start, end)
    if match is None:
        return _PLAIN
    style = cast(Style, match.lastgroup)
    return _CODES["function" if style == "variable" and _is_called(text, end) else style]


def _code_of_name(mention: NameUse, is_called: bool) -> i64:
    kind, space = mention.kind, mention.key[0]
    style: Style = "function" if is_called else "variable"
    if kind is not None and kind in _BY_KIND and not mention.is_global:
        style = _BY_KIND[kind]
    elif space == MEMBERS:
        style = "method" if is_called else "property"
    elif space == LABELS:
        style = "decorator"
    return _CODES[style] + int(mention.extent[0] != mention.extent[1])
