"""What the LR parser and the general parser share: the stack, the building of nodes, resuming and repairs.

Left-recursive lists stay flat on the stack and are balanced when they end.
"""

from collections.abc import Callable
from typing import Final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.modes import NO_TOKEN
from grammar_engine.lexer.reader import Reader
from grammar_engine.syntax.contexts import EMPTY_CONTEXT, REJECTED
from grammar_engine.syntax.lr.contexts import LRContexts
from grammar_engine.syntax.lr.program import NO_NODE_NEEDED, LRProgram
from grammar_engine.syntax.lr.reuse import LRReuse, joined_symbol
from grammar_engine.syntax.lr.stack import LRStack
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.recovery.probe import Probe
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
    NO_MODES,
    NO_NODE,
    NO_PEEK,
    SEQUENCE,
    SKIP_PRODUCTION,
    SKIPPED,
    WITH_MODES,
)
from grammar_engine.tables.items import COMPLETE

# A Bison grammar may shift the end of the input in its own rules, even in a loop.
MAX_ENDS: Final = 8


class BottomUpParser(Parser):
    reader: Reader
    reuse: LRReuse
    """A subclass makes these two."""

    def __init__(
        self,
        text: Text,
        dfa: Dfa,
        program: LRProgram,
        contexts: LRContexts,
        probe: Probe,
        tables: Callable[[], SubstringTables],
    ) -> None:
        row = WITH_MODES if dfa.lexicon.has_modes or program.set_count > 1 else NO_MODES
        super().__init__(text, dfa, contexts, probe, tables, row)
        self.program = program
        self._contexts = contexts
        self._has_layout = dfa.lexicon.layout is not None
        self.stack = LRStack(program, contexts)
        self._spare_nodes = Stack()
        self.scanner_mode: i64 = 0
        self.token_set: i64 = 0
        """That of the state after the latest shift, which reductions do not change."""
        self.ends_shifted: i64 = 0

    def resume(self, path: list[int]) -> None:
        tree, stack, nodes = self.tree, self.stack, self.nodes
        self.ends_shifted = 0
        stack.cut(0)
        stack.push(self.program.before_mark, 0)
        if not path:
            self.shift(tree.leaf(EMPTY, 0, self.program.mark, 0, 0, 0), 0, 0)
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

    def readings_after(self, path: list[int]) -> i64:
        """The context of every reading of the text up to a token."""
        return self.stack_after(path)

    def stack_after(self, path: list[int]) -> i64:
        tree, program, contexts = self.tree, self.program, self.contexts
        symbols = [
            each for depth in range(len(path) - 1) for each in self._symbols_before(path[depth], path[depth + 1])
        ]
        if not path or tree.kind(path[-1]) != SKIPPED:
            symbols.append(tree.symbol(path[-1]) if path else program.mark)
        context = contexts.push(EMPTY_CONTEXT, program.before_mark)
        for symbol in symbols:
            context = contexts.push(context, program.target(contexts.tops[context], symbol))
        return context

    def context_after(self, path: list[int], column: int = -1) -> i64:
        contexts, context, mode = self.contexts, self.readings_after(path), self.mode_after(path)
        mode = self.reader.modes.after_newline(mode, column) if column >= 0 else mode
        while self._has_layout:
            terminal, taken, skipped = self.reader.modes.layout_token(mode, False)
            if terminal == NO_TOKEN:
                break
            after = contexts.advance(context, terminal)
            context, mode = (context, skipped) if after == REJECTED else (after, taken)
        return context

    def mode_after(self, path: list[int]) -> i64:
        return self.tree.mode(path[-1]) // self.program.set_count if path else 0

    def is_whole_rounds(self, node: i64) -> bool:
        tree, first = self.tree, self.tree.first_item(node)
        return tree.kind(first) == LINK and joined_symbol(tree, self.program, first) == tree.symbol(
            tree.last_item(node)
        )

    def _symbols_before(self, parent: i64, child: i64) -> list[int]:
        """Those on the stack for what comes before a child in its parent's production."""
        tree = self.tree
        if tree.kind(parent) == SEQUENCE:
            return []
        if tree.production(parent) == SKIP_PRODUCTION:
            return [joined_symbol(tree, self.program, parent)]
        count = int(tree.kind(parent) == LINK)
        sibling = tree.first_child(parent)
        while sibling != child:
            count, sibling = count + 1, tree.thread(sibling)
        return list(self.program.rhs[tree.production(parent)][:count])

    def built(self, node: i64, depth: i64) -> None:
        """Called for each new node that takes the place of the entries from a depth up."""

    def taken(self, node: i64, depth: i64) -> None:
        """The same for an old one."""

    def repaired(self, leaf: i64) -> None:
        """Called for each error leaf, once it has its context."""

    def peek_of_entry(self, depth: i64) -> i64:
        return NO_PEEK

    def reduce_for(self, terminals: list[int], seen_end: i64) -> i64:
        """Until the first of some inserted tokens can be shifted. Gives how far the text has then been looked at."""
        raise NotImplementedError

    def is_stuck(self) -> bool:
        return self.ends_shifted > MAX_ENDS and self.program.target(self.stack.top(), END) != self.program.final

    def may_reuse(self, token_end: i64) -> bool:
        return self.position >= self.leftovers.next_offset and token_end > self.position

    def vanish(self, symbol: i64) -> None:
        empty = self.tree.leaf(EMPTY, 0, symbol, 0, 0, 0)
        self.tree.set_mode(empty, self._mode())
        self._enter(symbol, self.nodes.size)
        self.nodes.push(empty)

    def takes_leftover(self, first_kind: i64, is_last_chance: bool) -> bool:
        stack, reuse = self.stack, self.reuse
        node = reuse.next_node(self.position, self._mode(), first_kind, is_last_chance)
        if node == NO_NODE:
            return False
        depth, state = reuse.depth_under(node), reuse.state_after(node)
        start = stack.start(depth) if depth < stack.depth() else self.nodes.size
        stack.cut(depth)
        stack.push(state, start)
        self.nodes.push(self.leftovers.take())
        self.taken(node, depth)
        self.position += self.tree.width(node)
        self._set_mode(self.tree.mode(node))
        self.work.same_symbol += 1
        return True

    def shift(self, leaf: i64, state: i64, scanner_mode: i64) -> None:
        self.stack.push(state, self.nodes.size)
        self.nodes.push(leaf)
        self.scanner_mode, self.token_set = scanner_mode, self.program.set_of_state[state]
        self.tree.set_mode(leaf, self._mode())

    def _enter(self, symbol: i64, start: i64) -> None:
        self.stack.push(self.program.target(self.stack.top(), symbol), start)

    def reduce(self, production: i64, is_for_repair: bool) -> None:
        if self.program.kinds[production] == NO_NODE_NEEDED:
            self.stack.rename_top(self.program.lhs[production])
        else:
            self._reduce_as(self.program.kinds[production], production, is_for_repair)

    def _reduce_as(self, kind: i64, production: i64, is_for_repair: bool) -> None:
        program, stack, nodes = self.program, self.stack, self.nodes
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
        tree.set_context(node, self.stack.context(depth) if tree.has(node, BOUND) else self.stack.state(depth - 1))
        tree.set_mode(node, self._mode())
        self.built(node, depth)
        nodes.size = base
        nodes.push(node)

    def _balance_runs(self, first: i64) -> None:
        """Leaves one node for each entry from `first` up."""
        stack, nodes, spare = self.stack, self.nodes, self._spare_nodes
        while first + 1 < stack.depth() and stack.start(first + 1) == stack.start(first) + 1:
            first += 1
        end = nodes.size
        while nodes.size > stack.start(first):
            spare.push(nodes.pop())
        for index in range(first, stack.depth()):
            base = nodes.size
            is_bound = False
            count: i64 = (stack.start(index + 1) if index + 1 < stack.depth() else end) - stack.start(index)
            stack.move_start(index, base)
            while count:
                count -= 1
                nodes.push(spare.pop())
                is_bound = is_bound or self.tree.has(nodes.top(), BOUND)
            if nodes.size - base > 1:
                context: i64 = EMPTY_CONTEXT
                if is_bound:
                    context = stack.context(index)
                self.balancer.join(nodes, base, context, self.peek_of_entry(index))

    def recover(self) -> None:
        tree, stack = self.tree, self.stack
        context = stack.context(stack.depth())
        repairs = self.choose_repairs(context, self.scanner_mode)
        seen_end = max(self.recovery.probe.seen_end, self.scanner.seen_end)
        for index, repair in enumerate(repairs):
            if repair == SKIP:
                self.scanner_mode = self.reader.mode_if_skipped
                skipped = tree.token(SKIPPED, ERROR | BOUND, self.scanner, self.position, seen_end)
                self._pass_over(skipped, stack.context(stack.depth()))
            elif repair in (SUPPLY, RESTART):
                self._insert(repair, self._reduce_towards_the_end(), context, seen_end)
            else:
                seen_end = self.reduce_for([each for each in repairs[index:] if each >= END], seen_end)
                self._insert(repair, repair, context, seen_end)

    def _insert(self, repair: i64, symbol: i64, context: i64, seen_end: i64) -> None:
        tree, stack, program = self.tree, self.stack, self.program
        missing = tree.leaf(MISSING, ERROR | BOUND, symbol, 0, seen_end - self.position, 0)
        if repair != RESTART and symbol == END and program.target(stack.top(), END) == program.final:
            self._pass_over(missing, context)  # Nothing lacks, but precedence forbade the reductions that end the text.
            return
        tree.set_context(missing, context)
        self.repaired(missing)
        mode = self.reader.modes.after_missing(self.scanner_mode, symbol)
        self.shift(missing, program.target(stack.top(), symbol), mode)
        if repair == RESTART:
            # The sentence becomes a link after the mark, as production 0 starts with the mark and is one itself.
            self.token_set = program.set_of_state[0]
            self._reduce_as(LINK, 0, True)

    def _pass_over(self, leaf: i64, context: i64) -> None:
        """Joins an error leaf to the top entry, whose state stays as it is."""
        self.tree.set_context(leaf, context)
        self.repaired(leaf)
        self.tree.set_mode(leaf, self._mode())
        self.nodes.push(leaf)
        symbol = self.program.symbol_of(self.stack.top())
        self._build(LINK, symbol, SKIP_PRODUCTION, self.nodes.size - 1, self.stack.depth() - 1)
        self.position += self.tree.width(leaf)

    def _reduce_towards_the_end(self) -> i64:
        """As far as the next symbol that the text must have, which it returns."""
        program, stack = self.program, self.stack
        while True:
            origin = stack.state(stack.depth() - 1 - self._contexts.deepest_dot(stack.top()))
            item = self._contexts.way_out_of(stack.top(), origin)
            symbol = program.items.next_symbol[item]
            if symbol == COMPLETE:
                self.reduce(program.items.production[item], True)
            elif program.sets.nullable[symbol]:
                self.vanish(symbol)
            else:
                return symbol

    def _mode(self) -> i64:
        return self.scanner_mode * self.program.set_count + self.token_set

    def _set_mode(self, mode: i64) -> None:
        self.scanner_mode, self.token_set = mode // self.program.set_count, mode % self.program.set_count
