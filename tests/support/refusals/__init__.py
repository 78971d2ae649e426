"""Real grammars with one token dropped, replaced or added: do we give an error exactly when the real tool refuses?

Each other module here is named after a notation, and has a subclass of `Tool` that is called `Judge`.
"""

import random
import re
import tempfile
from collections import defaultdict
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from grammar_engine import GrammarError
from grammar_engine.analysis import Analysis
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files

_PARTICULARS = re.compile(r"`[^`]*`|\d+")


class Tool:
    """A notation's real tool. A subclass gives `token`, `grammars` and `refusal`."""

    token: re.Pattern
    """Finds the tokens to damage, without our reader's help. What its group `skip` matches is left alone."""

    def grammars(self):
        """The paths of real grammars."""
        raise NotImplementedError

    def refusal(self, path):
        """The kind of the tool's first error, without names or places. "" if it has none; None if it cannot tell."""
        raise NotImplementedError

    def places(self, text):
        return [match.span() for match in self.token.finditer(text) if match.lastgroup != "skip"]

    def our_diagnostics(self, path):
        return Analysis(str(path), Settings(), Files()).diagnostics

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass


class Case(NamedTuple):
    """One damaged grammar, with the first error of each side, or ""."""

    edit: str
    theirs: str
    ours: str


class Agreement(NamedTuple):
    grammars: int
    cases: list

    @property
    def differing(self):
        return [case for case in self.cases if bool(case.theirs) != bool(case.ours)]

    @property
    def refused(self):
        return sum(bool(case.theirs) for case in self.cases)

    @property
    def share(self):
        return 1 - len(self.differing) / len(self.cases)

    def kinds(self):
        """The cases that differ, with the most frequent kind first."""
        groups = defaultdict(list)
        for case in self.differing:
            kind = f"only the tool: {case.theirs}" if case.theirs else f"only we: {_PARTICULARS.sub('…', case.ours)}"
            groups[kind].append(case)
        return dict(sorted(groups.items(), key=lambda group: -len(group[1])))


def compare(judge, edits, seed=0, paths=None):
    """Makes so many edits of each grammar that the tool accepts. An error of ours in the intact one is a case too."""
    grammars, cases = 0, []
    for path in judge.grammars() if paths is None else paths:
        text = path.read_bytes().decode(errors="surrogateescape")
        with _stand_in(path) as copy:
            intact = _case(judge, copy, text, f"{path}, intact")
            if intact.theirs != "":
                continue
            grammars += 1
            cases += [intact] if intact.ours else []
            damaged = one_token_edits(text, judge.places(text), random.Random(f"{seed} {path.name}"), edits)
            cases += [_case(judge, copy, new, f"{path}:{edit}") for new, edit in damaged]
    return Agreement(grammars, [case for case in cases if case.theirs is not None])


def one_token_edits(text, places, rng, count):
    """Each new text, with the number and new text of the line. A new token is one from elsewhere in the text."""
    for _ in range(count):
        (start, end), other = rng.choice(places), text[slice(*rng.choice(places))]
        old = text[start:end]
        new = rng.choice(["", f"{other} {old}", *([other] if other != old else [])])
        before, after = text[:start].rpartition("\n")[2], text[end:].partition("\n")[0]
        line = text.count("\n", 0, start) + 1
        yield text[:start] + new + text[end:], f"{line}: {before[-40:] + f'⟦{old[:40]} → {new[:60]}⟧' + after[:40]!r}"


@contextmanager
def _stand_in(path):
    """A path of the same name in a new folder, beside links to the file's neighbours."""
    with tempfile.TemporaryDirectory() as folder:
        for neighbour in path.parent.iterdir():
            if neighbour != path:
                Path(folder, neighbour.name).symlink_to(neighbour.absolute())
        yield Path(folder, path.name)


def _case(judge, path, text, edit):
    path.write_bytes(text.encode(errors="surrogateescape"))
    try:
        errors = [each.message for each in judge.our_diagnostics(path) if each.severity == "error"]
    except GrammarError as problem:
        errors = [str(problem).removeprefix(f"{path}: ")]
    return Case(edit, judge.refusal(path), errors[0].partition("\n")[0] if errors else "")
