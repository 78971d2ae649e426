"""Whether Lark's Earley parser would take a text that a deterministic parser refuses."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from grammar_engine.syntax.cursor import first_affected
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import SyntaxProblem
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import ERROR, Tree

# In characters: usually more than the repair of one error looks at.
_FIRST_STRIDE = 32_768
_MAX_CONTEXTS = 300_000
_ADVICE = 'Lark\'s Earley parser accepts this text, so if you use that, set `parser = "earley"`'


class SecondOpinion:
    """It keeps a tree of the text up to a little past Earley's first error, and edits that only when it is asked."""

    def __init__(self, source: Text) -> None:
        self.accepts: bool | None = None
        """None until it has been asked about the present text."""
        self._source = source
        self._parser: Parser | None = None
        self._is_whole = True
        self._unchanged: tuple[int, int] | None = None
        """If the source was edited since: how many characters at its start and at its end are as they were."""
        self._old_length = source.length

    def note_edit(self, start: int, end: int) -> None:
        """Before the source changes."""
        head, tail = self._unchanged or (start, self._source.length - end)
        self._unchanged = min(head, start), min(tail, self._source.length - end)
        self.accepts = None

    def steps(self, parser_for: Callable[[Text], Parser], refusal: Tree, steps: int) -> Iterator[None]:
        """Sets `accepts`, given the tree in which the other parser has refused the source."""
        source, stride, first_error = self._source, _FIRST_STRIDE, _first_error(refusal)
        if self._parser is None or self._parser.contexts.count() > _MAX_CONTEXTS:
            text = source.copy()
            text.replace(min(source.length, first_error + stride), source.length, "")
            self._parser, self._is_whole = parser_for(text), False
            self._unchanged, self._old_length = None, source.length
        parser = self._parser
        yield from self._finishing(parser, steps)
        self._begin_catching_up(parser)
        yield from self._finishing(parser, steps)
        while (known := parser.text.length) < source.length and not _has_certain_error(parser.tree, known):
            self._begin_edit(parser, known, known, min(source.length, max(known, first_error) + stride))
            stride *= 2
            yield from self._finishing(parser, steps)
        self.accepts = not parser.tree.has(parser.tree.root, ERROR)

    def _begin_catching_up(self, parser: Parser) -> None:
        if self._unchanged is None:
            return
        (head, tail), known = self._unchanged, parser.text.length
        if self._old_length - tail <= known:
            self._begin_edit(parser, head, self._old_length - tail, self._source.length - tail)
        elif head < known:
            self._begin_edit(parser, head, known, head)
        self._unchanged, self._old_length = None, self._source.length

    def _begin_edit(self, parser: Parser, start: int, old_end: int, new_end: int) -> None:
        parser.begin_edit(start, old_end, self._source.slice(start, new_end))
        self._is_whole = False

    def _finishing(self, parser: Parser, steps: int) -> Iterator[None]:
        while not self._is_whole:
            self._is_whole = parser.go_on(steps)
            yield


def with_advice(problem: SyntaxProblem) -> SyntaxProblem:
    headline, line_break, rest = problem.message.partition("\n")
    return replace(problem, message=f"{headline}; {_ADVICE}{line_break}{rest}", is_valid_for_earley=True)


def _has_certain_error(tree: Tree, length: int) -> bool:
    """One that no more text could mend, as nothing up to it has looked at the end."""
    return tree.has(tree.root, ERROR) and first_affected(tree, length) > _first_error(tree)


def _first_error(tree: Tree) -> int:
    node, start = tree.root, 0
    while not tree.is_leaf(node):
        node = tree.first_child(node)
        while not tree.has(node, ERROR):
            start, node = start + tree.width(node), tree.thread(node)
    return start
