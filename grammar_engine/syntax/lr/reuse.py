"""Decides which old subtrees the LR parser takes whole, by matching states (after Wagner and Graham, 1998).

A subtree comes out the same if it starts in the same scanner mode and in a state that parses it alike, and the token
after it is still accepted. Wagner and Graham take it first and break it down if that token fails; we look first.
"""

from mypy_extensions import i64

from grammar_engine.lexer.reader import Reader
from grammar_engine.syntax.cursor import first_leaf
from grammar_engine.syntax.leftovers import Leftovers
from grammar_engine.syntax.lr.program import LRProgram
from grammar_engine.syntax.lr.stack import LRStack
from grammar_engine.syntax.lr.transplant import Transplanter
from grammar_engine.syntax.tree import BOUND, LINK, NO_NODE, OPEN, SKIP_PRODUCTION, TOKEN, Tree


def joined_symbol(tree: Tree, program: LRProgram, link: i64) -> i64:
    """What the items before a link stand for."""
    production = tree.production(link)
    return tree.symbol(link) if production == SKIP_PRODUCTION else program.rhs[production][0]


class LRReuse:
    def __init__(
        self,
        program: LRProgram,
        stack: LRStack,
        tree: Tree,
        leftovers: Leftovers,
        spare: Reader,
        transplanter: Transplanter | None = None,
    ) -> None:
        self._program = program
        self._stack = stack
        self._tree = tree
        self._leftovers = leftovers
        self.spare = spare
        self._transplanter = transplanter

    def next_node(self, position: i64, mode: i64, first_kind: i64, is_last_chance: bool) -> i64:
        """The leftover to take now, or NO_NODE. One that a reduction may yet make fit is left for later."""
        tree, leftovers = self._tree, self._leftovers
        while True:
            node = leftovers.at(position)
            if node == NO_NODE:
                return NO_NODE
            starts_with = tree.kind(first_leaf(tree, node)) if tree.has(node, BOUND) else TOKEN
            if starts_with == TOKEN != first_kind:
                return NO_NODE
            if leftovers.mode == mode and starts_with == first_kind:
                if not self._starts_here(node, position):
                    if not is_last_chance:
                        return NO_NODE
                elif not self.is_barred(node, position) and self._ends_alike(node, position):
                    return node
            leftovers.split()

    def depth_under(self, node: i64) -> i64:
        """The entries that stay as they are when a node is taken: a link takes over the top one."""
        return self._stack.depth() - int(self._tree.kind(self._tree.first_item(node)) == LINK)

    def state_after(self, node: i64) -> i64:
        return self._program.target(
            self._stack.state(self.depth_under(node) - 1), self._tree.symbol(self._tree.last_item(node))
        )

    def is_barred(self, node: i64, position: i64) -> bool:
        """For reasons of a subclass."""
        return False

    def next_token_fits(self, node: i64, position: i64) -> bool:
        tree, program, spare = self._tree, self._program, self.spare
        mode = tree.mode(node)
        spare.read(position + tree.width(node), mode % program.set_count, mode // program.set_count)
        is_same_token = self._leftovers.is_unchanged_up_to(spare.scanner.seen_end)
        return is_same_token and self._stack.accepts(
            spare.scanner.terminal, self.depth_under(node), self.state_after(node)
        )

    def _starts_here(self, node: i64, position: i64) -> bool:
        tree, stack, program = self._tree, self._stack, self._program
        depth, first, last = self.depth_under(node), tree.first_item(node), tree.last_item(node)
        under = stack.state(depth - 1)
        if tree.kind(first) == LINK and program.symbol_of(stack.top()) != joined_symbol(tree, program, first):
            return False
        if tree.has(node, BOUND):
            context, transplanter = stack.context(depth), self._transplanter
            if tree.context(node) == context:
                return True
            return transplanter is not None and transplanter.moves(node, context, position, self._leftovers.mode)
        if tree.context(last) == under:
            return True
        return self._transplanter is not None and self._transplanter.is_alike(node, tree.context(last), under)

    def _ends_alike(self, node: i64, position: i64) -> bool:
        tree = self._tree
        if tree.has(node, OPEN):
            return False
        return tree.production(tree.last_item(node)) == SKIP_PRODUCTION or self.next_token_fits(node, position)
