"""Runs proposed texts through both parsers. The budget counts tokens, so the answer is the same on every machine."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain
from random import Random

from grammar_engine.comparison.causes import Cause, causes_of
from grammar_engine.comparison.changes import Side, find_changes
from grammar_engine.comparison.proof import Proof, proof_of_sameness
from grammar_engine.comparison.proposals import Proposal, around_each, at_random, each_once, in_turn
from grammar_engine.comparison.rivals import with_rival_words
from grammar_engine.comparison.short import ShortSentences
from grammar_engine.comparison.shrinking import shorter, with_spellings
from grammar_engine.comparison.verdicts import KINDS, Disagreement, Kind, disagreement
from grammar_engine.comparison.words import with_changed_words
from grammar_engine.generation.generator import Generator, verdict
from grammar_engine.generation.phrases import Phrase
from grammar_engine.generation.writing import Written

STEPS = 80_000
"""For an effort of 1. A step is a token that is written or parsed."""
MAX_SHOWN = 10
"""Of each kind."""

_STEPS_PER_TEXT = 6
_GENERAL_PARSER_FACTOR = 3
_SHARE_AFTER_A_FIND = 5
_MAX_SHRINKINGS = 120
_MAX_FINDS = 3 * MAX_SHOWN


@dataclass(frozen=True, slots=True)
class Difference:
    kind: Kind
    text: str
    causes: tuple[Cause, ...]
    groupings: tuple[str, str] | None
    """The text with the old grammar's group marked, and with the new one's."""
    size: tuple[int, int]
    """Its tokens, and then the characters that are not white space."""


@dataclass(slots=True)
class Comparison:
    differences: list[Difference] = field(default_factory=list)
    """By kind, the shortest first; one for each set of causes."""
    has_more: bool = False
    proof: Proof | None = None
    texts: int = 0
    """How many different ones were run through both parsers."""
    complete_length: int = -1
    """They include every sentence of up to so many tokens, in one spelling."""
    longest: int = 0
    """In tokens."""
    only_for_lalr: str | None = None
    """A text that a grammar which names no parser refuses only under Lark's LALR. It does not count."""


def compare(old: Generator, new: Generator, effort: float = 1, seed: int = 0) -> Comparison:
    sides = Side("old", old), Side("new", new)
    find_changes(*sides)
    proof = proof_of_sameness(*sides)
    if proof == "names":
        return Comparison(proof=proof)
    result = _Search(*sides, round(STEPS * effort), Random(seed)).run()
    result.proof = proof if all(each.kind == "regrouped" for each in result.differences) else None
    return result


