"""Regular stand-ins for the patterns that need the backtracker, so that the scanner's fast path can pass them by.

An outline follows its pattern for as long as a DFA can. Where a text stays on such a path, the outline matches just as
the pattern does. On any other path it ends in a match of the rule `unsure`, and the scanner takes the slow way.
"""

from typing import Final, final

from grammar_engine.lexer.program import (
    ANCHOR,
    CHARACTER,
    END_LOOP,
    ENTER_LOOP,
    LOOK,
    LOOK_NOT,
    MATCH,
    SAVE,
    SPLIT,
    Instruction,
    Program,
)

_CONDITIONS: Final = (ANCHOR, LOOK, LOOK_NOT)


@final
class Outlines:
    """A match of `unsure + 1 + rank` is one of that rank which has read a character too many, to look ahead."""

    def __init__(self, program: Program, unsure: int) -> None:
        """It adds a character set, so no character may have been looked up yet."""
        self._program = program
        self._unsure = unsure
        self._unsure_match = program.append(MATCH, unsure, -1)
        self._anything = program.character_set("(?s:.)")
        self._copies: dict[tuple[int, bool], int] = {}
        """By an address, and whether a condition on the way there was taken as met."""
        self._unlinked: list[tuple[Instruction, bool]] = []

    def start_of(self, address: int) -> int:
        """Given that of the pattern."""
        start = self._copy(address, False)
        while self._unlinked:
            copy, is_doubtful = self._unlinked.pop()
            copy.next = self._copy(copy.next, is_doubtful)
            if copy.operation in (SPLIT, END_LOOP):
                copy.other = self._copy(copy.other, is_doubtful)
        return start

    def _copy(self, address: int, is_doubtful: bool) -> int:
        program = self._program
        instruction = program.instructions[address]
        while instruction.operation == SAVE or instruction.operation in _CONDITIONS:
            if not is_doubtful and self._is_last_look(instruction):
                return self._looking_ahead(instruction)
            is_doubtful = is_doubtful or instruction.operation != SAVE
            address = instruction.next
            instruction = program.instructions[address]
        if instruction.operation == MATCH and not is_doubtful:
            return address
        if instruction.operation not in (CHARACTER, SPLIT, ENTER_LOOP, END_LOOP):
            return self._unsure_match
        if (address, is_doubtful) not in self._copies:
            copy = program.append(instruction.operation, instruction.argument, instruction.next, instruction.other)
            self._copies[address, is_doubtful] = copy
            self._unlinked.append((program.instructions[copy], is_doubtful))
        return self._copies[address, is_doubtful]

    def _is_last_look(self, look: Instruction) -> bool:
        """Whether it is a look at the next character alone, which ends the pattern."""
        instructions = self._program.instructions
        if look.operation not in (LOOK, LOOK_NOT) or look.argument or instructions[look.next].operation != MATCH:
            return False
        test = instructions[look.other]
        return test.operation == CHARACTER and instructions[test.next].operation == MATCH

    def _looking_ahead(self, look: Instruction) -> int:
        program = self._program
        passed = program.append(MATCH, self._unsure + 1 + program.instructions[look.next].argument, -1)
        inside, outside = (passed, self._unsure_match) if look.operation == LOOK else (self._unsure_match, passed)
        first = program.append(CHARACTER, program.instructions[look.other].argument, inside)
        return program.append(SPLIT, 0, first, program.append(CHARACTER, self._anything, outside))
