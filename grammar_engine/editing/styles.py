"""How each token of a source file is coloured, from its terminal, its text and its role as a name."""

import re
from array import array
from collections.abc import Callable, Iterator
from typing import Final, cast, final, get_args

from grammar_engine.editing.names.scopes import LABELS, MEMBERS, NameUse
from grammar_engine.edits.answers import Highlight, Style
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.syntax.view import Node

STYLES: tuple[Style, ...] = get_args(Style)
_CODES: Final = {style: 2 * index for index, style in enumerate(STYLES)}

_BY_NAME: dict[Style, re.Pattern[str]] = {
    "comment": re.compile(r"COMMENT|NEWLINE|(^|_)NL$"),
    "regexp": re.compile(r"REGEX"),
    "string": re.compile(r"STRING|(^|_)(STR|CHAR|CHARACTER|QUOTED)(_|$)"),
    "keyword": re.compile(r"KEYWORD|(^|_)(KW|BOOL|BOOLEAN|TRUE|FALSE|NULL|NIL)(_|$)"),
}
_BY_TEXT = re.compile(
    r"(?P<number>[+-]?\.?\d)|(?P<string>\w{0,2}['\"`])|(?P<variable>[$@]?[^\W\d])|(?P<operator>[^\w\s]+\Z)"
)
_BY_KIND: dict[str, Style] = {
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
        self.numbers = array("i")
        """For each: its start and end in the stretch, and twice the index of its style, plus one for a definition."""
        self.inner: list[HighlightRun] = []
        self.encoded: object = None
        """Whatever a caller has made of it, which holds for as long as the run does."""

    def add(self, start: int, end: int, style: Style, is_definition: bool = False) -> None:
        self.numbers.fromlist([start, end, _CODES[style] + int(is_definition)])

    def highlights(self, base: int) -> Iterator[Highlight]:
        for index in range(0, len(self.numbers), 3):
            start, end, code = self.numbers[index : index + 3]
            yield Highlight(base + start, base + end, STYLES[code // 2], bool(code % 2))


@final
class Stylist:
    def __init__(self, grammar: FlatGrammar) -> None:
        self._fixed: dict[int, Style | None] = {}
        for number, terminal in enumerate(grammar.terminals):
            literal = grammar.literal(number)
            if literal is not None:
                is_plain = not literal.strip() or literal in tuple(_PUNCTUATION)
                self._fixed[number] = None if is_plain else "keyword" if re.search(r"\w", literal) else "operator"
            elif not terminal.anonymous:
                name = (terminal.identifier or terminal.name).upper().rpartition(".")[2]
                for style in (style for style, pattern in _BY_NAME.items() if pattern.search(name)):
                    self._fixed.setdefault(number, style)

    def style(
        self, leaves: list[Node], base: int, end: int, slicer: Callable[[int, int], str], mentions: dict[int, NameUse]
    ) -> HighlightRun:
        run, text = HighlightRun(end - base), slicer(base, end + 1)  # The next character tells a call.
        for leaf in leaves:
            self._add(run, base, leaf, text, mentions.get(leaf.start))
        return run

    def _add(self, run: HighlightRun, base: int, leaf: Node, text: str, mention: NameUse | None) -> None:
        start, end = int(leaf.start) - base, int(leaf.end) - base
        is_called = text[end : end + 1] == "("
        style: Style | None = None
        if leaf.kind == "comment":
            style = "comment"
        elif mention:
            style = _style_of_name(mention, is_called)
        elif leaf.number in self._fixed:
            style = self._fixed[leaf.number]
        elif leaf.number > END and (match := _BY_TEXT.match(text[start:end])):
            style = cast(Style, match.lastgroup)
            style = "function" if style == "variable" and is_called else style
        if style == "comment":
            spelling = text[start:end]
            start, end = end - len(spelling.lstrip()), start + len(spelling.rstrip())
        if style and start < end:
            run.add(start, end, style, bool(mention and mention.extent[0] != mention.extent[1]))


def _style_of_name(mention: NameUse, is_called: bool) -> Style:
    if mention.kind in _BY_KIND and not mention.is_global:
        return _BY_KIND[mention.kind]
    if mention.key[0] == MEMBERS:
        return "method" if is_called else "property"
    return "decorator" if mention.key[0] == LABELS else "function" if is_called else "variable"
