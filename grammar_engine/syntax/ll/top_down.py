"""What the two top-down parsers share: the stack, the building of nodes, resuming in an old tree, and repairs.

A symbol vanishes only once the stack is known to accept the token, so an error is met with every option still open.
"""

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.syntax.contexts import EMPTY_CONTEXT, Contexts
from grammar_engine.syntax.ll.program import FAIL, MATCH, LLProgram
from grammar_engine.syntax.ll.reuse import tail_of
from grammar_engine.syntax.ll.stack import LLStack
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.recovery.probe import Probe
from grammar_engine.syntax.recovery.search import RESTART, SKIP, SUPPLY
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import (
    BOUND,
    EMPTY,
    ERROR,
    FEW_CONTEXTS,
    MISSING,
    NO_MODES,
    NO_NODE,
    NO_PEEK,
    NO_SYMBOL,
    RULE,
    SEQUENCE,
    SKIP_PRODUCTION,
    SKIPPED,
    STEP,
    UNFINISHED,
    WITH_MODES,
)

_SHALLOW: Final = 1000
# A repair that was found for all readings may not suit the one that the tree has taken.
_MAX_INSERTIONS: Final = 16


class TopDownParser(Parser):
    def __init__(
        self,
        text: Text,
        dfa: Dfa,
        program: LLProgram,
        contexts: Contexts,
        probe: Probe,
        tables: Callable[[], SubstringTables],
    ) -> None:
        row = WITH_MODES if dfa.lexicon.has_modes else NO_MODES if dfa.is_contextual else FEW_CONTEXTS
        super().__init__(text, dfa, contexts, probe, tables, row)
        self.program = program
        self.stack = LLStack(program, contexts)
        self.mode: i64 = 0
        self.inserting: list[int] = []
        """The terminals that a repair has yet to insert before the next token."""
        self._last_context: i64 = EMPTY_CONTEXT
        """The one that met the end of the text too early."""
        self._insertions: i64 = 0
        self._inserted_at: i64 = -1

    def next_action(self, terminal: i64) -> i64:
        """Lets symbols vanish until one is on top that starts with the terminal, or cannot vanish."""
        raise NotImplementedError

    def opened(self) -> None:
        """Called when a node or a list begins."""

    def reopened(self, node: i64, base: i64) -> None:
        """Called after that if it is an old one, which stands on so many entries."""

    def closed(self, base: i64) -> i64:
        """Called when it ends. Gives its peek."""
        return NO_PEEK

    def mode_after_missing(self, symbol: i64) -> i64:
        return self.mode

    def missing_reach(self, seen_end: i64) -> i64:
        return seen_end - self.position

    def resume(self, path: list[int]) -> None:
        """The threads from a token list the stack as it was after that token."""
        tree, entries = self.tree, self.stack.entries
        self._last_context, self._inserted_at = EMPTY_CONTEXT, -1
        if not path:
            self._push_production(0)
            return
        for depth in range(len(path) - 1):
            parent: i64 = path[depth]
            on_path: i64 = path[depth + 1]
            below = entries.size
            if tree.kind(parent) == SEQUENCE:
                self._enter_list()
            elif tree.production(parent) == SKIP_PRODUCTION:
                entries.push(tree.symbol(parent))
                self.nodes.push(parent)
                return
            else:
                self._push_production(self.program.production_of(tree, parent))
            self.reopened(parent, below)
            base = self.nodes.size
            child = tree.first_child(parent)
            while child != on_path:
                self.nodes.push(child)
                child = tree.thread(child)
            if tree.kind(parent) != SEQUENCE:
                entries.size -= self.nodes.size - base + 1
            self.leftovers.add(tree.thread(on_path))
            tree.free_one(parent)
        self.nodes.push(path[-1])

    def stack_after(self, path: list[int]) -> i64:
        """The context that the tree gives after a token."""
        tree, program, contexts = self.tree, self.program, self.contexts
        if not path:
            return contexts.initial()
        wanted: list[int] = []
        for depth in range(len(path) - 2, -1, -1):
            if tree.kind(path[depth]) != SEQUENCE:
                sibling = tree.thread(path[depth + 1])
                while sibling != NO_NODE:
                    wanted.append(tree.symbol(sibling))
                    sibling = tree.thread(sibling)
                wanted.append(tail_of(tree, program, path[depth]))
        context: i64 = EMPTY_CONTEXT
        for symbol in reversed(wanted):
            if symbol != NO_SYMBOL:
                context = contexts.push(context, symbol)
        return context

    def is_whole_rounds(self, node: i64) -> bool:
        return tail_of(self.tree, self.program, node) == self.tree.symbol(node)

    def expand(self, production: i64) -> None:
        self.open_production(production)
        if not self.program.child_counts[production]:
            self.close_finished()

    def open_production(self, production: i64) -> None:
        self.stack.pop()
        if self.program.tails[production] != NO_SYMBOL:
            self._enter_list()
        self._push_production(production)

    def _enter_list(self) -> None:
        if self.stack.enter_list(self.nodes.size):
            self.opened()

    def _push_production(self, production: i64) -> None:
        program, entries = self.program, self.stack.entries
        for index in range(program.push_bounds[production], program.push_bounds[production + 1]):
            entries.push(program.pushes[index])
        self.opened()

    def close_finished(self) -> bool:
        """Builds the nodes whose children are all there. False once the root is built."""
        stack, program = self.stack, self.program
        while stack.entries.size:
            if stack.top() < program.close_base:
                return True
            marker = stack.pop()
            if marker < program.list_base:
                self._close_production(marker - program.close_base)
            else:
                self._close_list(marker - program.list_base)
        return False

    def _close_production(self, production: i64) -> None:
        tree, program, nodes = self.tree, self.program, self.nodes
        is_step = program.tails[production] != NO_SYMBOL
        base = nodes.size - program.child_counts[production]
        detail = production
        if production == program.restart:
            detail = 0
        node = tree.branch(STEP if is_step else RULE, program.lhs[production], detail, nodes, base, nodes.size)
        depth = self.stack.entries.size - int(is_step)
        if tree.has(node, BOUND):
            tree.set_context(node, self._context_around(node, depth))
        if (peek := self.closed(depth)) != NO_PEEK:
            tree.set_peek(node, peek)
        if base == nodes.size:
            tree.set_mode(node, self.mode)
        nodes.size = base
        nodes.push(node)

    def _close_list(self, base: i64) -> None:
        nodes = self.nodes
        context: i64 = EMPTY_CONTEXT
        for index in range(base, nodes.size):
            if self.tree.has(nodes.cells[index], BOUND):
                last = nodes.top() if self.tree.kind(nodes.top()) != EMPTY else nodes.cells[max(base, nodes.size - 2)]
                context = self._context_around(last, self.stack.entries.size)
                break
        self.balancer.join(nodes, base, context, self.closed(self.stack.entries.size))

    def take_leftover(self) -> None:
        self.stack.pop()
        node = self.leftovers.take()
        self._add_item(node, tail_of(self.tree, self.program, node))

    def _add_item(self, node: i64, tail: i64) -> None:
        if tail != NO_SYMBOL:
            self._enter_list()
            self.stack.entries.push(tail)
        self.nodes.push(node)
        self.position += self.tree.width(node)

    def recover(self, mode_if_skipped: i64) -> None:
        if self.scanner.terminal == END:
            self._supply_at_the_end()
            return
        context = self.context()
        repairs = self.choose_repairs(context, self.mode)
        seen_end = max(self.recovery.probe.seen_end, self.scanner.seen_end)
        if self._inserted_at != self.position:
            self._inserted_at, self._insertions = self.position, 0
        self._insertions += int(repairs[0] >= 0)
        if repairs[0] == SKIP or self._insertions > _MAX_INSERTIONS:
            self.mode = mode_if_skipped
            # Giving up depends on more than the context, so no later parse may take it for its own choice.
            self._skip(context if repairs[0] == SKIP else EMPTY_CONTEXT, seen_end)
            return
        for index, repair in enumerate(repairs):
            self.close_finished()
            self.inserting = [each for each in repairs[index:] if each >= 0] if repair >= 0 else []
            if repair == SKIP:
                self.mode = mode_if_skipped
                self._skip(self.context(), seen_end)
            else:
                self._insert(repair, context, seen_end)
        self.inserting = []

    def _supply_at_the_end(self) -> None:
        """That takes no search. Only the message needs a context, and only the top of it."""
        if self._last_context == EMPTY_CONTEXT:
            self._last_context = self.stack.top_context(_SHALLOW)
        self._insert(SUPPLY, self._last_context, self.scanner.seen_end)

    def _insert(self, repair: i64, context: i64, seen_end: i64) -> None:
        if repair == RESTART:
            self._begin_sentence(context, seen_end)
        # No symbol starts with SUPPLY, so for that all vanish that can.
        while (action := self.next_action(SUPPLY if repair == RESTART else repair)) not in (MATCH, FAIL):
            self.expand(action)
        symbol = self.stack.pop()
        missing = self.tree.leaf(MISSING, ERROR | BOUND | UNFINISHED, symbol, 0, self.missing_reach(seen_end), 0)
        self.mode = self.mode_after_missing(symbol)
        self.tree.set_context(missing, context)
        self.tree.set_mode(missing, self.mode)
        self.nodes.push(missing)

    def _begin_sentence(self, context: i64, seen_end: i64) -> None:
        """A rule may ask for the end of the text too, before the added production does."""
        self.next_action(SUPPLY)
        while not self.stack.has_one_symbol():
            self._insert(SUPPLY, context, seen_end)
            self.close_finished()
            self.next_action(SUPPLY)
        self.expand(self.program.restart)

    def _skip(self, context: i64, seen_end: i64) -> None:
        tree, nodes = self.tree, self.nodes
        wanted = self.stack.pop()
        nodes.push(tree.token(SKIPPED, ERROR | BOUND, self.scanner, self.position, seen_end))
        tree.set_mode(nodes.top(), self.mode)
        step = tree.branch(STEP, wanted, SKIP_PRODUCTION, nodes, nodes.size - 1, nodes.size)
        tree.set_context(nodes.pop(), context)
        tree.set_context(step, self.context())
        self._add_item(step, wanted)

    def _context_around(self, node: i64, depth: i64) -> i64:
        """An unfinished node is never reused, so a deep stack is not worth numbering for it."""
        return EMPTY_CONTEXT if depth > _SHALLOW and self.tree.has(node, UNFINISHED) else self.stack.context(depth)

    def context(self) -> i64:
        return self.stack.context(self.stack.entries.size)
