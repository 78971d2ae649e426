"""What a document needs from a parser of any kind."""

from collections.abc import Callable
from typing import Final, final

from mypy_extensions import i64

from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.reader import Reader
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.syntax.contexts import Contexts
from grammar_engine.syntax.cursor import first_affected, path_to_token
from grammar_engine.syntax.leftovers import Leftovers
from grammar_engine.syntax.recovery.choice import Recovery
from grammar_engine.syntax.recovery.probe import Probe
from grammar_engine.syntax.sequences import Balancer
from grammar_engine.syntax.stack import Stack
from grammar_engine.syntax.substring.tables import SubstringTables
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import Tree

_MOST_EXPECTED_NODES: Final = 12_000_000


class RefusedError(Exception):
    """A parser that stops at an error has met one."""


@final
class Work:
    """What the latest parse did."""

    def __init__(self) -> None:
        self.steps: i64 = 0
        """The tokens and old subtrees that it parsed, and the tokens that it read ahead for repairs."""
        self.choices: i64 = 0
        """Those for which it asked an oracle."""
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

    def __init__(
        self,
        text: Text,
        dfa: Dfa,
        contexts: Contexts,
        probe: Probe,
        tables: Callable[[], SubstringTables],
        row: i64,
    ) -> None:
        self.text = text
        self.dfa = dfa
        self.tree = Tree(min(text.length // 2, _MOST_EXPECTED_NODES), row)
        self.contexts = contexts
        self.work = Work()
        self.scanner = Scanner(dfa, text)
        self.token_reader: Reader | None = None
        """Of the parsers that can have a flex file."""
        self.recovery = Recovery(contexts, probe, tables)
        self.leftovers = Leftovers(self.tree)
        self.balancer = Balancer(self.tree)
        self.nodes = Stack()
        """The finished subtrees that have no parent yet."""
        self.position: i64 = 0
        self.steps_left: i64 = 0
        """Until the next pause. A step is a token, parsed or read ahead."""
        self.stops_at_error = False
        """For whoever wants only a verdict. The parser is of no use after it has raised RefusedError."""
        self._look_behind: i64 = dfa.program.look_behind
        self._created_before: i64 = 0

    def begin_edit(self, start: i64, end: i64, new: str) -> None:
        """There is no tree until `go_on` has finished it."""
        tree = self.tree
        self.text.replace(start, end, new)
        self.scanner.forget_text()
        self.recovery.probe.forget_text()
        self.work = Work()
        self._created_before = tree.created
        self.position = first_affected(tree, start)
        self.leftovers.begin(self.position, start, end + self._look_behind, len(new) - (end - start))
        if not self.position:
            self.leftovers.add(tree.root)
        self.resume(self.path_before(self.position))

    def path_before(self, position: i64) -> list[int]:
        """The path to the token that ends at a position; empty at the start of the text."""
        return path_to_token(self.tree, position - 1)[0] if position else []

    def go_on(self, steps: i64) -> bool:
        """Parses for about so many steps. True if the tree is then whole."""
        tree, work = self.tree, self.work
        self.steps_left = steps
        is_whole = self.run()
        work.steps += steps - self.steps_left
        if is_whole:
            tree.root = self.nodes.pop()
            self.leftovers.clear()
            work.nodes_created = tree.created - self._created_before
            work.nodes_reused = max(0, tree.created - tree.freed - work.nodes_created)
        return is_whole

    def choose_repairs(self, context: i64, mode: i64) -> list[int]:
        if self.stops_at_error:
            raise RefusedError
        reads = self.recovery.probe.reads
        repairs = self.recovery.choose(context, self.position, mode)
        self.steps_left -= self.recovery.probe.reads - reads
        return repairs

    def resume(self, path: list[int]) -> None:
        """Takes the old tree apart along a path, to be as just after its token."""
        raise NotImplementedError

    def run(self) -> bool:
        """False if it pauses, as no steps are left."""
        raise NotImplementedError

    def mode_after(self, path: list[int]) -> i64:
        """The probe's mode after a token."""
        return 0

    def readings_at(self, position: i64, context: i64) -> i64:
        """The context of an error, with any other readings of the text before it that the parser has passed over."""
        return context

    def terminals_for(self, start: i64, end: i64) -> tuple[int, ...]:
        """With a dynamic lexer: all that a stretch of the text can be read as."""
        return ()

    def is_whole_rounds(self, node: i64) -> bool:
        """Whether a node is items of a list that could be left out without changing what comes before and after."""
        raise NotImplementedError

    def context_after(self, path: list[int], column: int = -1) -> i64:
        """The one in which the next token that has text is read; after a line break, at a column if one is given."""
        raise NotImplementedError
