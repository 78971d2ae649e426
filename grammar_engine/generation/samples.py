"""Texts for a scanner's rules, from walks through its program. Conditions are passed over, so some may not match."""

from functools import cached_property
from itertools import chain
from random import Random
from string import ascii_lowercase, ascii_uppercase, punctuation

from grammar_engine.lexer.characters import character_test
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.program import (
    ATOMIC,
    BACK_REFERENCE,
    CALL,
    CHARACTER,
    END_LOOP,
    FOLDED_BACK_REFERENCE,
    IF_GROUP,
    LAZY_SPLIT,
    LOOK,
    MATCH,
    RETURN,
    SAVE,
    SPLIT,
    Instruction,
)

_WORDY = f"{ascii_lowercase}1234567890"
_READABLE = f"{_WORDY}{ascii_uppercase} {punctuation}"
_FORKS = (SPLIT, LAZY_SPLIT, END_LOOP)
_ENDLESS = 1 << 40
_LETTER = 1000
_MAX_STEPS = 100_000
_FREE_CHOICES = 10


class Sampler:
    """A rule is known by its rank."""

    def __init__(self, dfa: Dfa) -> None:
        self._dfa = dfa
        self._instructions = dfa.program.instructions
        self._sets = dfa.program.character_sets()
        self._members: dict[int, str] = {}

    def sample(self, rank: int, chance: Random | None = None) -> str:
        """Without a chance, the shortest and plainest. It is empty if there is none."""
        pattern = self._dfa.rules[rank].pattern
        if pattern.is_literal:
            return pattern.text
        address, choices = self._dfa.program.entries[rank].start, _FREE_CHOICES if chance else 0
        letters: list[str] = []
        returns: list[int] = []
        marks: dict[int, int] = {}
        for _ in range(_MAX_STEPS if self._distances[address] < _ENDLESS else 0):
            instruction = self._instructions[address]
            operation, argument, address = instruction.operation, instruction.argument, instruction.next
            if operation == CHARACTER:
                letters.append(self._letter(argument, chance))
            elif operation in (MATCH, RETURN):
                if not returns:
                    return "".join(letters)
                address = returns.pop()
            elif operation in (CALL, ATOMIC) or (operation == LOOK and self._is_trailing(instruction)):
                returns.append(address)
                address = instruction.other
            elif operation in _FORKS:
                ways = [each for each in (address, instruction.other) if self._distances[each] < _ENDLESS]
                is_free = chance and choices > 0 and len(letters) < _FREE_CHOICES * 2
                address = chance.choice(ways) if chance and is_free else min(ways, key=self._distances.__getitem__)
                choices -= operation == END_LOOP or bool(returns[_FREE_CHOICES:])
            elif operation == SAVE:
                marks[argument] = len(letters)
            elif operation in (BACK_REFERENCE, FOLDED_BACK_REFERENCE):
                letters += letters[marks.get(argument, 0) : marks.get(argument + 1, 0)][: _MAX_STEPS // 100]
            elif operation == IF_GROUP and argument + 1 not in marks:
                address = instruction.other
                if self._distances[address] >= _ENDLESS:
                    break
        return ""

    def _is_trailing(self, look: Instruction) -> bool:
        """Whether it looks ahead from the end of its rule. The sample then goes on with what it wants to see."""
        return not look.argument and self._distances[look.next] < _LETTER and self._distances[look.other] < _ENDLESS

    def _letter(self, number: int, chance: Random | None) -> str:
        members = self._members_of(number)
        if chance is None or members.lower() == members[0] * 2:  # A keyword in mixed case would be hard to read.
            return members[0]
        wordy = [each for each in members if each in _WORDY]
        return chance.choice(wordy if wordy and chance.random() < 0.8 else members)

    def _members_of(self, number: int) -> str:
        """The readable ones; if there are none, one of the others."""
        if number not in self._members:
            test = character_test(self._sets[number])
            named = sorted(self._dfa.program.samples, key=lambda code: not chr(code).isprintable())
            codes = chain(b"\n\t\r", named, range(0xA1, 0x20000), range(0xA1))
            others = (chr(code) for code in codes if not 0xD800 <= code <= 0xDFFF)
            self._members[number] = "".join(filter(test, _READABLE)) or next(filter(test, others), "")
        return self._members[number]

    @cached_property
    def _distances(self) -> list[int]:
        """From each instruction to the end of its rule. A character counts for much more than any other step."""
        distances = [_ENDLESS] * len(self._instructions)
        has_changed = True
        while has_changed:  # A program is built backwards, so this takes few rounds.
            has_changed = False
            for address, instruction in enumerate(self._instructions):
                operation = instruction.operation
                distance = 0 if operation in (MATCH, RETURN) else distances[instruction.next] + 1
                if operation in _FORKS:
                    distance = min(distance, distances[instruction.other] + 1)
                elif operation in (CALL, ATOMIC):
                    distance += distances[instruction.other]
                elif operation == CHARACTER:
                    distance += self._cost_of(instruction.argument)
                if distance < distances[address]:
                    distances[address], has_changed = distance, True
        return distances

    def _cost_of(self, number: int) -> int:
        first = self._members_of(number)[:1]
        oddness = 0 if first in _WORDY else 1 if first in _READABLE + "\n" else 5
        return _LETTER + oddness * _LETTER // 10 if first else _ENDLESS
