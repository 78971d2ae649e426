"""Formatting from the grammar alone: each line is indented by its place in the tree."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from grammar_engine.editing.delimiters import delimiters_of
from grammar_engine.editing.formatting.blocks import Blocks
from grammar_engine.editing.formatting.lines import leaves_of
from grammar_engine.editing.formatting.margins import Margins, Style
from grammar_engine.editing.formatting.placing import Placer
from grammar_engine.editing.formatting.sealed import sealed_breaks
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import ERROR, MAX_TEXT_LENGTH
from grammar_engine.syntax.view import Node, preorder, view

_TRAILING_BLANKS = re.compile(r"(?<![ \t])[ \t]++(?=[\r\n]|\Z)")
_STEPS_BETWEEN_PAUSES = 200


class Change(NamedTuple):
    """Puts white space in the place of other white space."""

    start: int
    end: int
    text: str


class FormatError(Exception):
    """The message says why a text is left as it is."""


class SyntaxInTheWayError(FormatError):
    """The text has a syntax error."""


def format_steps(
    document: Document, style: Style | None = None, start: int = 0, end: int = MAX_TEXT_LENGTH
) -> Iterator[Change | None]:
    """The changes to the lines of a range, in order, with None now and then, for a pause. Raises FormatError."""
    if document.parser.tree.has(document.parser.tree.root, ERROR):
        raise SyntaxInTheWayError("it has syntax errors")
    language, text = document.language, document.text
    root, layout = view(document.parser.tree, language.grammar), language.dfa.lexicon.layout
    sealed: set[int] = set()
    for offset in sealed_breaks(language.dfa, text, root):
        if offset is not None:
            sealed.add(offset)
        yield None
    if layout:
        blocks = Blocks(layout, text, delimiters_of(language).line_comment)
        yield from blocks.steps(root)
        margins = blocks.margins(style, start, end)
    else:
        placer = Placer(language, text, sealed)
        yield from placer.steps(root)
        found = Margins(placer.lines, placer.places, style).margins(start, end)
        margins = ((line.start, line.head, margin) for line, margin in found)
    changes = []
    for line_start, head, margin in margins:
        if margin != text[line_start:head]:
            changes.append(Change(line_start, head, margin))
        yield None
    trims = [each for each in _trims(text, root) if start <= each.end and each.start <= end and each.end not in sealed]
    changes = sorted(changes + trims)
    if changes:
        yield from _verifying(document, root, applied(text, changes))
    yield from changes


def applied(text: str, changes: list[Change]) -> str:
    pieces, offset = [], 0
    for change in changes:
        pieces += [text[offset : change.start], change.text]
        offset = change.end
    return "".join(pieces) + text[offset:]


def _trims(text: str, root: Node) -> Iterator[Change]:
    """Of the blanks at the ends of lines, outside tokens and comments."""
    offset = 0
    for start, end in [*((int(leaf.start), int(leaf.end)) for leaf in leaves_of(root)), (len(text), len(text))]:
        for found in _TRAILING_BLANKS.finditer(text, offset, start + 1) if start > offset else ():
            if found.end() <= start:
                yield Change(found.start(), found.end(), "")
        offset = max(offset, end)


def _verifying(document: Document, root: Node, text: str) -> Iterator[None]:
    if len(text) > MAX_TEXT_LENGTH:
        raise FormatError(f"it would be longer than the limit of {MAX_TEXT_LENGTH:,} characters")
    changed = Document(document.language, Text(text), is_parsed_later=True)
    yield from changed.parsing(_STEPS_BETWEEN_PAUSES)
    new_root = view(changed.parser.tree, document.language.grammar)
    layout, reached = document.language.dfa.lexicon.layout, 0
    newline = layout.newline if layout else None
    for old, new in zip_longest(_contents(root, document.text, newline), _contents(new_root, text, newline)):
        reached = old[0] if old else reached
        if old is None or new is None or old[1:] != new[1:]:
            line = document.source.line_of(reached) + 1
            raise FormatError(f"its grammar does not ignore the white space that would change near line {line}")
        yield


def _contents(root: Node, text: str, newline: int | None) -> Iterator[tuple[int, str, str, str]]:
    """The tree in preorder. Blanks beside a comment do not count, nor those from which the blocks were made."""
    for node in preorder(root):
        spelling = "" if node.kind == "rule" else text[node.start : node.end]
        if node.number == newline:
            spelling = "\n".join(map(str.strip, spelling.splitlines())).strip()
        if node.kind != "comment" or (spelling := spelling.strip()):
            yield int(node.start), node.kind, node.name, spelling
