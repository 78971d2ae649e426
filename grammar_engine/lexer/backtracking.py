"""Runs the patterns that no DFA can: look-around, anchors, back references, atomic groups, recursion.

A regex library would not say how far it looked, which an incremental scanner must know, and it could
only be stopped by a clock, which would make trees differ from run to run.
"""

from typing import Final, final

from librt.vecs import extend, vec
from mypy_extensions import i64

from grammar_engine.lexer.program import (
    ANCHOR,
    ATOMIC,
    BACK_REFERENCE,
    CALL,
    CHARACTER,
    END_LOOP,
    ENTER_LOOP,
    IF_GROUP,
    LAST_LINE_END,
    LINE_END,
    LINE_START,
    LOOK,
    LOOK_NOT,
    MATCH,
    NO_SET,
    RETURN,
    SAVE,
    SPLIT,
    TEXT_END,
    TEXT_START,
    WORD_EDGE,
    Entry,
    Instruction,
    Program,
)
from grammar_engine.lexer.source import NO_CHARACTER, Window

FAILED: Final = -1
BASE_STEPS: Final = 100_000
STEPS_PER_CHARACTER: Final = 200

_NEWLINE: Final = 10
_RESTORE: Final = -1
_LONG_RUN: Final = 32
# A call inside a look-around or an atomic group nests them as deeply as the text does.
_MAX_DEPTH: Final = 200


