"""Token patterns that match the same text, and those that never get to match, each with a text that shows it."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Final

from grammar_engine.grammar.graphs import gather, members_of
from grammar_engine.grammar.patterns import Shape
from grammar_engine.lexer.dfa import DEAD, MATCHED, NO_RULE, Candidates, Dfa
from grammar_engine.lexer.lexicon import Lexicon, TokenRule
from grammar_engine.lexer.program import Program

# Past this many states, we say nothing rather than something unproven. It is below the DFA's own limit.
_MAX_STATES: Final = 3000
_OTHER_CHARACTERS: Final = "é中\u0660\u00a0😀"


class Explorer:
    """Walks a DFA breadth first, with one character from each class of those that behave alike."""

    def __init__(self, lexicon: Lexicon) -> None:
        self.dfa = Dfa(lexicon)
        self._alphabet = _alphabet(self.dfa.program)
        self.is_complete = True

    def among(self, ranks: list[int]) -> Candidates:
        """Without the rules whose states could not all be walked."""
        return self.dfa.of_ranks([rank for rank in ranks if self.dfa.program.entries[rank].is_explorable])

    def states(self, candidates: Candidates) -> Iterator[tuple[int, str]]:
        """Each with the shortest text that leads to it. Afterwards, `is_complete` says whether those were all."""
        dfa = self.dfa
        found = [(int(dfa.start(candidates)), "")]
        seen = {found[0][0]}
        generation = dfa.generation
        for state, text in found:
            for code in self._alphabet:
                target = int(dfa.move(state, code))
                self.is_complete = len(found) <= _MAX_STATES and dfa.generation == generation
                if not self.is_complete:
                    return
                if target != DEAD and target not in seen:
                    seen.add(target)
                    found.append((target, text + chr(code)))
                    yield found[-1]

    def winners(self, candidates: Candidates) -> set[int] | None:
        """The ranks that win on some text; None if that is unknown."""
        ranks = {int(self.dfa.moves[state + MATCHED]) for state, _ in self.states(candidates)}
        return ranks - {NO_RULE} if self.is_complete else None

    def extensions(self, candidates: Candidates) -> list[int] | None:
        """For each rank, the set of those that match one of its texts, alone or with more; None if that is unknown."""
        dfa = self.dfa
        numbers = {state: number for number, (state, _) in enumerate(self.states(candidates))}
        if not self.is_complete:
            return None
        targets = [{int(dfa.move(state, code)) for code in self._alphabet} for state in numbers]
        edges = [[numbers[target] for target in each if target in numbers] for each in targets]
        matching = [sum([1 << rank for rank in set(dfa.matching(state))]) for state in numbers]
        longer = [0] * len(dfa.rules)
        for number, later in enumerate(gather(edges, matching)):
            for rank in members_of(matching[number]):
                longer[rank] |= later
        return longer

    def continuations(self, candidates: Candidates) -> list[tuple[int, int, int]] | None:
        """For each match and character after it: the rank, the ranks that go on to match with that character, and
        the ranks that start with it. With no character, those are the other ranks that match, and all. None if unknown.
        """
        dfa, start = self.dfa, int(self.dfa.start(candidates))
        numbers = {state: number for number, (state, _) in enumerate(self.states(candidates))}
        if not self.is_complete or candidates.backtracking:
            return None
        moves = {state: [int(dfa.move(state, code)) for code in self._alphabet] for state in (start, *numbers)}
        matching = [sum([1 << rank for rank in set(dfa.matching(state))]) for state in numbers]
        edges = [[numbers[target] for target in set(moves[state]) if target != DEAD] for state in numbers]
        later = {DEAD: 0, **dict(zip(numbers, gather(edges, matching), strict=True))}
        found: set[tuple[int, int, int]] = set()
        for state, number in numbers.items():
            for rank in members_of(matching[number]):
                found.add((rank, matching[number] & ~(1 << rank), -1))
                found.update(
                    [(rank, later[one], later[other]) for one, other in zip(moves[state], moves[start], strict=True)]
                )
        return sorted(found)


def has_rival_tokens(lexicon: Lexicon, contexts: set[int], follow: list[int]) -> bool:
    """Whether the longest match might take the text of another token with which a sentence goes on.

    A context is a set of terminals that are looked for together.
    """
    return rival_tokens(lexicon, contexts, follow) is not None


def rival_tokens(lexicon: Lexicon, contexts: set[int], follow: list[int]) -> list[int] | None:
    """The first such token and its rivals, or None. The list is empty if the patterns are too hard to compare."""
    rules = lexicon.rules
    explorer = Explorer(Lexicon(rules, False, is_longest_match=True))
    continuations = explorer.continuations(explorer.dfa.of_ranks(list(range(len(rules)))))
    if continuations is None:
        return []
    ignored = sum({1 << rule.terminal for rule in rules if rule.ignored})
    sought = [each | ignored for each in contexts]
    for rank, longer, starting in continuations:
        rule = rules[rank]
        rivals = sum({1 << rules[each].terminal for each in members_of(longer) if each != rank or not rule.ignored})
        following = -1 if rule.ignored else follow[rule.terminal] | ignored
        can_go_on = starting < 0 or any([following >> rules[each].terminal & 1 for each in members_of(starting)])
        if rivals and can_go_on and any([each >> rule.terminal & 1 and each & rivals for each in sought]):
            return [rule.terminal, *members_of(rivals)]
    return None


def takers(lexicon: Lexicon) -> list[int]:
    """For each rank, the set of other terminals that may win on a text that starts with one of its tokens."""
    rules = lexicon.rules
    explorer = Explorer(Lexicon(rules, False, is_longest_match=True))
    candidates = explorer.dfa.of_ranks(list(range(len(rules))))
    every = (1 << len(rules)) - 1
    longer = explorer.extensions(candidates) or [every] * len(rules)
    for rank in candidates.backtracking:
        longer = [each | 1 << rank for each in longer]
        longer[rank] = every
    ranks = [set(members_of(each)) for each in longer]
    if not lexicon.is_longest_match:  # Then a shorter match wins if it is the first.
        for rank, each in enumerate(longer):
            for other in members_of(each >> rank):
                ranks[rank + other].add(rank)
    return [sum({1 << rules[other].terminal for other in each - {rank}}) for rank, each in enumerate(ranks)]


@lru_cache(maxsize=8)
def common_texts(rules: tuple[TokenRule, ...], parts: tuple[tuple[str, Shape], ...]) -> dict[tuple[int, int], str]:
    """For two ranks, the shortest text that both patterns match whole; for one rank twice, its own shortest."""
    explorer = Explorer(Lexicon(rules, False, is_longest_match=True, parts=dict(parts)))
    texts: dict[tuple[int, int], str] = {}
    for state, text in explorer.states(explorer.among(list(range(len(rules))))):
        ranks = explorer.dfa.matching(state)
        for index, first in enumerate(ranks):
            for second in ranks[index:]:
                texts.setdefault((first, second), text)
    return texts


def _alphabet(program: Program) -> list[int]:
    """Letters and digits come first, so that examples are readable."""
    near_samples = sorted(
        {near for code in program.samples for near in (code - 1, code, code + 1) if 0 <= near <= 0x10FFFF}
    )
    codes = [
        *range(97, 123),
        *range(48, 58),
        *range(33, 127),
        *range(33),
        127,
        *map(ord, _OTHER_CHARACTERS),
        *near_samples,
    ]
    by_class: dict[bytes, int] = {}
    for code in codes:
        by_class.setdefault(program.character_class(code), code)
    return list(by_class.values())
