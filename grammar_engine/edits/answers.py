"""What an editor is told about a file, be it a grammar or a text in its language. Offsets count code points."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grammar_engine.grammar.diagnostics import Span

Style = Literal[
    "comment",
    "keyword",
    "string",
    "number",
    "regexp",
    "operator",
    "macro",
    "namespace",
    "type",
    "function",
    "method",
    "parameter",
    "variable",
    "property",
    "enumMember",
    "decorator",
]
"""The names are those of LSP, which colour themes know."""

Kind = Literal[
    "module", "class", "type", "function", "method", "parameter", "variable", "constant", "field", "key", "label"
]


class Highlight(NamedTuple):
    """It may run over several lines."""

    start: int
    end: int
    style: Style
    is_definition: bool = False


class Fold(NamedTuple):
    """It starts on the line that stays in view, and ends on the last line to hide."""

    start: int
    end: int
    is_comment: bool = False


@dataclass(slots=True)
class OutlineItem:
    name: str
    kind: Kind
    extent: tuple[int, int]
    name_extent: tuple[int, int]
    children: list["OutlineItem"] = field(default_factory=list)


class Occurrence(NamedTuple):
    span: Span
    is_definition: bool


class Edit(NamedTuple):
    span: Span
    text: str


class RenameError(Exception):
    """The message tells the user why nothing was renamed."""