@final
class Backtracker:
    def __init__(self, program: Program, window: Window) -> None:
        self._program = program
        self._window = window
        self._ascii_members = program.ascii_members()
        self._groups: list[int] = []
        """Group 0 is never saved, so its first slot holds the innermost open call."""
        self._calls: list[tuple[int, int]] = []
        """For each: where to go on after it, and the call that it was made in."""
        self._choices = vec[i64]()
        """In threes: a choice to come back to; or `_RESTORE`, the value that a group slot had, and that slot."""
        self._used: i64 = 0
        self._only_stops: dict[int, str] = {}
        self._steps: i64 = 0
        self._start: i64 = 0
        self._depth: i64 = 0
        self.seen_end: i64 = 0
        """One past the last offset that the latest match looked at."""
        self.gave_up = False

    def match(self, entry: Entry, start: i64) -> i64:
        """Where the match ends, or FAILED."""
        if entry.group_count:
            self._groups = [FAILED] * (2 * entry.group_count)
        if self._calls:
            self._calls = []
        self._steps = self._used = 0
        self._start = self.seen_end = start
        self.gave_up = False
        end = self._run(entry.start, start)
        return FAILED if self.gave_up else end

    def _run(self, address: i64, offset: i64) -> i64:
        """Recurses only for look-arounds and atomic groups."""
        instructions = self._program.instructions
        base = self._used
        empty_rounds: i64 = 0
        while True:
            self._steps += 1
            if self._steps > BASE_STEPS + STEPS_PER_CHARACTER * (self.seen_end - self._start):
                self.gave_up, self._used = True, base
                return FAILED
            instruction = instructions[address]
            operation = instruction.operation
            address = instruction.next
            if operation == CHARACTER:
                if self._is_in(instruction.argument, offset):
                    offset, empty_rounds = offset + 1, 0
                    continue
                offset = FAILED
            elif operation == SPLIT:
                if instruction.runs_over != NO_SET:
                    end = self._end_of_run(instruction.runs_over, instruction.stops_at, offset)
                    if end > offset:
                        self._steps += end - offset
                        offset, empty_rounds, self.seen_end = end, 0, max(self.seen_end, end)
                self._push(instruction.other, offset, empty_rounds)
            elif operation == MATCH:
                self._used = base
                return offset
            elif operation == ENTER_LOOP:
                empty_rounds += 1
            elif operation == END_LOOP:
                if empty_rounds:
                    address, empty_rounds = instruction.other, empty_rounds - 1
            elif operation == SAVE:
                self._push(_RESTORE, self._groups[instruction.argument], instruction.argument)
                self._groups[instruction.argument] = offset
            elif operation == CALL:
                self._push(_RESTORE, self._groups[0], 0)
                self._calls.append((int(address), self._groups[0]))
                self._groups[0], address = len(self._calls) - 1, instruction.other
            elif operation == RETURN:
                self._push(_RESTORE, self._groups[0], 0)
                address, self._groups[0] = self._calls[self._groups[0]]
            elif operation == IF_GROUP:
                if self._groups[instruction.argument + 1] == FAILED:
                    address = instruction.other
            else:
                end = self._advance(instruction, offset)
                if end > offset:
                    empty_rounds = 0
                offset = end
            if offset == FAILED:
                self._undo_saves(base)
                if self._used == base:
                    return FAILED
                self._used -= 3
                choices, top = self._choices, self._used
                address, offset, empty_rounds = choices[top], choices[top + 1], choices[top + 2]

    def _end_of_run(self, wanted: i64, stop: i64, offset: i64) -> i64:
        """Passes over ASCII characters that are in one set and not in another. The caller looks at the next."""
        window, members = self._window, self._ascii_members
        while window.move_to(offset):
            chunk = window.chunk
            index = offset - window.start
            length: i64 = len(chunk)
            if length - index > _LONG_RUN and (only := self._only_stop(wanted, stop)) and chunk.isascii():
                index = chunk.find(only, index)
                index = length if index < 0 else index
            while index < length:
                code: i64 = ord(chunk[index])
                if code >= 128 or members[wanted * 128 + code] == 0 or (stop >= 0 and members[stop * 128 + code] != 0):
                    return window.start + index
                index += 1
            offset = window.end
        return offset

    def _only_stop(self, wanted: i64, stop: i64) -> str:
        """The ASCII character that ends such a run, if there is just one."""
        key = int(wanted << 32 | stop + 1)
        if key not in self._only_stops:
            classes = self._program.ascii_classes()
            stops = [
                chr(code) for code in range(128) if not classes[code][wanted] or (stop >= 0 and classes[code][stop])
            ]
            self._only_stops[key] = stops[0] if len(stops) == 1 else ""
        return self._only_stops[key]

    def _push(self, address: i64, offset: i64, empty_rounds: i64) -> None:
        top = self._used
        if top == len(self._choices):
            self._choices = extend(self._choices, vec[i64]([0] * 48))
        choices = self._choices
        choices[top], choices[top + 1], choices[top + 2] = address, offset, empty_rounds
        self._used = top + 3

    def _undo_saves(self, base: i64) -> None:
        while self._used > base and self._choices[self._used - 3] == _RESTORE:
            self._used -= 3
            self._groups[self._choices[self._used + 2]] = self._choices[self._used + 1]

    def _advance(self, instruction: Instruction, offset: i64) -> i64:
        """The offset after an instruction that can fail, and that no DFA has."""
        operation = instruction.operation
        if operation == ANCHOR:
            return offset if self._is_at(instruction, offset) else FAILED
        if operation not in (LOOK, LOOK_NOT, ATOMIC):
            return self._repeat_group(instruction, offset)
        if self._depth >= _MAX_DEPTH:
            self._steps = 1 << 60
            return offset
        before = self._groups.copy()
        start = offset - instruction.argument
        self._depth += 1
        end: i64 = self._run(instruction.other, start) if start >= 0 else FAILED
        self._depth -= 1
        for slot, saved in enumerate(before):
            if self._groups[slot] != saved:
                self._push(_RESTORE, saved, slot)
        if operation == ATOMIC:
            return end
        return offset if (end != FAILED) == (operation == LOOK) else FAILED

    def _repeat_group(self, instruction: Instruction, offset: i64) -> i64:
        start, end = self._groups[instruction.argument], self._groups[instruction.argument + 1]
        if end == FAILED:
            return FAILED
        for earlier in range(start, end):
            wanted, found = self._code_at(earlier), self._code_at(offset)
            if found == NO_CHARACTER or (found != wanted and instruction.operation == BACK_REFERENCE):
                return FAILED
            if found != wanted and chr(found).lower() != chr(wanted).lower():
                return FAILED
            offset += 1
        return offset

    def _is_at(self, instruction: Instruction, offset: i64) -> bool:
        anchor = instruction.argument
        if anchor in (TEXT_START, LINE_START):
            return offset == 0 or (anchor == LINE_START and self._code_at(offset - 1) == _NEWLINE)
        if anchor not in (TEXT_END, LAST_LINE_END, LINE_END):
            is_edge = self._is_in(instruction.other, offset - 1) != self._is_in(instruction.other, offset)
            return is_edge == (anchor == WORD_EDGE)
        code = self._code_at(offset)
        if code != _NEWLINE or anchor == TEXT_END:
            return code == NO_CHARACTER
        return anchor == LINE_END or self._code_at(offset + 1) == NO_CHARACTER

    def _is_in(self, character_set: i64, offset: i64) -> bool:
        code = self._code_at(offset)
        if code >= 128:
            return self._program.character_class(code)[character_set] != 0
        return code != NO_CHARACTER and self._ascii_members[character_set * 128 + code] != 0

    def _code_at(self, offset: i64) -> i64:
        if offset >= self.seen_end:
            self.seen_end = offset + 1
        return self._window.code_at(offset)
