"""Characters that stand for all of Unicode, and sets of them written as people write them."""

import re
import sys
from itertools import combinations, groupby

from parsewright.report.markup import visible

_ASCII = 128
_MAX_OTHER_RANGES = 4
# Letters and digits of several scripts, marks, spaces and signs, with what is next to each: see `Alphabet`.
_PROBES = "\x85\xa0ª²ÀßéĀǅʰ\u0301ΑαЖжא٣ب०क\u2003\u2028‿€Ⅷ→あア中한０\ue000𐐀😀"
_ESCAPES = {" ": "␣", "\\": "\\\\", "]": "\\]", "^": "\\^", "-": "\\-"}


class Alphabet:
    """ASCII, each character that a pattern names with its neighbours, and samples for `\\w`, `\\p{..}` and such."""

    def __init__(self, named: set[int]) -> None:
        near = {code + step for code in named | set(map(ord, _PROBES)) for step in (-1, 0, 1)}
        self.codes = sorted({*range(_ASCII + 1), sys.maxunicode, *(at for at in near if 0 <= at <= sys.maxunicode)})
        self._bounds = {_ASCII, sys.maxunicode, *(code + step for code in named for step in (-1, 0, 1))}
        self._shorthands = {
            name: {code for code in self.codes if re.match(name, chr(code))} for name in (r"\w", r"\d", r"\s")
        }

    def written(self, members: set[int]) -> str:
        """The shortest of the ways to write a set."""
        others = set(self.codes) - members
        if not others:
            return "any"
        if len(members) == 1:
            return visible(chr(min(members))).replace(" ", "␣")
        ways = [(is_vague, f"[{text}]") for is_vague, text in self._ways(members)]
        ways += [(is_vague, f"[^{text}]") for is_vague, text in self._ways(others)]
        text = min(ways, key=lambda way: (way[0], len(way[1])))[1]
        return text[1:-1] if text[1:-1] in self._shorthands else text

    def _ways(self, members: set[int]) -> list[tuple[bool, str]]:
        ways = []
        for count in range(3):
            for names in combinations(self._shorthands, count):
                covered = set[int]().union(*(self._shorthands[name] for name in names))
                if covered <= members:
                    is_vague, text = self._ranges(members - covered)
                    ways.append((is_vague, "".join(names) + text))
        return ways

    def _ranges(self, members: set[int]) -> tuple[bool, str]:
        """With whether `…` had to stand for those beyond ASCII, as the samples do not tell where they end."""
        runs = [list(run) for is_member, run in groupby(self.codes, members.__contains__) if is_member]
        beyond = [run for run in runs if run[-1] >= _ASCII]
        ends = {code for run in beyond for code in (run[0], run[-1]) if code >= _ASCII}
        if len(beyond) <= _MAX_OTHER_RANGES and ends <= self._bounds:
            return False, "".join(map(_range, runs))
        within = ([code for code in run if code < _ASCII] for run in runs if run[0] < _ASCII)
        return True, "".join(map(_range, within)) + "…"


def _range(run: list[int]) -> str:
    if run[-1] - run[0] < 3 and len(run) == run[-1] - run[0] + 1:
        return "".join(map(_character, run))
    return f"{_character(run[0])}-{_character(run[-1])}"


def _character(code: int) -> str:
    return _ESCAPES.get(chr(code)) or visible(chr(code))
