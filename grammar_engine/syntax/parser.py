"""What a document needs from a parser of any kind."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.contexts import Contexts
from grammar_engine.syntax.cursor import first_affected, path_to_token
from grammar_engine.syntax.leftovers import Leftovers
from grammar_engine.syntax.recovery import Probe, Recovery
from grammar_engine.syntax.sequences import Balancer
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import Tree

_MOST_EXPECTED_NODES: Final = 12_000_000


@final
class Work:
    """What the latest parse did."""

    def __init__(self) -> None:
        self.nodes_created: i64 = 0
        self.nodes_reused: i64 = 0
        self.same_symbol: i64 = 0
        """Reuse points where the old subtree was of the wanted symbol."""
        self.by_expanding: i64 = 0
        """Those given by d(wanted, old)."""
        self.by_descending: i64 = 0
        """Those given by d(old, wanted)."""
        self.by_both: i64 = 0
        """Those given by dᵗ."""


class Parser:
    """Owns the tree of one text."""

    def __init__(self, text: Text, dfa: Dfa, contexts: Contexts, probe: Probe) -> None:
        self.text = text
        self.dfa = dfa
        self.tree = Tree(min(text.length // 2, _MOST_EXPECTED_NODES))
        self.contexts = contexts
        self.work = Work()
        self.scanner = Scanner(dfa, text)
        self.recovery = Recovery(contexts, probe)
        self.leftovers = Leftovers(self.tree)
        self.balancer = Balancer(self.tree)
        self.nodes = Stack()
        """The finished subtrees that have no parent yet."""
        self.position: i64 = 0
        self._look_behind: i64 = dfa.program.look_behind

    def parse(self) -> None:
        self.resume([])
        self._finish(0)

    def edit(self, start: i64, end: i64, new: str) -> None:
        tree = self.tree
        self.text.replace(start, end, new)
        self.scanner.forget_text()
        self.recovery.probe.forget_text()
        self.work = Work()
        created = tree.created
        self.position = first_affected(tree, start)
        self.leftovers.begin(self.position, start, end + self._look_behind, len(new) - (end - start))
        if not self.position:
            self.leftovers.add(tree.root)
        self.resume(self.path_before(self.position))
        self._finish(created)

    def path_before(self, position: i64) -> list[int]:
        """The path to the token that ends at a position; empty at the start of the text."""
        return path_to_token(self.tree, position - 1)[0] if position else []

    def _finish(self, created_before: i64) -> None:
        tree, work = self.tree, self.work
        self.run()
        tree.root = self.nodes.pop()
        self.leftovers.clear()
        work.nodes_created = tree.created - created_before
        work.nodes_reused = max(0, tree.created - tree.freed - work.nodes_created)

    def resume(self, path: list[int]) -> None:
        """Takes the old tree apart along a path, to be as just after its token."""
        raise NotImplementedError

    def run(self) -> None:
        raise NotImplementedError

    def mode_after(self, path: list[int]) -> i64:
        """The probe's mode after a token."""
        return 0

    def is_whole_rounds(self, node: i64) -> bool:
        """Whether a node is items of a list that could be left out without changing what comes before and after."""
        raise NotImplementedError

    def context_after(self, path: list[int], column: int = -1) -> i64:
        """The one in which the next token that has text is read; after a line break, at a column if one is given."""
        raise NotImplementedError
