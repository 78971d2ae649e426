"""Decides which old subtrees the general parser takes whole: as the LR parser does, if their peeks also match."""

from typing import final

from mypy_extensions import i64

from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import first_leaf
from grammar_engine.syntax.general.contexts import GeneralContexts
from grammar_engine.syntax.general.entries import Entries
from grammar_engine.syntax.general.offers import Offers
from grammar_engine.syntax.general.peeks import Peeks
from grammar_engine.syntax.general.program import GeneralProgram
from grammar_engine.syntax.leftovers import NEVER, Leftovers
from grammar_engine.syntax.lr.program import FORK, NO_ACTION
from grammar_engine.syntax.lr.reuse import LRReuse
from grammar_engine.syntax.tree import BOUND, LINK, OPEN, Tree


@final
class GeneralReuse(LRReuse):
    def __init__(
        self,
        program: GeneralProgram,
        entries: Entries,
        tree: Tree,
        leftovers: Leftovers,
        contexts: GeneralContexts,
        spare: Offers,
    ) -> None:
        super().__init__(program.table, entries.stack, tree, leftovers, spare.reader)
        self._cycles = program.cycles
        self._entries = entries
        self._contexts = contexts
        self._offers = spare
        self.peeks = Peeks(entries, tree)
        self.least_end: i64 = 0
        """In a region that has been decided, a subtree that ends inside it would only make the oracle start again."""

    def accepts_any(self, offers: Offers, depth: i64, state: i64) -> bool:
        """Whether the lowest `depth` entries, with one more state, lead to a shift of some offer."""
        program, stack, contexts = self._program, self._stack, self._contexts
        for index in range(offers.terminals.size):
            terminal = offers.terminals.cells[index]
            action = stack.last_action(terminal, depth, state)
            if action >= FORK and program.forks[action - FORK + 1] < 0:
                if contexts.advance(contexts.push(stack.context(depth), state), terminal) != REJECTED:
                    return True
            elif action != NO_ACTION:
                return True
        return False

    def is_barred(self, node: i64, position: i64) -> bool:
        """The choice that ended a node is not in its reach, so only what lies after the edit is safe."""
        tree = self._tree
        if position + tree.width(node) < self.least_end or not self._leftovers.is_unchanged_up_to(NEVER):
            return True
        first = tree.first_item(node)
        if self._may_loop(first) and (self._entries.is_empty(self.depth_under(node)) or self.peeks.is_barred(first)):
            return True
        if tree.has(node, BOUND):
            return tree.has(first_leaf(tree, node), OPEN)
        return not self.peeks.matches(node, self.depth_under(node))

    def note_built(self, node: i64, depth: i64) -> None:
        if self._may_loop(node) and self._entries.is_empty(depth):
            self.peeks.bar(node)

    def _may_loop(self, node: i64) -> bool:
        """The choice of such a link depends on whether its list is empty so far, which no peek says."""
        return self._tree.kind(node) == LINK and self._cycles[self._tree.symbol(node)] >= 0

    def next_token_fits(self, node: i64, position: i64) -> bool:
        mode, count = self._tree.mode(node), self._program.set_count
        self._offers.read(position + self._tree.width(node), mode % count, mode // count)
        return self.accepts_any(self._offers, self.depth_under(node), self.state_after(node))
