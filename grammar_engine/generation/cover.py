"""A small set of texts that together use every alternative. What counts is how the parser reads a text."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from random import Random

from grammar_engine.cases.alternatives import Alternatives, WrittenAlternative
from grammar_engine.generation.generator import Generator, verdict
from grammar_engine.generation.phrases import LEAF, Home, Phrase, RandomFill
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import quoted
from grammar_engine.syntax.language import Document

_ROOM = 60
"""In tokens: how much a text may grow to take in other alternatives."""
_FEW_ATTEMPTS = 6
_MANY_ATTEMPTS = 120
_MAX_FAILURES = 10_000
_GENERAL_FAILURE = 5
"""What one counts for on the general parser, which is slower."""
_MAX_MISREADINGS = 25
"""On the general parser. If so many valid texts were read otherwise, a rival alternative probably always wins."""
_MAX_HOMES = 4

Goal = Span | tuple[Span, bool]
"""An alternative; or a part of one that can be chosen or left out, and whether it is there."""


@dataclass(frozen=True, slots=True)
class Cover:
    """Each alternative that no text uses has its reason, which follows "it" in a sentence."""

    texts: list[str]
    used: int
    dead: list[tuple[WrittenAlternative, str]]
    """No text can use these."""
    missed: list[tuple[WrittenAlternative, str]]
    """For these, that is not proved."""


def cover_of(generator: Generator, alternatives: Alternatives, seed: int) -> Cover:
    search = _Search(generator, alternatives, Random(seed))
    search.run(_FEW_ATTEMPTS, with_groups=True)
    search.run(_MANY_ATTEMPTS, with_groups=False)  # The hard ones have waited, to learn from the texts of the others.
    unused = [each for span, each in alternatives.written.items() if span not in search.counts]
    dead = [(each, alternatives.dead[each.span]) for each in unused if each.span in alternatives.dead]
    reasons = _reasons(generator)
    missed = [(each, reasons[each.span]) for each in unused if each.span not in alternatives.dead]
    return Cover(search.needed_texts(), len(alternatives.written) - len(unused), dead, missed)


def _reasons(generator: Generator) -> dict[Span, str]:
    grammar, deriver, reasons = generator.grammar, generator.deriver, {}
    for number, production in enumerate(grammar.productions):
        lacking = [each for each in production.rhs if grammar.is_terminal(each) and each not in deriver.shortest]
        chosen = [each for each in production.rhs if generator.vocabulary.is_chosen_by_code(each)]
        if number in deriver.usable and chosen:
            token = quoted(grammar.name(chosen[0]))
            reasons[production.span] = f"needs {token}, which only the scanner's code can tell from other tokens"
        elif number in deriver.usable:
            reasons[production.span] = "was refused, or read as something else, in every text that was tried"
        elif lacking:
            reasons[production.span] = f"needs {quoted(grammar.name(lacking[0]))}, for which no spelling was found"
        else:
            reasons[production.span] = "is only in texts with a token for which no spelling was found"
    return reasons


class _Search:
    """Aims at one alternative at a time, and takes in as many others as it can on the way."""

    def __init__(self, generator: Generator, alternatives: Alternatives, chance: Random) -> None:
        self.counts: Counter[Goal] = Counter()
        """How many texts reach each."""
        self._generator = generator
        self._deriver = generator.deriver
        self._alternatives = alternatives
        self._chance = chance
        self._texts: dict[str, set[Goal]] = {}
        self._verdicts: dict[str, bool] = {}
        self._fresh = set(self._deriver.productions)
        self._homes: dict[int, list[Home]] = {}
        self._failures = 0

    def run(self, attempts: int, with_groups: bool) -> None:
        is_general = self._generator.language.is_general
        for number in self._deriver.productions:
            goal = self._goal(number)
            if goal in self.counts or goal in self._alternatives.dead or (isinstance(goal, tuple) and not with_groups):
                continue
            misreadings = 0
            for attempt, sentence in enumerate(islice(self._proposals(number), attempts)):
                misreadings += self._try(sentence, attempt != 1)
                if goal in self.counts or (attempt and self._failures > _MAX_FAILURES):
                    break
                if is_general and misreadings > _MAX_MISREADINGS:
                    break
                self._failures += _GENERAL_FAILURE if is_general else 1
            self._fresh.discard(number)

    def _goal(self, number: int) -> Goal:
        grammar = self._generator.grammar
        production = grammar.productions[number]
        return (production.span, bool(production.rhs)) if grammar.is_helper(production.lhs) else production.span

    def needed_texts(self) -> list[str]:
        counts, needed = self.counts.copy(), dict(self._texts)
        for text, used in sorted(self._texts.items(), key=lambda entry: len(entry[1])):
            if all(counts[goal] > 1 for goal in used):
                counts.subtract(used)
                del needed[text]
        return list(needed)

    def _proposals(self, number: int) -> Iterator[Phrase]:
        deriver, chance = self._deriver, self._chance
        lhs = deriver.grammar.productions[number].lhs
        fill = RandomFill(deriver, chance, _ROOM, self._fresh - {number})
        yield deriver.wrapped(deriver.phrase(number, fill), deriver.way_up(lhs), fill)
        yield deriver.sentence(deriver.phrase(number))
        while True:
            size = chance.choice((0, 2, 4, 8, 16))
            if lhs in self._homes:
                phrase = deriver.phrase(number, RandomFill(deriver, chance, size))
                yield deriver.put(phrase, chance.choice(self._homes[lhs]))
            yield self._generator.random_sentence(number, chance, size + 2)

    def _try(self, sentence: Phrase, is_varied: bool) -> bool:
        """Whether the parser accepts it."""
        for text in self._generator.layouts(sentence, self._chance if is_varied else None):
            if text not in self._verdicts:
                document = verdict(self._alternatives.language, text)
                self._verdicts[text] = isinstance(document, Document)
                if isinstance(document, Document):
                    self._keep_if_new(sentence, text, self._alternatives.used_in(document))
            if self._verdicts[text]:
                return True
        return False

    def _keep_if_new(self, sentence: Phrase, text: str, used: set[Span]) -> None:
        confirmed = list(self._confirmed(sentence, used))
        goals: set[Goal] = {*used, *(self._goal(phrase.production) for phrase, _ in confirmed)}
        if goals <= self.counts.keys():
            return
        self._texts[text] = goals
        self.counts.update(goals)
        for phrase, home in confirmed:
            self._fresh.discard(phrase.production)
            homes = self._homes.setdefault(phrase.symbol, [])
            homes += [home] if len(homes) < _MAX_HOMES else []

    def _confirmed(self, sentence: Phrase, used: set[Span]) -> Iterator[tuple[Phrase, Home]]:
        """The phrases that the parser's reading agrees with."""
        seen: set[Phrase] = set()
        pending: list[tuple[Phrase, Home]] = [(sentence, ())]
        for phrase, home in pending:
            if phrase.production != LEAF and phrase not in seen:
                seen.add(phrase)
                if isinstance(goal := self._goal(phrase.production), tuple) or goal in used:
                    yield phrase, home
                    pending += [(part, (*home, (phrase, place))) for place, part in enumerate(phrase.parts)]
