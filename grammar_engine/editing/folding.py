"""What can be folded in a source file: the nodes that have tokens of their own, and comments."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator

from grammar_engine.edits.answers import Fold
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.lines import LINE_BREAK

_MARGIN = re.compile(r"[ \t]*")


def foldable_productions(grammar: FlatGrammar) -> set[int]:
    """A mere list has no line of its own to stay in view."""
    found = set()
    for number, production in enumerate(grammar.productions):
        rhs = production.rhs[production.has_prefix :]
        rule = production.lhs if production.shown_as is None else production.shown_as
        if production.is_prefix:
            rhs += (rule,)
        is_list = rule in rhs[:1] or (rule in rhs[-1:] and (len(rhs) == 2 or not grammar.is_terminal(rhs[0])))
        if rule != grammar.start and not is_list and any(map(grammar.is_terminal, rhs)):
            found.add(number)
    return found


def by_lines(text: str, candidates: Iterable[Fold]) -> Iterator[Fold | None]:
    """Keeps the first that starts on each line, given them outside in. Yields None now and then, for a pause."""
    starts = [0, *(found.end() for found in LINE_BREAK.finditer(text))]
    taken = set()
    for start, end, is_comment in candidates:
        yield None
        first = bisect_right(starts, start) - 1
        while end > start and text[end - 1].isspace():
            end -= 1
        last = bisect_right(starts, end - 1) - 1
        # A closer, which stands no farther right than its opener's line, stays in view.
        if not is_comment and _margin(text, starts[last]) <= _margin(text, starts[first]):
            last -= 1
        if last > first and first not in taken:
            taken.add(first)
            yield Fold(start, starts[last], is_comment)


def _margin(text: str, line_start: int) -> int:
    margin = _MARGIN.match(text, line_start)
    return len(margin[0].expandtabs()) if margin else 0