class _Search:
    def __init__(self, old: Side, new: Side, steps: int, chance: Random) -> None:
        self._sides = old, new
        self._budget = steps
        self._spent = 0
        self._chance = chance
        self._factor = _GENERAL_PARSER_FACTOR if any(each.generator.language.is_general for each in (old, new)) else 1
        self._verdicts: dict[str, Disagreement | None] = {}
        self._found: dict[Hashable, Difference] = {}
        self._explained: set[Hashable] = set()
        self._result = Comparison()

    def run(self) -> Comparison:
        (old, new), chance, budget = self._sides, self._chance, self._budget
        sides, pairs = self._sides, ((old, new), (new, old))
        words = in_turn(with_changed_words(side, other, rank) for side, other in pairs for rank in side.changed_ranks)
        self._try_all(in_turn(each_once(side, side.changed) for side in sides), budget // 2)
        self._try_all(words, self._spent + budget // 16)
        short = [ShortSentences(side, budget // 2) for side in sides]
        streams: list[Iterable[Proposal]] = [
            words,
            in_turn(around_each(side, side.changed) for side in sides),
            in_turn(around_each(side, side.touched) for side in sides),
            in_turn(each_once(side, side.touched + side.deriver.productions) for side in sides),
            in_turn(short),
            in_turn(with_rival_words(side) for side in sides),
            in_turn(at_random(side, side.changed or side.touched, chance) for side in sides),
            in_turn(at_random(side, side.deriver.productions, chance) for side in sides),
        ]
        self._share_out(streams)
        result = self._result
        for kind in KINDS:
            found = sorted((each for each in self._found.values() if each.kind == kind), key=lambda each: each.size)
            result.differences += found[:MAX_SHOWN]
            result.has_more |= len(found) > MAX_SHOWN
        result.texts, result.complete_length = (
            len(self._verdicts),
            min(result.longest, *(each.length for each in short)),
        )
        return result

    def _share_out(self, streams: list[Iterable[Proposal]]) -> None:
        """In equal slices of work. Once there is something to show, less of it is worth the wait."""
        live, end = list(map(iter, streams)), self._budget
        while live and self._spent < end and len(self._found) < _MAX_FINDS:
            if self._found:
                end = min(end, self._spent + self._budget // _SHARE_AFTER_A_FIND)
            live = [each for each in live if self._try_all(each, self._spent + 200)]

    def _try_all(self, proposals: Iterator[Proposal], until: int) -> bool:
        """Whether there may be more."""
        for proposal in proposals:
            if outcome := self._judged(proposal):
                self._record(proposal, *outcome)
            if self._spent >= until or len(self._found) >= _MAX_FINDS:
                return True
        return False

    def _judged(self, proposal: Proposal) -> tuple[Written, Disagreement] | None:
        page = proposal.page or proposal.side.generator.write(proposal.sentence, proposal.chance, proposal.is_tight)
        steps = _STEPS_PER_TEXT + (len(page.places) if page else _STEPS_PER_TEXT)
        if page is None or page.text in self._verdicts:
            self._spent += steps // 2
        else:
            before, after = (verdict(each.generator.language, page.text) for each in self._sides)
            # On a very ambiguous text, a general parser takes hundreds of steps for each token.
            parsing = sum(each.parser.work.steps for each in (before, after) if not isinstance(each, int))
            self._spent += max(steps * self._factor, parsing // 2)
            self._verdicts[page.text] = self._unless_for_lalr(disagreement(*self._sides, before, after), page.text)
            self._result.longest = max(self._result.longest, len(page.places))
        found = page and self._verdicts[page.text]
        return (page, found) if page and found else None

    def _unless_for_lalr(self, found: Disagreement | None, text: str) -> Disagreement | None:
        old, new = (each.generator.language for each in self._sides)
        refuser = found and {"only_old": new, "only_new": old}.get(found.kind)
        if refuser and refuser.earley and (earley := refuser.earley()) and not isinstance(verdict(earley, text), int):
            self._result.only_for_lalr = min(self._result.only_for_lalr or text, text, key=len)
            return None
        return found

    def _record(self, proposal: Proposal, page: Written, found: Disagreement) -> None:
        key = found.kind, causes_of(*self._sides, proposal, page, found)
        if key not in self._explained:
            self._explained.add(key)
            proposal, page, found = self._shrunk(proposal, page, found)
            key = found.kind, causes_of(*self._sides, proposal, page, found)
            self._explained.add(key)
        elif key not in self._found:
            return
        marked = found.groups and (found.groups[0].marked_in(page.text), found.groups[1].marked_in(page.text))
        difference = Difference(
            found.kind, page.text, key[1], marked, (len(page.places), len("".join(page.text.split())))
        )
        if not any(each.text == page.text for each in self._found.values()):
            self._found[key] = min(self._found.get(key, difference), difference, key=lambda each: each.size)

    def _shrunk(self, proposal: Proposal, page: Written, found: Disagreement) -> tuple[Proposal, Written, Disagreement]:
        deriver, tries = proposal.side.deriver, _MAX_SHRINKINGS
        if proposal.page:
            return proposal, page, found
        sentences = [proposal.sentence, with_spellings(deriver, proposal.sentence, page)] if proposal.chance else []
        options: Iterator[Phrase] = chain(sentences, shorter(deriver, proposal.sentence))
        while tries and (sentence := next(options, None)):
            tries -= 1
            smaller = proposal._replace(sentence=sentence, chance=None)
            if (outcome := self._judged(smaller)) and outcome[1].kind == found.kind:
                proposal, (page, found), options = smaller, outcome, shorter(deriver, sentence)
        plain = proposal._replace(chance=None, is_tight=False)
        outcome = self._judged(plain)
        return (plain, *outcome) if outcome and outcome[1].kind == found.kind else (proposal, page, found)
