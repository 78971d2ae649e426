"""Patterns as one program of small instructions: an NFA whose choices are ordered, as Python's are."""

import re
from typing import Any, Final, final

from librt.vecs import vec
from mypy_extensions import i64

from grammar_engine.grammar.diagnostics import Diagnostic, Span, error
from grammar_engine.grammar.patterns import Pattern, PatternError, parse_regex
from grammar_engine.lexer.characters import CharacterTest, character_test, class_source, is_blank, named_characters

CHARACTER: Final = 0
SPLIT: Final = 1
"""Try `next`, then `other`."""
ENTER_LOOP: Final = 2
END_LOOP: Final = 3
"""Repeat through `next`; leave through `other` if this round matched nothing."""
MATCH: Final = 4
# No DFA can run the instructions below.
SAVE: Final = 5
BACK_REFERENCE: Final = 6
FOLDED_BACK_REFERENCE: Final = 7
IF_GROUP: Final = 8
ANCHOR: Final = 9
LOOK: Final = 10
"""Run `other` from `argument` characters back; go on if it matches."""
LOOK_NOT: Final = 11
ATOMIC: Final = 12
CALL: Final = 13
"""Run `other` up to its RETURN. In a network, `argument` says whether this call is part of a recursion."""
RETURN: Final = 14
# Only a network has the instructions below.
LAZY_SPLIT: Final = 15
AT_END: Final = 16

TEXT_START: Final = 0
LINE_START: Final = 1
TEXT_END: Final = 2
LAST_LINE_END: Final = 3
LINE_END: Final = 4
WORD_EDGE: Final = 5
NOT_WORD_EDGE: Final = 6

NO_SET: Final = -1
MAX_INSTRUCTIONS: Final = 200_000

_ANCHORS: Final = {
    "AT_BEGINNING": (TEXT_START, LINE_START),
    "AT_BEGINNING_STRING": (TEXT_START, TEXT_START),
    "AT_END": (LAST_LINE_END, LINE_END),
    "AT_END_STRING": (TEXT_END, TEXT_END),
    "AT_BOUNDARY": (WORD_EDGE, WORD_EDGE),
    "AT_NON_BOUNDARY": (NOT_WORD_EDGE, NOT_WORD_EDGE),
}


@final
class Instruction:
    def __init__(self, operation: i64, argument: i64, following: i64, other: i64) -> None:
        self.operation = operation
        self.argument = argument
        self.next = following
        self.other = other
        self.runs_over: i64 = NO_SET
        """For the SPLIT of a loop over one character set, where leaving it is no real choice: that set."""
        self.stops_at: i64 = NO_SET
        """There: the characters at which leaving it can succeed."""


@final
class Entry:
    """One pattern in the program."""

    def __init__(self) -> None:
        self.start = 0
        self.needs_backtracking = False
        self.is_blank = True
        self.is_explorable = True
        """Whether its states are finite in number, and show all that it matches."""
        self.group_count = 0
        self.first_sets: list[int] = []
        """Character sets, of which a match that is not empty starts with one."""


@final
class Program:
    def __init__(self) -> None:
        self.instructions: list[Instruction] = []
        self.entries: list[Entry] = []
        self.look_behind = 0
        """A bound on how far before its start a match can look."""
        self._emitted = 0
        self._tests: list[CharacterTest] = []
        """Made when a character is first looked up: a wide class takes milliseconds, and lints need none."""
        self._test_numbers: dict[str, int] = {}
        self._memberships: dict[int, bytes] = {}
        self._ascii_classes: list[bytes] = []
        self._ascii_members = vec[i64]()
        self.samples: set[int] = set()
        """The characters that patterns name."""

    def add(self, pattern: Pattern) -> None:
        """Its MATCH instruction carries the number of its entry. Raises PatternError if it is too large."""
        try:
            self.entries.append(_Compiler(self, pattern).entry())
        except RecursionError:
            raise PatternError("its groups are nested too deeply") from None

    def emit(self, operation: int, argument: int, following: int, other: int = -1) -> int:
        self.count(1)
        return self.append(operation, argument, following, other)

    def count(self, instructions: int) -> None:
        self._emitted += instructions
        if self._emitted > MAX_INSTRUCTIONS:
            raise PatternError(f"together, with counts written out, all tokens pass {MAX_INSTRUCTIONS:,} parts")

    def append(self, operation: int, argument: int, following: int, other: int = -1) -> int:
        """With no limit, for what is no larger than its source."""
        self.instructions.append(Instruction(operation, argument, following, other))
        return len(self.instructions) - 1

    def character_set(self, source: str) -> int:
        return self._test_numbers.setdefault(source, len(self._test_numbers))

    def character_sets(self) -> list[str]:
        return list(self._test_numbers)

    def starting_with(self, code: int, ranks: list[int]) -> list[int]:
        """Those of some entries whose match can start with a character."""
        member = self.character_class(code)
        return [rank for rank in ranks if any([member[each] != 0 for each in self.entries[rank].first_sets])]

    def ascii_classes(self) -> list[bytes]:
        if not self._ascii_classes:
            self._ascii_classes = [self.character_class(code) for code in range(128)]
        return self._ascii_classes

    def ascii_members(self) -> vec[i64]:
        """At 128 times a set's number plus a character's code: whether it is in that set."""
        if len(self._ascii_members) == 0:
            classes = self.ascii_classes()
            self._ascii_members = vec[i64]([each[number] for number in range(len(self._tests)) for each in classes])
        return self._ascii_members

    def character_class(self, code: int) -> bytes:
        """For each character set, whether it has the character. Equal classes behave alike everywhere."""
        membership = self._memberships.get(code)
        if membership is None:
            if len(self._tests) < len(self._test_numbers):
                self._tests += map(character_test, list(self._test_numbers)[len(self._tests) :])
            char = chr(code)
            membership = self._memberships[code] = bytes([test(char) is not None for test in self._tests])
        return membership


