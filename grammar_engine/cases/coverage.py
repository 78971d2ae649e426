"""How many texts use each alternative of some grammars, and the same in LCOV's format."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import groupby

from grammar_engine.cases.alternatives import Alternatives, WrittenAlternative
from grammar_engine.grammar.diagnostics import Span


class Coverage:
    """An alternative is dead only if it is so in every language that has it, and no text used it."""

    def __init__(self) -> None:
        self.uses: Counter[Span] = Counter()
        self._written: dict[Span, WrittenAlternative] = {}
        self._live: set[Span] = set()
        self._reasons: dict[Span, str] = {}

    def add_language(self, alternatives: Alternatives, is_own_file: Callable[[str], bool]) -> None:
        """Rules from other files, such as a notation's standard ones, are not the author's to test."""
        paths = set(filter(is_own_file, {span.path for span in alternatives.written}))
        self._written |= {span: each for span, each in alternatives.written.items() if span.path in paths}
        self._live |= alternatives.written.keys() - alternatives.dead.keys()
        self._reasons |= alternatives.dead

    def add_text(self, alternatives: Alternatives, text: str) -> bool:
        """Whether it counts, which it does not with a syntax error."""
        used = alternatives.used_by(text)
        self.uses.update(used or ())
        return used is not None

    @property
    def live(self) -> list[WrittenAlternative]:
        return [self._written[span] for span in sorted(self._written) if span in self._live or self.uses[span]]

    @property
    def dead(self) -> list[tuple[WrittenAlternative, str]]:
        spans = sorted(self._written.keys() - self._live - self.uses.keys())
        return [(self._written[span], self._reasons[span]) for span in spans]

    def as_lcov(self, name_of: Callable[[str], str], line_of: Callable[[Span], int]) -> str:
        """A rule is a function, and an alternative is a branch on the line where it starts."""
        lines = []
        for path, alternatives in groupby(self.live, key=lambda each: each.span.path):
            rows = [(each.rule, line_of(each.span), self.uses[each.span]) for each in alternatives]
            lines += ["TN:", f"SF:{name_of(path)}", *_records(rows), "end_of_record"]
        return "".join(f"{line}\n" for line in lines)


def _records(rows: list[tuple[str, int, int]]) -> Iterator[str]:
    """Each row has a rule, a line and a count."""
    starts: dict[str, int] = {}
    by_rule: Counter[str] = Counter()
    by_line: Counter[int] = Counter()
    for rule, line, count in rows:
        starts.setdefault(rule, line)
        by_rule[rule] += count
        by_line[line] += count
    yield from (f"FN:{line},{rule}" for rule, line in starts.items())
    yield from (f"FNDA:{count},{rule}" for rule, count in by_rule.items())
    yield from (f"FNF:{len(by_rule)}", f"FNH:{len(+by_rule)}")
    for line, branches in groupby(rows, key=lambda row: row[1]):
        yield from (f"BRDA:{line},0,{number},{count}" for number, (_, _, count) in enumerate(branches))
    yield from (f"BRF:{len(rows)}", f"BRH:{sum(count > 0 for _, _, count in rows)}")
    yield from (f"DA:{line},{count}" for line, count in by_line.items())
    yield from (f"LF:{len(by_line)}", f"LH:{len(+by_line)}")
