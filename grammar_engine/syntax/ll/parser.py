"""The incremental LL(1) parser (G.-O. Lee, 2010).

Beyond the paper: it edits text rather than tokens, recovers from errors, and keeps lists balanced. A
symbol vanishes only once the stack is known to accept the token, so an error is met with every
option still open.
"""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.contexts import EMPTY_CONTEXT
from grammar_engine.syntax.ll.probe import LLProbe
from grammar_engine.syntax.ll.program import FAIL, MATCH, VANISH, LLContexts, LLProgram
from grammar_engine.syntax.ll.reuse import Reuse, tail_of
from grammar_engine.syntax.ll.stack import LLStack
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.recovery.search import RESTART, SKIP, SUPPLY
from grammar_engine.syntax.substring.parser import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import (
    BOUND,
    EMPTY,
    ERROR,
    MISSING,
    NO_NODE,
    NO_SYMBOL,
    OPEN,
    RULE,
    SEQUENCE,
    SKIP_PRODUCTION,
    SKIPPED,
    SOLID,
    STEP,
    TOKEN,
    UNFINISHED,
)

_SHALLOW: Final = 1000


@final
class LLParser(Parser):
    def __init__(self, text: Text, dfa: Dfa, program: LLProgram, tables: Callable[[], SubstringTables]) -> None:
        contexts = LLContexts(program)
        super().__init__(text, dfa, contexts, LLProbe(contexts, Scanner(dfa, text), dfa.is_contextual), tables)
        self._program = program
        self._stack = LLStack(program, self.contexts)
        self._reuse = Reuse(program, self._stack, self.tree, self.leftovers, self.scanner, Scanner(dfa, text))
        self._last_context: i64 = EMPTY_CONTEXT
        """The one that met the end of the text too early."""

    def resume(self, path: list[int]) -> None:
        """The threads from a token list the stack as it was after that token."""
        tree, entries = self.tree, self._stack.entries
        self._reuse.forget_text()
        self._last_context = EMPTY_CONTEXT
        if not path:
            self._push_production(0)
            return
        for depth in range(len(path) - 1):
            parent: i64 = path[depth]
            on_path: i64 = path[depth + 1]
            if tree.kind(parent) == SEQUENCE:
                self._stack.enter_list(self.nodes.size)
            elif tree.production(parent) == SKIP_PRODUCTION:
                entries.push(tree.symbol(parent))
                self.nodes.push(parent)
                return
            else:
                self._push_production(self._program.production_of(tree, parent))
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

    def context_after(self, path: list[int], column: int = -1) -> i64:
        tree, program, contexts = self.tree, self._program, self.contexts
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
        return tail_of(self.tree, self._program, node) == self.tree.symbol(node)

    def run(self) -> bool:
        stack, scanner = self._stack, self.scanner
        while self._close_finished():
            if self.steps_left <= 0:
                return False
            self.steps_left -= 1
            scanner.scan(self.position)
            if stack.accepts(scanner.terminal, stack.entries.size) or self._scan_by_context():
                self._advance(scanner.terminal)
            elif not self._reuse_skipped():
                self._recover()
        return True

    def _scan_by_context(self) -> bool:
        if not self.scanner.may_depend_on_context(self.scanner.terminal):
            return False
        return self.scanner.scan_again(self.position, self.contexts.acceptable(self._context()))

    def _advance(self, terminal: i64) -> None:
        """Parses up to and including an acceptable token, or an old subtree that starts with it."""
        may_reuse = self.position >= self.leftovers.next_offset
        expansions: i64 = 0
        while True:
            action = self._next_action(terminal)
            if action == MATCH:
                break
            if may_reuse and not expansions:
                expansions = self._reuse.expansions_needed(self.position, self.work)
                if not expansions:
                    self._take_leftover()
                    return
            expansions -= 1
            self._expand(action)
        scanner = self.scanner
        self._stack.pop()
        flags = SOLID | BOUND if scanner.is_contextual else SOLID
        self.nodes.push(self.tree.token(TOKEN, flags, scanner, self.position, scanner.seen_end))
        self.position = scanner.end

    def _next_action(self, terminal: i64) -> i64:
        """Lets symbols vanish until one is on top that starts with the terminal, or cannot vanish."""
        while True:
            action = self._program.action(self._stack.top(), terminal)
            if action != VANISH:
                return action
            self.nodes.push(self.tree.leaf(EMPTY, OPEN, self._stack.pop(), 0, 0, 0))
            self._close_finished()

    def _expand(self, production: i64) -> None:
        self._stack.pop()
        if self._program.tails[production] != NO_SYMBOL:
            self._stack.enter_list(self.nodes.size)
        self._push_production(production)
        if not self._program.child_counts[production]:
            self._close_finished()

    def _push_production(self, production: i64) -> None:
        program, entries = self._program, self._stack.entries
        for index in range(program.push_bounds[production], program.push_bounds[production + 1]):
            entries.push(program.pushes[index])

    def _close_finished(self) -> bool:
        """Builds the nodes whose children are all there. False once the root is built."""
        stack, program = self._stack, self._program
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
        tree, program, nodes = self.tree, self._program, self.nodes
        is_step = program.tails[production] != NO_SYMBOL
        base = nodes.size - program.child_counts[production]
        detail = 0 if production == program.restart else production
        node = tree.branch(STEP if is_step else RULE, program.lhs[production], detail, nodes, base, nodes.size)
        if tree.has(node, BOUND):
            tree.set_context(node, self._context_around(node, self._stack.entries.size - int(is_step)))
        nodes.size = base
        nodes.push(node)

    def _close_list(self, base: i64) -> None:
        nodes = self.nodes
        context: i64 = EMPTY_CONTEXT
        for index in range(base, nodes.size):
            if self.tree.has(nodes.cells[index], BOUND):
                last = nodes.top() if self.tree.kind(nodes.top()) != EMPTY else nodes.cells[max(base, nodes.size - 2)]
                context = self._context_around(last, self._stack.entries.size)
                break
        self.balancer.join(nodes, base, context)

    def _take_leftover(self) -> None:
        self._stack.pop()
        node = self.leftovers.take()
        self._add_item(node, tail_of(self.tree, self._program, node))

    def _add_item(self, node: i64, tail: i64) -> None:
        if tail != NO_SYMBOL:
            self._stack.enter_list(self.nodes.size)
            self._stack.entries.push(tail)
        self.nodes.push(node)
        self.position += self.tree.width(node)

    def _reuse_skipped(self) -> bool:
        if self.position < self.leftovers.next_offset or not self._reuse.finds_skipped(self.position):
            return False
        self._take_leftover()
        return True

    def _recover(self) -> None:
        if self.scanner.terminal == END:
            self._supply_at_the_end()
            return
        context = self._context()
        repairs = self.choose_repairs(context, 0)
        seen_end = max(self.recovery.probe.seen_end, self.scanner.seen_end)
        if repairs[0] == SKIP:
            self._skip(context, seen_end)
            return
        for repair in repairs:
            self._close_finished()
            self._insert(repair, context, seen_end)

    def _supply_at_the_end(self) -> None:
        """That takes no search. Only the message needs a context, and only the top of it."""
        if self._last_context == EMPTY_CONTEXT:
            self._last_context = self._stack.top_context(_SHALLOW)
        self._insert(SUPPLY, self._last_context, self.scanner.seen_end)

    def _insert(self, repair: i64, context: i64, seen_end: i64) -> None:
        self._bring_to_top(repair)
        missing = self.tree.leaf(MISSING, ERROR | BOUND | UNFINISHED, self._stack.pop(), 0, seen_end - self.position, 0)
        self.tree.set_context(missing, context)
        self.nodes.push(missing)

    def _bring_to_top(self, repair: i64) -> None:
        """The symbol that a repair supplies. No symbol starts with SUPPLY, so for that all vanish that can."""
        if repair == RESTART:
            self._next_action(SUPPLY)
            self._expand(self._program.restart)
            return
        while (action := self._next_action(repair)) not in (MATCH, FAIL):
            self._expand(action)

    def _skip(self, context: i64, seen_end: i64) -> None:
        tree, nodes = self.tree, self.nodes
        wanted = self._stack.pop()
        nodes.push(tree.token(SKIPPED, ERROR | BOUND, self.scanner, self.position, seen_end))
        step = tree.branch(STEP, wanted, SKIP_PRODUCTION, nodes, nodes.size - 1, nodes.size)
        tree.set_context(nodes.pop(), context)
        tree.set_context(step, self._context())
        self._add_item(step, wanted)

    def _context_around(self, node: i64, depth: i64) -> i64:
        """An unfinished node is never reused, so a deep stack is not worth numbering for it."""
        return EMPTY_CONTEXT if depth > _SHALLOW and self.tree.has(node, UNFINISHED) else self._stack.context(depth)

    def _context(self) -> i64:
        return self._stack.context(self._stack.entries.size)
