"""The tokens around a place in a document."""

from typing import final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import ERROR, NO_NODE, SCANNED, Tree
from grammar_engine.syntax.words import visible_end


@final
class Word:
    """A token that has text, or the end of the text."""

    def __init__(self, terminal: int, spelling: str, gap: str, start: int, end: int, is_repaired: bool) -> None:
        self.terminal = terminal
        self.spelling = spelling
        self.gap = gap
        """The ignored text before it."""
        self.start = start
        self.end = end
        """Where the scanner goes on. That is past the spelling if the token took the CR of a CRLF."""
        self.is_repaired = is_repaired
        """Whether the parser skipped it, or supplied something before it."""

    @property
    def position(self) -> int:
        return self.start - len(self.gap)

    @property
    def spelling_end(self) -> int:
        return self.start + len(self.spelling)

    @property
    def starts_line(self) -> bool:
        return "\n" in self.gap or "\r" in self.gap


def words_between(tree: Tree, text: Text, start: i64, end: i64) -> list[Word]:
    """Those that touch a stretch."""
    words: list[Word] = []
    pending = [int(tree.root)]
    offset: i64 = 0
    is_repaired = False
    while pending and offset <= end:
        node: i64 = pending.pop()
        if tree.thread(node) != NO_NODE:
            pending.append(tree.thread(node))
        stop = offset + tree.width(node)
        if stop >= start and not tree.is_leaf(node):
            if tree.first_child(node) != NO_NODE:
                pending.append(tree.first_child(node))
            continue
        is_repaired = stop >= start and (is_repaired or tree.has(node, ERROR))
        if stop >= start and tree.has(node, SCANNED):
            text_start = offset + tree.padding(node)
            if text_start < stop or tree.symbol(node) == END:
                gap, spelling = text.slice(offset, text_start), text.slice(text_start, stop)
                if spelling.endswith("\r"):
                    spelling = text.slice(text_start, visible_end(tree, text, stop))
                words.append(Word(tree.symbol(node), spelling, gap, text_start, stop, is_repaired))
                is_repaired = False
        offset = stop
    return words
