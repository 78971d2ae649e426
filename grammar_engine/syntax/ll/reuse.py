"""Decides which old subtrees the LL(1) parser takes whole: those that it would build again."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.cursor import first_leaf
from grammar_engine.syntax.leftovers import Leftovers
from grammar_engine.syntax.ll.program import LLProgram
from grammar_engine.syntax.ll.stack import LLStack
from grammar_engine.syntax.parser import Work
from grammar_engine.syntax.tree import (
    BOUND,
    NO_NODE,
    NO_SYMBOL,
    OPEN,
    SEQUENCE,
    SKIP_PRODUCTION,
    SKIPPED,
    STEP,
    TOKEN,
    UNFINISHED,
    Tree,
)
from grammar_engine.tables.ll.reuse import ReusePoints

UP_TO_THE_TOKEN: Final = -1
"""In place of a number of expansions: no old subtree that starts here is of use."""


def tail_of(tree: Tree, program: LLProgram, node: i64) -> i64:
    """The symbol that is wanted after a node because it is only the start of a list, or NO_SYMBOL."""
    item = tree.last_item(node)
    if tree.kind(item) != STEP:
        return NO_SYMBOL
    production = program.production_of(tree, item)
    return tree.symbol(item) if production == SKIP_PRODUCTION else program.tails[production]


def stands_alike(tree: Tree, stack: LLStack, node: i64) -> bool:
    """Whether a subtree of the wanted symbol is whole, and has the context that it is bound to, if any."""
    if not tree.width(node) or tree.has(node, UNFINISHED):
        return False
    return not tree.has(node, BOUND) or tree.context(node) == stack.context(stack.entries.size - 1)


def accepts_after(tree: Tree, program: LLProgram, stack: LLStack, node: i64, terminal: i64) -> bool:
    """Whether a terminal could follow such a subtree. Only then do its last symbols vanish."""
    below, tail = stack.entries.size - 1, tail_of(tree, program, node)
    return stack.accepts(terminal, below) if tail == NO_SYMBOL else stack.accepts_on(tail, terminal, below)


@final
class Reuse:
    def __init__(
        self,
        program: LLProgram,
        points: ReusePoints,
        stack: LLStack,
        tree: Tree,
        leftovers: Leftovers,
        lookahead: Scanner,
        spare: Scanner,
    ) -> None:
        self._program = program
        self._points = points
        self._stack = stack
        self._tree = tree
        self._leftovers = leftovers
        self._lookahead = lookahead
        self._spare = spare

    def forget_text(self) -> None:
        self._spare.forget_text()

    def expansions_needed(self, position: i64, work: Work) -> i64:
        """How often to expand the wanted nonterminal before asking again; 0 means take the next leftover now."""
        tree, leftovers = self._tree, self._leftovers
        while True:
            node = leftovers.at(position)
            if node == NO_NODE:
                return UP_TO_THE_TOKEN
            if self._starts_with_lookahead(node, position):
                expansions = self._meet(self._stack.top(), tree.symbol(node), work)
                if expansions or self._fits(leftovers.peek(), position):
                    return expansions
            leftovers.split()

    def finds_skipped(self, position: i64) -> bool:
        """At an error: whether the next leftover starts by skipping this token in this very context."""
        tree, leftovers = self._tree, self._leftovers
        while True:
            node = leftovers.at(position)
            if node == NO_NODE or tree.kind(first_leaf(tree, node)) != SKIPPED:
                return False
            context = self._stack.context(self._stack.entries.size)
            is_same_error = tree.context(first_leaf(tree, node)) == context and tree.symbol(node) == self._stack.top()
            if is_same_error and self._fits(node, position):
                return True
            leftovers.split()

    def _starts_with_lookahead(self, node: i64, position: i64) -> bool:
        tree, lookahead = self._tree, self._lookahead
        if not tree.has(node, BOUND):
            return not lookahead.is_contextual
        token = first_leaf(tree, node)
        end = position + tree.width(token)
        return (
            tree.kind(token) == TOKEN
            and tree.has(token, BOUND) == lookahead.is_contextual
            and tree.symbol(token) == lookahead.terminal
            and position + tree.padding(token) == lookahead.start
            and end == lookahead.end
            and end + tree.reach(token) >= lookahead.seen_end
        )

    def _meet(self, wanted: int, old: int, work: Work) -> i64:
        """Descends in the old subtree as the tables say, and returns the expansions that go with that."""
        points = self._points
        if wanted == old:
            work.same_symbol += 1
            return 0
        if (wanted, old) in points.distance:
            work.by_expanding += 1
            return points.distance[wanted, old]
        if (old, wanted) in points.distance:
            work.by_descending += 1
            self._descend(points.distance[old, wanted])
            return 0
        meeting = points.meeting.get((wanted, old, int(self._lookahead.terminal)))
        if meeting is None:
            return UP_TO_THE_TOKEN
        work.by_both += 1
        self._descend(meeting[1])
        return meeting[0]

    def _descend(self, levels: int) -> None:
        """Counts levels of the derivation: sequences are none, and a step without text is one."""
        tree, leftovers = self._tree, self._leftovers
        for _ in range(levels):
            while tree.kind(leftovers.peek()) == SEQUENCE:
                leftovers.split()
            leftovers.split()
            while not tree.width(leftovers.peek()) and tail_of(tree, self._program, leftovers.peek()) == NO_SYMBOL:
                leftovers.discard()

    def _fits(self, node: i64, position: i64) -> bool:
        """Whether what lies around a subtree of the wanted symbol lets it come out the same."""
        tree, stack = self._tree, self._stack
        if not stands_alike(tree, stack, node):
            return False
        if not tree.has(node, OPEN):
            return True
        # Its last symbols vanished, as they will again if the same token follows and is acceptable.
        spare = self._spare
        spare.scan(position + tree.width(node))
        is_same_token = self._leftovers.is_unchanged_up_to(spare.seen_end)
        return is_same_token and accepts_after(tree, self._program, stack, node, spare.terminal)