def oversized_patterns(patterns: list[tuple[Pattern, Span]]) -> list[Diagnostic]:
    """An error at the first pattern that no longer fits into a program, if any."""
    program = Program()
    for pattern, span in patterns:
        try:
            if pattern.is_literal:
                program.count(len(pattern.text) + 1)
            else:
                program.add(pattern)
        except PatternError as problem:
            return [error(span, "bad-pattern", f"this token cannot be scanned: {problem}")]
    return []


@final
class _Compiler:
    """Builds backwards: each method takes where to go afterwards, and returns where to begin."""

    def __init__(self, program: Program, pattern: Pattern) -> None:
        self.program = program
        self.parsed = parse_regex(pattern.regex)
        self.result = Entry()
        self.look_behind = 0
        self.calls: list[tuple[int, int]] = []
        """The address of each, and the group that it runs."""

    def entry(self) -> Entry:
        program, items = self.program, self.parsed.items
        self.result.group_count = items.state.groups
        self.result.start = self.sequence(items, items.state.flags, program.emit(MATCH, len(program.entries), -1))
        self.link_calls()
        self.result.first_sets = self.first_sets()
        program.look_behind = max(program.look_behind, self.look_behind)
        return self.result

    def link_calls(self) -> None:
        """A group that is called gets a second copy, which ends in a RETURN."""
        starts: dict[int, int] = {}
        while self.calls:
            address, group = self.calls.pop()
            if group not in starts:
                items, flags = self.parsed.groups[group]
                starts[group] = self.sequence(items, flags, self.program.emit(RETURN, 0, -1))
            self.program.instructions[address].other = starts[group]
        for start in starts.values():
            if any([each.operation == CALL and each.other == start for each in self.leading(start, False)]):
                raise PatternError("it calls itself before it has matched anything")

    def first_sets(self) -> list[int]:
        """Conditions are taken as met, so this can only be too wide."""
        sets: set[int] = set()
        for each in self.leading(self.result.start, True):
            if each.operation in (CHARACTER, BACK_REFERENCE, FOLDED_BACK_REFERENCE):
                sets.add(each.argument if each.operation == CHARACTER else self.program.character_set("(?s:.)"))
        return sorted(sets)

    def leading(self, start: int, passes_calls: bool) -> list[Instruction]:
        """Those that can be reached before a character is taken."""
        seen = {start}
        found = [self.program.instructions[start]]
        for instruction in found:
            operation = instruction.operation
            if operation not in (CHARACTER, BACK_REFERENCE, FOLDED_BACK_REFERENCE, MATCH, RETURN):
                forks = operation in (SPLIT, END_LOOP, IF_GROUP, ATOMIC, CALL)
                following = instruction.next if passes_calls or operation != CALL else instruction.other
                new = {following, instruction.other if forks else following} - seen
                seen |= new
                found.extend([self.program.instructions[address] for address in sorted(new)])
        return found

    def sequence(self, items: Any, flags: int, after: int) -> int:
        for operator, argument in list(items)[::-1]:
            after = self.item(operator.name, argument, flags, after)
        return after

    def item(self, operator: str, argument: Any, flags: int, after: int) -> int:
        program = self.program
        if operator == "LITERAL" and argument in self.parsed.calls:
            self.result.needs_backtracking = True
            self.calls.append((program.emit(CALL, 0, after), self.parsed.calls[argument]))
            return self.calls[-1][0]
        if operator in ("LITERAL", "NOT_LITERAL", "ANY", "IN"):
            self.result.is_blank = self.result.is_blank and is_blank(operator, argument)
            program.samples.update(named_characters(operator, argument))
            source = class_source(operator, argument, flags, self.parsed.properties)
            return program.emit(CHARACTER, program.character_set(source), after)
        if operator == "BRANCH":
            start = self.sequence(argument[1][-1], flags, after)
            for option in argument[1][-2::-1]:
                start = program.emit(SPLIT, 0, self.sequence(option, flags, after), start)
            return start
        if operator == "SUBPATTERN":
            group, added, removed, items = argument
            flags = (flags | added) & ~removed
            if group is None:
                return self.sequence(items, flags, after)
            return program.emit(SAVE, 2 * group, self.sequence(items, flags, program.emit(SAVE, 2 * group + 1, after)))
        if operator in ("MAX_REPEAT", "MIN_REPEAT"):
            return self.repeat(argument, operator == "MAX_REPEAT", flags, after)
        self.result.needs_backtracking = True
        return self.special(operator, argument, flags, after)

    def repeat(self, argument: Any, is_greedy: bool, flags: int, after: int) -> int:
        program = self.program
        minimum, maximum, items = argument
        is_loop = str(maximum) == "MAXREPEAT"
        if minimum > MAX_INSTRUCTIONS:
            raise PatternError(f"a count is over {MAX_INSTRUCTIONS:,}")
        start = after
        for _ in range(1 if is_loop else maximum - minimum):
            split = program.emit(SPLIT, 0, after, after)
            again = split if is_loop else start
            if items.getwidth()[0]:
                body = self.sequence(items, flags, again)
            else:
                body = program.emit(ENTER_LOOP, 0, self.sequence(items, flags, program.emit(END_LOOP, 0, again, after)))
            if is_greedy:
                program.instructions[split].next = body
            else:
                program.instructions[split].other = body
            if is_loop:
                self.note_run(split, program.instructions[body], after, is_greedy)
            start = split
        for _ in range(minimum):
            earlier = self.sequence(items, flags, start)
            if earlier == start:
                break  # An empty group emits nothing, so the limit would never stop its nested counts.
            start = earlier
        return start

    def note_run(self, split: int, body: Instruction, after: int, is_greedy: bool) -> None:
        instructions = self.program.instructions
        following = instructions[after]
        while following.operation == SAVE:
            following = instructions[following.next]
        if body.operation == CHARACTER and body.next == split:
            if following.operation == CHARACTER:
                instructions[split].runs_over, instructions[split].stops_at = body.argument, following.argument
            elif following.operation == MATCH and is_greedy:
                instructions[split].runs_over = body.argument

    def special(self, operator: str, argument: Any, flags: int, after: int) -> int:
        program = self.program
        if operator == "AT":
            self.look_behind += 1
            word = program.character_set(r"(?a:\w)" if flags & re.ASCII else r"\w")
            return program.emit(ANCHOR, _ANCHORS[argument.name][1 if flags & re.MULTILINE else 0], after, word)
        if operator == "GROUPREF":
            return program.emit(FOLDED_BACK_REFERENCE if flags & re.IGNORECASE else BACK_REFERENCE, 2 * argument, after)
        if operator == "GROUPREF_EXISTS":
            group, present, absent = argument
            otherwise = self.sequence(absent or [], flags, after)
            return program.emit(IF_GROUP, 2 * group, self.sequence(present, flags, after), otherwise)
        done = program.emit(MATCH, -1, -1)
        if operator == "ATOMIC_GROUP":
            return program.emit(ATOMIC, 0, after, self.sequence(argument, flags, done))
        if operator == "POSSESSIVE_REPEAT":
            return program.emit(ATOMIC, 0, after, self.repeat(argument, True, flags, done))
        if operator == "FAILURE":
            return program.emit(LOOK_NOT, 0, after, done)
        direction, items = argument
        back = items.getwidth()[0] if direction < 0 else 0
        self.look_behind += back
        was_blank = self.result.is_blank
        look = self.sequence(items, flags, done)
        self.result.is_blank = was_blank
        return program.emit(LOOK if operator == "ASSERT" else LOOK_NOT, back, after, look)
