"""The syntax tree: rows of integers in one array, which the garbage collector never has to walk.

A node is the index of its row. It knows its width but not its offset, its first child and its right
sibling but not its parent, so an edit changes only the nodes above it. A token's width includes the
ignored text before it (its padding); the comments in that text are its children.
"""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i32, i64

from grammar_engine.integers import to_i32, to_i64
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.stack import Stack

NO_NODE: Final = 0
NO_SYMBOL: Final = -1
MAX_TEXT_LENGTH: Final = 200_000_000

# Kinds. Those up to MISSING are leaves.
TOKEN: Final = 0
SKIPPED: Final = 1
"""A token that the parser passed over."""
EMPTY: Final = 2
"""A nonterminal that derives nothing here."""
MISSING: Final = 3
"""A symbol that the parser supplied."""
RULE: Final = 4
STEP: Final = 5
"""One round of a list: a production without its last symbol (its tail), which the next item continues."""
SEQUENCE: Final = 6
"""Two or more items of a list, or smaller sequences of one height."""
LINK: Final = 7
"""One round of a left-recursive list: a production without its first symbol, which is all the items before it."""

# Flags.
ERROR: Final = 1
"""It holds a skipped or missing piece."""
BOUND: Final = 2
"""It might be parsed differently in another context: it holds an error, or a token chosen by context."""
SOLID: Final = 4
"""It holds a token that the parser accepted."""
OPEN: Final = 8
"""What made it end is not in it. For LL, that is the token after it; for LR, a repair after it."""
SCANNED: Final = 16
"""It holds a token, accepted or skipped."""
UNFINISHED: Final = 32
"""After its text comes a missing symbol, which may be one of several that only a new search would supply again."""
GUESSED: Final = 64
"""It holds a token before which a choice was made with too little of the text read."""
_NOTED: Final = 128
_PEEKED: Final = 256

NO_PEEK: Final = 0

SKIP_PRODUCTION: Final = -1
"""The production of a step or link that skips one token and leaves the parser's stack as it was."""

_HEAD: Final = 0
_WIDTH: Final = 1
_REACH: Final = 2
_CHILD: Final = 3
_NEXT: Final = 4
_DETAIL: Final = 5
_CONTEXT: Final = 6
_MODE: Final = 7

# The lengths of rows. A tree leaves out the last cells if its parser has little or no use for them.
FEW_CONTEXTS: Final = 6
NO_MODES: Final = 7
WITH_MODES: Final = 8

_FLAGS: Final = 127
_KIND_SHIFT: Final = 9
_SYMBOL_SHIFT: Final = 12
_GROWTH: Final = 2048
_BLANK: Final = vec[i32]([0] * _GROWTH)
_NO_ROW: Final = [0] * WITH_MODES


