"""What indentation says about blocks: which opener lacks its closer, and whether a repair kept their nesting."""

import re
from typing import Final, final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.syntax.closers import BRACKETS, Closers
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import Placed, first_token, path_to_token
from grammar_engine.syntax.errors.runs import Run
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.recovery.search import RANKING_TOKENS
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import NO_NODE, RULE, SCANNED, TOKEN

_MAX_NODES: Final = 3000
_MAX_LINES: Final = 300
_LONGEST_INDENT: Final = 200
_FIRST_MARGIN: Final = re.compile(r"\n([ \t]*)\S")


def indentation(text: Text, offset: int) -> str:
    """Of the line that holds an offset."""
    start = text.line_start(text.line_of(offset))
    line = text.slice(start, start + _LONGEST_INDENT)
    return line[: len(line) - len(line.lstrip(" \t"))]


def starts_line(text: Text, offset: int) -> bool:
    return offset == text.line_start(text.line_of(offset)) + len(indentation(text, offset))


@final
class Blocks:
    def __init__(self, parser: Parser, grammar: FlatGrammar, closers: Closers) -> None:
        self._parser = parser
        self._tree = parser.tree
        self._grammar = grammar
        self._closers = closers

    def opener(self, closer: int, ancestors: list[Placed]) -> tuple[int, int] | None:
        """The offsets of the token that a missing symbol would close, given the nodes around it, innermost last."""
        found = self._opener_of(closer, ancestors)
        if found is None:
            return None
        block, opener = found
        for _ in range(_MAX_LINES):
            inner = self._closed_too_far_left(closer, block)
            if inner is None:
                break
            block, opener = inner
        return opener

    def goes_on_inside(self, opener: int, token: int, symbol: int) -> bool:
        """Whether a statement is indented into a block of an earlier line, which then lacks no closer before it."""
        text = self._parser.text
        is_statement = symbol > END and not self._parser.contexts.starts_nothing(symbol)
        is_word = text.slice(opener, opener + 1).isalpha()
        return is_statement and is_word and len(indentation(text, token)) > len(indentation(text, opener))

    def is_stray(self, opener: int, run: Run) -> bool:
        """Whether a run's closer is one too many: the opener's block, however long, goes on below it."""
        parser, text = self._parser, self._parser.text
        line = text.line_of(run.token_start)
        if run.is_skipped or not self._closers.is_closer(run.symbol) or line == text.line_of(opener):
            return False
        below = _FIRST_MARGIN.search(text.slice(text.line_end(line), text.line_end(line) + _LONGEST_INDENT))
        depth = len(indentation(text, opener))
        if below is None or min(len(below[1]), len(indentation(text, run.token_start))) <= depth:
            return False
        mode = parser.mode_after(parser.path_before(run.start))
        return parser.recovery.trial(run.context, run.token_end, mode, RANKING_TOKENS)[0] == RANKING_TOKENS

    def place_for(self, closer: int, opener: int, latest: int) -> int:
        """The end of the last token before the first line that is indented no deeper than the opener's."""
        contexts, text = self._parser.contexts, self._parser.text
        depth, first = len(indentation(text, opener)), text.line_of(opener) + 1
        for line in range(first, min(first + _MAX_LINES, text.line_of(latest) + 1)):
            offset = text.line_start(line) + len(indentation(text, text.line_start(line)))
            if offset - text.line_start(line) <= depth and offset < latest:
                _, context, token = self._line_start(line)
                closed = contexts.advance(context, closer) if context != REJECTED else REJECTED
                if closed != REJECTED and contexts.advance(closed, token) != REJECTED:
                    return int(path_to_token(self._tree, offset)[1])
        return latest

    def _line_start(self, line: int) -> tuple[int, int, int]:
        """Its indentation; and, if a token starts it, the context before that token and its terminal."""
        text, tree = self._parser.text, self._tree
        depth = len(indentation(text, text.line_start(line)))
        offset = text.line_start(line) + depth
        if offset < text.line_end(line):
            path, position = path_to_token(tree, offset)
            if position + tree.padding(path[-1]) == offset:
                return (
                    depth,
                    int(self._parser.context_after(self._parser.path_before(position))),
                    int(tree.symbol(path[-1])),
                )
        return depth, REJECTED, 0

    def _opener_of(self, closer: int, ancestors: list[Placed]) -> tuple[Placed, tuple[int, int]] | None:
        """A bracket's partner among its siblings, or the word that starts what a word ends."""
        tree, spelling = self._tree, self._spelling(closer)
        if spelling in BRACKETS and ancestors:
            for child, offset in self._children(ancestors[-1]):
                if tree.kind(child) == TOKEN and self._spelling(tree.symbol(child)) == BRACKETS[spelling]:
                    return ancestors[-1], self._text_of(child, offset)
        elif spelling and ancestors and tree.symbol(self._children(ancestors[-1])[-1][0]) == closer:
            for node, offset in ancestors[:-3:-1]:
                token = first_token(tree, node) if tree.has(node, SCANNED) and tree.kind(node) == RULE else NO_NODE
                if token != NO_NODE and self._closers.closes(closer, tree.symbol(token)):
                    return (node, offset), self._text_of(token, offset)
        return None

    def _closed_too_far_left(self, closer: int, block: Placed) -> tuple[Placed, tuple[int, int]] | None:
        """The first block directly inside another whose closer is indented less than its opener: it took another's."""
        tree, text = self._tree, self._parser.text
        pending = [[block, child] for child in self._children(block)[::-1]]
        for _ in range(_MAX_NODES):
            if not pending:
                break
            ancestors = pending.pop()
            node, offset = ancestors[-1]
            if tree.is_leaf(node) or not tree.width(node):
                continue
            children = self._children(ancestors[-1])
            last, last_offset = children[-1]
            found = (
                self._opener_of(closer, ancestors) if tree.kind(last) == TOKEN and tree.symbol(last) == closer else None
            )
            if found is None:
                pending.extend([[(node, offset), child] for child in children[::-1]])
                continue
            end = self._text_of(last, last_offset)[0]
            if starts_line(text, end) and len(indentation(text, end)) < len(indentation(text, found[1][0])):
                return (node, offset), found[1]
        return None

    def _children(self, parent: Placed) -> list[Placed]:
        tree = self._tree
        children: list[Placed] = []
        child, offset = int(tree.first_child(parent[0])), parent[1]
        while child != NO_NODE:
            children.append((child, offset))
            child, offset = int(tree.thread(child)), offset + int(tree.width(child))
        return children

    def _text_of(self, token: int, offset: int) -> tuple[int, int]:
        return offset + int(self._tree.padding(token)), offset + int(self._tree.width(token))

    def _spelling(self, symbol: int) -> str:
        return self._grammar.literal(symbol) or ""
