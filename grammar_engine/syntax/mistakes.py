"""Which of a tree's repairs are the writer's mistakes, and which only follow from an earlier repair."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.blocks import Blocks
from grammar_engine.syntax.error_runs import Run, error_runs
from grammar_engine.syntax.fragments import Fragments, Piece
from grammar_engine.syntax.tree import Tree

_MAX_DOUBTED: Final = 20
_MAX_IN_STEP: Final = 5


@final
class Mistake:
    def __init__(self, run: Run, since: int, passed: tuple[int, int] | None) -> None:
        self.run = run
        self.since = since
        """Where the stretch that led up to it starts, past the mistake before; -1 for the first."""
        self.passed = passed
        """If it lies before the run: the offsets of a token that the parser took because a repair had misled it."""


def mistakes(tree: Tree, fragments: Fragments, blocks: Blocks) -> Iterator[Mistake]:
    """After the first, a run counts only if the text since the last one fits nowhere in the language.

    A surplus closer always fits somewhere. So it counts too once indentation shows that the last repair was right.
    """
    since, doubted = -1, 0
    counted: list[int] = []
    for run in error_runs(tree):
        end = max(run.end, run.start + int(tree.width(run.token)))
        if since >= 0 and tree.symbol(run.token) >= END:
            misfit = _misfit(tree, fragments, run, since, end)
            if misfit is None and (doubted or run.start <= since or not _is_back_in_step(blocks, counted, run)):
                doubted += 1
                since = since if doubted % _MAX_DOUBTED else end
                continue
            if misfit is not None and misfit[1] < run.start:
                yield Mistake(run, since, (misfit[1], misfit[2]))
                since, doubted = end, doubted + 1
                continue
        yield Mistake(run, since, None)
        counted.append(run.start)
        since = end


def _misfit(tree: Tree, fragments: Fragments, run: Run, since: int, end: int) -> Piece | None:
    """The first token up to the end of a run that nothing in the language could have there."""
    terminal, token_end = int(tree.symbol(run.token)), run.start + int(tree.width(run.token))
    has_text = terminal != END and token_end > run.start
    misfit = fragments.misfit(since, end if run.is_listed and has_text else token_end, () if has_text else (terminal,))
    if misfit is not None and misfit[2] <= run.start and misfit[0] != END and not fragments.is_exact(since, end):
        return None  # The subtrees that stood in for the text were built after a wrong repair.
    return misfit


def _is_back_in_step(blocks: Blocks, counted: list[int], run: Run) -> bool:
    """After each of the runs that counted, given their starts, if they are few."""
    return len(counted) <= _MAX_IN_STEP and all(
        blocks.is_back_in_step(max(0, one - 1), other) for one, other in pairwise([*counted, run.start])
    )