@final
class Tree:
    def __init__(self, expected_nodes: i64, row: i64) -> None:
        """Room that is never used costs only address space, while growing copies all."""
        self._row = row
        # Made from a list that already exists, a vector leaves its spare room untouched.
        self._cells = vec[i32](_NO_ROW, capacity=2 * _GROWTH + expected_nodes * self._row)
        self._used: i64 = self._row
        self._free: i64 = NO_NODE
        self.root: i64 = NO_NODE
        self.created: i64 = 0
        self.freed: i64 = 0
        self._peeks = vec[i32]()
        self._few_contexts: dict[int, int] = {}
        self.notes: dict[int, object] = {}

    def symbol(self, node: i64) -> i64:
        return self._get(node + _HEAD) >> _SYMBOL_SHIFT

    def kind(self, node: i64) -> i64:
        return self._get(node + _HEAD) >> _KIND_SHIFT & 7

    def has(self, node: i64, flag: i64) -> bool:
        return self._get(node + _HEAD) & flag != 0

    def is_leaf(self, node: i64) -> bool:
        return self.kind(node) <= MISSING

    def width(self, node: i64) -> i64:
        return self._get(node + _WIDTH)

    def reach(self, node: i64) -> i64:
        """How far past its end the scanner looked while it was built."""
        return self._get(node + _REACH)

    def first_child(self, node: i64) -> i64:
        return self._get(node + _CHILD)

    def thread(self, node: i64) -> i64:
        """The right sibling. A last child has NO_NODE: its thread is that of its parent."""
        return self._get(node + _NEXT)

    def padding(self, token: i64) -> i64:
        return self._get(token + _DETAIL)

    def production(self, node: i64) -> i64:
        return self._get(node + _DETAIL)

    def height(self, node: i64) -> i64:
        if self.kind(node) != SEQUENCE:
            return 0
        return self._get(node + _DETAIL)

    def context(self, node: i64) -> i64:
        """For a BOUND node, the parser's stack around it; for an error leaf, the stack that met the error.

        For any other node that an LR parser has reduced, the state before it.
        """
        return self._few_contexts.get(node, 0) if self._row == FEW_CONTEXTS else self._get(node + _CONTEXT)

    def set_context(self, node: i64, context: i64) -> None:
        if self._row == FEW_CONTEXTS:
            self._few_contexts[node] = context
        else:
            self._set(node + _CONTEXT, context)

    def mode(self, node: i64) -> i64:
        """All that the scanner goes by after it, besides the text."""
        if self._row == WITH_MODES:
            return self._get(node + _MODE)
        return 0

    def set_mode(self, node: i64, mode: i64) -> None:
        if self._row == WITH_MODES:
            self._set(node + _MODE, mode)

    def peek(self, node: i64) -> i64:
        """For the adaptive parser: the symbols below it on the stack that its choices have read."""
        return to_i64(self._peeks[node // FEW_CONTEXTS]) if self.has(node, _PEEKED) else NO_PEEK

    def set_peek(self, node: i64, peek: i64) -> None:
        while len(self._peeks) <= node // FEW_CONTEXTS:
            self._peeks = extend(self._peeks, _BLANK)
        self._peeks[node // FEW_CONTEXTS] = to_i32(peek)
        self._set(node + _HEAD, self._get(node + _HEAD) | _PEEKED)

    def set_open(self, node: i64, is_open: bool) -> None:
        head = self._get(node + _HEAD)
        self._set(node + _HEAD, head | OPEN if is_open else head & ~OPEN)

    def set_note(self, node: i64, note: object) -> None:
        """It stays in `notes` for as long as edits leave the node alone."""
        self._set(node + _HEAD, self._get(node + _HEAD) | _NOTED)
        self.notes[node] = note

    def first_item(self, node: i64) -> i64:
        while self.kind(node) == SEQUENCE:
            node = self.first_child(node)
        return node

    def last_item(self, node: i64) -> i64:
        """Of a sequence; any other node is its own."""
        while self.kind(node) == SEQUENCE:
            node = self.first_child(node)
            while self.thread(node) != NO_NODE:
                node = self.thread(node)
        return node

    def leaf(self, kind: i64, flags: i64, symbol: i64, width: i64, reach: i64, padding: i64) -> i64:
        return self._node(symbol << _SYMBOL_SHIFT | kind << _KIND_SHIFT | flags, width, reach, NO_NODE, padding)

    def token(self, kind: i64, flags: i64, scanner: Scanner, position: i64, seen_end: i64) -> i64:
        """The token that a scanner found when it started at a position."""
        end = scanner.end
        token = self.leaf(
            kind, flags | SCANNED, scanner.terminal, end - position, seen_end - end, scanner.start - position
        )
        if len(scanner.comments) > 0:
            self._add_comments(token, scanner.comments, position)
        return token

    def _add_comments(self, token: i64, comments: list[int], position: i64) -> None:
        link = token + _CHILD
        for index in range(0, len(comments), 3):
            terminal, start, stop = comments[index], comments[index + 1], comments[index + 2]
            comment = self.leaf(TOKEN, 0, terminal, stop - position, 0, start - position)
            self._set(link, comment)
            link, position = comment + _NEXT, stop

    def branch(self, kind: i64, symbol: i64, detail: i64, nodes: Stack, start: i64, end: i64) -> i64:
        """A parent for a stretch of a stack of nodes."""
        flags: i64 = 0
        width: i64 = 0
        reach: i64 = 0
        following: i64 = NO_NODE
        mask: i64 = _FLAGS
        for index in range(end - 1, start - 1, -1):
            child = nodes.cells[index]
            flags |= self._get(child + _HEAD) & mask
            reach = max(reach, self._get(child + _REACH) - width)
            width += self._get(child + _WIDTH)
            mask = _FLAGS - OPEN - UNFINISHED if width else _FLAGS - OPEN
            self._set(child + _NEXT, following)
            following = child
        if start == end:
            flags = OPEN
        node = self._node(symbol << _SYMBOL_SHIFT | kind << _KIND_SHIFT | flags, width, reach, following, detail)
        if start < end and self._row == WITH_MODES:
            self.set_mode(node, self.mode(nodes.cells[end - 1]))
        return node

    def free_one(self, node: i64) -> None:
        """Its children live on."""
        if self.has(node, _NOTED):
            del self.notes[node]
        self._set(node + _NEXT, self._free)
        self._free = node
        self.freed += 1

    def free_all(self, node: i64) -> None:
        # The nodes still to free are chained through their sibling links, so that depth costs nothing.
        self._set(node + _NEXT, NO_NODE)
        while node != NO_NODE:
            child = self.first_child(node)
            if child == NO_NODE:
                following = self.thread(node)
                self.free_one(node)
                node = following
            else:
                self._set(node + _CHILD, self.thread(child))
                self._set(child + _NEXT, node)
                node = child

    def _node(self, head: i64, width: i64, reach: i64, child: i64, detail: i64) -> i64:
        node = self._free
        if node != NO_NODE:
            self._free = self._get(node + _NEXT)
        else:
            node = self._used
            self._used += self._row
            if self._used > len(self._cells):
                self._grow()
        cells = self._cells
        cells[node + _HEAD] = to_i32(head)
        cells[node + _WIDTH] = to_i32(width)
        cells[node + _REACH] = to_i32(reach)
        cells[node + _CHILD] = to_i32(child)
        cells[node + _NEXT] = NO_NODE
        cells[node + _DETAIL] = to_i32(detail)
        self.created += 1
        return node

    def _grow(self) -> None:
        self._cells = extend(self._cells, _BLANK)

    def _get(self, index: i64) -> i64:
        return to_i64(self._cells[index])

    def _set(self, index: i64, value: i64) -> None:
        self._cells[index] = to_i32(value)
