"""The incremental LR parser.

It reduces only once it knows that the token will be shifted, so an error is met with every option still
open, as in the LL(1) parser. Left-recursive lists stay flat on the stack and are balanced when they end.
"""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.modes import NO_TOKEN, Modes
from grammar_engine.lexer.reader import Reader
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.contexts import EMPTY_CONTEXT, REJECTED
from grammar_engine.syntax.lr.contexts import LRContexts
from grammar_engine.syntax.lr.program import NO_NODE_NEEDED, LRProgram
from grammar_engine.syntax.lr.reuse import LRReuse, joined_symbol
from grammar_engine.syntax.lr.stack import LRStack
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.recovery.probe import ReadingProbe
from grammar_engine.syntax.recovery.search import RESTART, SKIP, SUPPLY
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import (
    BOUND,
    EMPTY,
    ERROR,
    LINK,
    MISSING,
    NO_NODE,
    SEQUENCE,
    SKIP_PRODUCTION,
    SKIPPED,
    SOLID,
    TOKEN,
)
from grammar_engine.tables.items import COMPLETE

# A Bison grammar may shift the end of the input in its own rules, even in a loop.
_MAX_ENDS: Final = 8


@final
class LRParser(Parser):
    def __init__(self, text: Text, dfa: Dfa, program: LRProgram, tables: Callable[[], SubstringTables]) -> None:
        contexts, modes = LRContexts(program), Modes(dfa.lexicon.layout)
        ahead = Reader(program.token_sets, modes, Scanner(dfa, text))
        probe = ReadingProbe(program.token_sets, contexts, ahead, program.token_sets.of_state)
        super().__init__(text, dfa, contexts, probe, tables)
        self._program = program
        self._contexts = contexts
        self._has_layout = dfa.lexicon.layout is not None
        self._reader = Reader(program.token_sets, modes, self.scanner)
        self._stack = LRStack(program, contexts)
        self._reuse = LRReuse(program, self._stack, self.tree, self.leftovers, ahead)
        self._spare_nodes = Stack()
        self._scanner_mode: i64 = 0
        self._token_set: i64 = 0
        """That of the state after the latest shift, which reductions do not change."""
        self._ends_shifted: i64 = 0

    def resume(self, path: list[int]) -> None:
        tree, stack, nodes = self.tree, self._stack, self.nodes
        self._ends_shifted = 0
        stack.cut(0)
        stack.push(self._program.before_mark, 0)
        if not path:
            self._shift(tree.leaf(EMPTY, 0, self._program.mark, 0, 0, 0), 0, 0)
            self.leftovers.mode = self._mode()
            return
        run_start = nodes.size
        for depth in range(len(path) - 1):
            parent: i64 = path[depth]
            symbols = self._symbols_before(parent, path[depth + 1])
            if tree.kind(parent) == LINK:
                self._enter(symbols.pop(0), run_start)
                if tree.production(parent) == SKIP_PRODUCTION:
                    nodes.push(parent)
                    break
            child = tree.first_child(parent)
            for symbol in symbols:
                self._enter(symbol, nodes.size)
                nodes.push(child)
                child = tree.thread(child)
            while child != path[depth + 1]:
                nodes.push(child)
                child = tree.thread(child)
            if tree.kind(parent) != SEQUENCE:
                run_start = nodes.size
            self.leftovers.add(tree.thread(child))
            tree.free_one(parent)
        else:
            self._enter(tree.symbol(path[-1]), nodes.size)
            nodes.push(path[-1])
        self._set_mode(tree.mode(nodes.top()))
        self.leftovers.mode = self._mode()

    def context_after(self, path: list[int], column: int = -1) -> i64:
        tree, program, contexts = self.tree, self._program, self.contexts
        symbols = [
            each for depth in range(len(path) - 1) for each in self._symbols_before(path[depth], path[depth + 1])
        ]
        if not path or tree.kind(path[-1]) != SKIPPED:
            symbols.append(tree.symbol(path[-1]) if path else program.mark)
        context = contexts.push(EMPTY_CONTEXT, program.before_mark)
        for symbol in symbols:
            context = contexts.push(context, program.target(contexts.tops[context], symbol))
        mode = self.mode_after(path)
        mode = self._reader.modes.after_newline(mode, column) if column >= 0 else mode
        while self._has_layout:
            terminal, taken, skipped = self._reader.modes.layout_token(mode, False)
            if terminal == NO_TOKEN:
                break
            after = contexts.advance(context, terminal)
            context, mode = (context, skipped) if after == REJECTED else (after, taken)
        return context

    def mode_after(self, path: list[int]) -> i64:
        return self.tree.mode(path[-1]) // self._program.set_count if path else 0

    def is_whole_rounds(self, node: i64) -> bool:
        tree, first = self.tree, self.tree.first_item(node)
        return tree.kind(first) == LINK and joined_symbol(tree, self._program, first) == tree.symbol(
            tree.last_item(node)
        )

    def _symbols_before(self, parent: i64, child: i64) -> list[int]:
        """Those on the stack for what comes before a child in its parent's production."""
        tree = self.tree
        if tree.kind(parent) == SEQUENCE:
            return []
        if tree.production(parent) == SKIP_PRODUCTION:
            return [joined_symbol(tree, self._program, parent)]
        count = int(tree.kind(parent) == LINK)
        sibling = tree.first_child(parent)
        while sibling != child:
            count, sibling = count + 1, tree.thread(sibling)
        return list(self._program.rhs[tree.production(parent)][:count])

    def run(self) -> bool:
        stack, scanner, program = self._stack, self.scanner, self._program
        while stack.top() != program.final:
            if self.steps_left <= 0:
                return False
            self.steps_left -= 1
            self._reader.read(self.position, self._token_set, self._scanner_mode)
            terminal = scanner.terminal
            is_stuck = self._ends_shifted > _MAX_ENDS and program.target(stack.top(), END) != program.final
            if not is_stuck and stack.accepts(terminal, stack.depth() - 1, stack.top()):
                self._advance(terminal)
                self._ends_shifted += int(terminal == END)
            elif not (self._may_reuse() and self._takes_leftover(SKIPPED, True)):
                self._recover()
        self._reduce(0, False)
        return True

    def _may_reuse(self) -> bool:
        return self.position >= self.leftovers.next_offset and self.scanner.end > self.position

    def _advance(self, terminal: i64) -> None:
        """Parses up to and including an acceptable token, or an old subtree that starts with it."""
        may_reuse = self._may_reuse()
        while True:
            action = self._program.action(self._stack.top(), terminal)
            if may_reuse and self._takes_leftover(TOKEN, action > 0):
                return
            if action > 0:
                break
            if not may_reuse and self._program.kinds[-action] == NO_NODE_NEEDED:
                self._stack.rename_top_for(terminal)
            else:
                self._reduce(-action, False)
        token = self.tree.token(TOKEN, SOLID, self.scanner, self.position, self.scanner.seen_end)
        self._shift(token, action, self._reader.mode_if_taken)
        self.position = self.scanner.end

    def _takes_leftover(self, first_kind: i64, is_last_chance: bool) -> bool:
        stack, reuse = self._stack, self._reuse
        node = reuse.next_node(self.position, self._mode(), first_kind, is_last_chance)
        if node == NO_NODE:
            return False
        depth, state = reuse.depth_under(node), reuse.state_after(node)
        start = stack.start(depth) if depth < stack.depth() else self.nodes.size
        stack.cut(depth)
        stack.push(state, start)
        self.nodes.push(self.leftovers.take())
        self.position += self.tree.width(node)
        self._set_mode(self.tree.mode(node))
        self.work.same_symbol += 1
        return True

    def _shift(self, leaf: i64, state: i64, scanner_mode: i64) -> None:
        self._stack.push(state, self.nodes.size)
        self.nodes.push(leaf)
        self._scanner_mode, self._token_set = scanner_mode, self._program.set_of_state[state]
        self.tree.set_mode(leaf, self._mode())

    def _enter(self, symbol: i64, start: i64) -> None:
        self._stack.push(self._program.target(self._stack.top(), symbol), start)

    def _reduce(self, production: i64, is_for_repair: bool) -> None:
        if self._program.kinds[production] == NO_NODE_NEEDED:
            self._stack.rename_top(self._program.lhs[production])
        else:
            self._reduce_as(self._program.kinds[production], production, is_for_repair)

    def _reduce_as(self, kind: i64, production: i64, is_for_repair: bool) -> None:
        program, stack, nodes = self._program, self._stack, self.nodes
        depth = stack.depth() - program.lengths[production]
        start = stack.start(depth) if depth < stack.depth() else nodes.size
        first = depth + int(kind == LINK)
        base = stack.start(first) if first < stack.depth() else nodes.size
        if nodes.size - base != stack.depth() - first:
            self._balance_runs(first)
        self._build(kind, program.lhs[production], production, base, depth)
        self.tree.set_open(nodes.top(), is_for_repair)
        stack.cut(depth)
        self._enter(program.lhs[production], start)

    def _build(self, kind: i64, symbol: i64, production: i64, base: i64, depth: i64) -> None:
        tree, nodes = self.tree, self.nodes
        node = tree.branch(kind, symbol, production, nodes, base, nodes.size)
        tree.set_context(node, self._stack.context(depth) if tree.has(node, BOUND) else self._stack.state(depth - 1))
        tree.set_mode(node, self._mode())
        nodes.size = base
        nodes.push(node)

    def _balance_runs(self, first: i64) -> None:
        """Leaves one node for each entry from `first` up."""
        stack, nodes, spare = self._stack, self.nodes, self._spare_nodes
        while first + 1 < stack.depth() and stack.start(first + 1) == stack.start(first) + 1:
            first += 1
        end = nodes.size
        while nodes.size > stack.start(first):
            spare.push(nodes.pop())
        for index in range(first, stack.depth()):
            base = nodes.size
            is_bound = False
            count: i64 = (stack.start(index + 1) if index + 1 < stack.depth() else end) - stack.start(index)
            while count:
                count -= 1
                nodes.push(spare.pop())
                is_bound = is_bound or self.tree.has(nodes.top(), BOUND)
            if is_bound:
                self.balancer.join(nodes, base, stack.context(index))
            else:
                self.balancer.join(nodes, base, EMPTY_CONTEXT)

    def _recover(self) -> None:
        tree, stack = self.tree, self._stack
        context = stack.context(stack.depth())
        repairs = self.choose_repairs(context, self._scanner_mode)
        seen_end = max(self.recovery.probe.seen_end, self.scanner.seen_end)
        for repair in repairs:
            if repair == SKIP:
                self._scanner_mode = self._reader.mode_if_skipped
                skipped = tree.token(SKIPPED, ERROR | BOUND, self.scanner, self.position, seen_end)
                self._pass_over(skipped, stack.context(stack.depth()))
            else:
                self._insert(repair, context, seen_end)

    def _insert(self, repair: i64, context: i64, seen_end: i64) -> None:
        tree, stack, program = self.tree, self._stack, self._program
        symbol = self._reduce_towards_the_end() if repair in (SUPPLY, RESTART) else self._reduce_for(repair)
        missing = tree.leaf(MISSING, ERROR | BOUND, symbol, 0, seen_end - self.position, 0)
        if repair != RESTART and symbol == END and program.target(stack.top(), END) == program.final:
            self._pass_over(missing, context)  # Nothing lacks, but precedence forbade the reductions that end the text.
            return
        tree.set_context(missing, context)
        mode = self._reader.modes.after_missing(self._scanner_mode, symbol)
        self._shift(missing, program.target(stack.top(), symbol), mode)
        if repair == RESTART:
            # The sentence becomes a link after the mark, as production 0 starts with the mark and is one itself.
            self._token_set = program.set_of_state[0]
            self._reduce_as(LINK, 0, True)

    def _pass_over(self, leaf: i64, context: i64) -> None:
        """Joins an error leaf to the top entry, whose state stays as it is."""
        self.tree.set_context(leaf, context)
        self.tree.set_mode(leaf, self._mode())
        self.nodes.push(leaf)
        symbol = self._program.symbol_of(self._stack.top())
        self._build(LINK, symbol, SKIP_PRODUCTION, self.nodes.size - 1, self._stack.depth() - 1)
        self.position += self.tree.width(leaf)

    def _reduce_for(self, terminal: i64) -> i64:
        while (action := self._program.action(self._stack.top(), terminal)) < 0:
            self._reduce(-action, True)
        return terminal

    def _reduce_towards_the_end(self) -> i64:
        """As far as the next symbol that the text must have, which it returns."""
        program, stack = self._program, self._stack
        while True:
            origin = stack.state(stack.depth() - 1 - self._contexts.deepest_dot(stack.top()))
            item = self._contexts.way_out_of(stack.top(), origin)
            symbol = program.items.next_symbol[item]
            if symbol == COMPLETE:
                self._reduce(program.items.production[item], True)
            elif program.sets.nullable[symbol]:
                empty = self.tree.leaf(EMPTY, 0, symbol, 0, 0, 0)
                self.tree.set_mode(empty, self._mode())
                self._enter(symbol, self.nodes.size)
                self.nodes.push(empty)
            else:
                return symbol

    def _mode(self) -> i64:
        return self._scanner_mode * self._program.set_count + self._token_set

    def _set_mode(self, mode: i64) -> None:
        self._scanner_mode, self._token_set = mode // self._program.set_count, mode % self._program.set_count
