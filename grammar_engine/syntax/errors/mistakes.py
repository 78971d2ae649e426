"""Which of a tree's repairs are the writer's mistakes, and which only follow from an earlier repair."""

from collections import deque
from typing import Final, final

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.closers import Closers
from grammar_engine.syntax.errors.nesting import Nesting
from grammar_engine.syntax.errors.runs import Run
from grammar_engine.syntax.fragments import Fragments, Piece

_MAX_EXCUSED: Final = 20
_AFTERMATH: Final = 40
"""Characters. A repair may have been made a few tokens before the text stops fitting."""
_MAX_UNSETTLED: Final = 32
"""Older ones count as settled, as a look at each would make a key slow in a text with hundreds."""
_NOWHERE: Final = -1


@final
class Mistake:
    def __init__(self, since: int, passed: tuple[int, int] | None) -> None:
        self.since = since
        """Where the stretch that led up to it starts, past the mistake before; -1 for the first."""
        self.passed = passed
        """If it lies before the run: the offsets of a token that the parser took because a repair had misled it."""


@final
class Mistakes:
    """Judges runs in order.

    A repair may leave the wrong blocks open, so a mistake is *unsettled* until indentation shows the parser to be in
    step again. Meanwhile a run counts only if the text since the last mistake fits nowhere in the language.
    """

    def __init__(self, fragments: Fragments, nesting: Nesting, closers: Closers) -> None:
        self._fragments = fragments
        self._nesting = nesting
        self._closers = closers
        self._since = _NOWHERE
        self._latest_symbol: int = END
        self._latest_start = _NOWHERE
        self._excused: list[Run] = []
        self._unsettled: deque[Run] = deque(maxlen=_MAX_UNSETTLED)

    def judge(self, run: Run) -> Mistake | None:
        since, end = self._since, max(run.end, run.token_end)
        passed: tuple[int, int] | None = None
        if run.symbol >= END and (
            run.start <= since or self._may_follow_from_repairs(run) or not self._settles_all(run)
        ):
            misfit = self._misfit(run, end)
            if misfit is None:
                self._excused.append(run)
                self._since = since if len(self._excused) % _MAX_EXCUSED else end
                return None
            passed = (misfit[1], misfit[2]) if misfit[1] < run.start else None
        self.count(run, end)
        return Mistake(since, passed)

    def count(self, run: Run, end: int) -> None:
        """Notes a mistake, and where its text ends."""
        self._since = max(self._since, end)
        self._latest_symbol, self._latest_start = run.symbol, run.start
        if not self._unsettled or self._unsettled[-1] is not run:
            self._unsettled.append(run)

    def hidden_by(self, last: Run) -> tuple[int, int] | None:
        """If the last run of all was excused: a token soon after it that fits nowhere."""
        if last not in self._excused[-1:]:
            return None
        misfit = self._fragments.misfit(max(self._since, last.start - _AFTERMATH), last.end + _AFTERMATH, ())
        return None if misfit is None else (misfit[1], misfit[2])

    def _may_follow_from_repairs(self, run: Run) -> bool:
        """Whatever blocks are open: as each arm of a `case` does whose head is lost, or a list that a repair began."""
        if run.symbol == END or self._closers.is_closer(run.symbol):
            return False
        lacks_separator = run.leaves == len(run.missing) == 1 and self._closers.is_plain_sign(
            run.missing[0].symbol, False
        )
        is_repeated = run.symbol == self._latest_symbol and not lacks_separator
        return is_repeated or (bool(self._excused) and self._excused[-1].start > self._latest_start)

    def _settles_all(self, run: Run) -> bool:
        """Settles the mistakes before a run, from the first on, as far as it can."""
        unsettled = self._unsettled
        while unsettled:
            first = unsettled[0]
            start = max([_last_repair(each) for each in [first, *self._excused[-1:]]])
            line = self._nesting.in_step_at(first.token_start if first.is_skipped else first.start, start, run.start)
            if line < 0 and not self._drops_a_bracket(first) and not self._is_a_small_slip(first, run):
                return False
            unsettled.popleft()
            while unsettled and unsettled[0].end < line:
                unsettled.popleft()
        return True

    def _drops_a_bracket(self, run: Run) -> bool:
        """Whether it was one too many or had lost its opener, the same is open after it."""
        return run.is_skipped and run.leaves == 1 and self._closers.is_bracket(run.symbol)

    def _is_a_small_slip(self, run: Run, later: Run) -> bool:
        """One sign too many or a separator too few, on a line that opens nothing and has no other trouble."""
        signs = [run.symbol] if run.is_skipped else [each.symbol for each in run.missing]
        is_small = run.leaves == 1 and self._closers.is_plain_sign(signs[0], run.is_skipped)
        is_alone = not self._excused or self._excused[-1].start < run.start
        return is_small and is_alone and self._nesting.goes_on_level(run.start if run.missing else run.end, later.start)

    def _misfit(self, run: Run, end: int) -> Piece | None:
        """The first token up to the end of a run that nothing in the language could have there."""
        fragments, since = self._fragments, self._since
        has_text = run.symbol != END and run.token_end > run.start
        misfit = fragments.misfit(
            since, end if run.is_listed and has_text else run.token_end, () if has_text else (run.symbol,)
        )
        if misfit is not None and misfit[2] <= run.start and misfit[0] != END and not fragments.is_exact(since, end):
            return None  # The subtrees that stood in for the text were built after a wrong repair.
        return misfit


def _last_repair(run: Run) -> int:
    """A missing symbol counts with the token after it."""
    return run.next_start if run.missing else run.end
