"""Formatting from the grammar alone: each line is indented by its place in the tree."""

import re
from collections.abc import Iterator
from itertools import zip_longest
from typing import NamedTuple

from grammar_engine.editing.formatting.lines import leaves_of
from grammar_engine.editing.formatting.margins import Margins, Style
from grammar_engine.editing.formatting.placing import Placer
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import ERROR, MAX_TEXT_LENGTH
from grammar_engine.syntax.view import Node, view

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
    if document.language.dfa.lexicon.layout:
        raise FormatError("indentation has a meaning in its language")
    text, root = document.text, view(document.parser.tree, document.language.grammar)
    placer = Placer(document.language, text)
    yield from placer.steps(root)
    changes = []
    for line, margin in Margins(placer.lines, placer.places, style).margins(start, end):
        if margin != text[line.start : line.head]:
            changes.append(Change(line.start, line.head, margin))
        yield None
    trims = [change for change in _trims(text, root) if start <= change.end and change.start <= end]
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
    for old, new in zip_longest(_contents(root, document.text), _contents(new_root, text)):
        if old != new:
            raise FormatError("its grammar does not ignore the white space that would change")
        yield


def _contents(root: Node, text: str) -> Iterator[tuple[str, str, str]]:
    """The tree in preorder. An ignored token may take in blanks beside a comment, so those do not count."""
    pending = [root]
    while pending:
        node = pending.pop()
        pending += node.children[::-1]
        spelling = "" if node.kind == "rule" else text[node.start : node.end]
        if node.kind != "comment" or (spelling := spelling.strip()):
            yield node.kind, node.name, spelling
