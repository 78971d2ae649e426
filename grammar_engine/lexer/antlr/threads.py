"""Steps through a network as ANTLR's lexer does (Parr, Harwell and Fisher, 2014), to make the states of a DFA.

A thread is an instruction, a stack of calls, and whether it has met a lazy loop, all in one number. Threads are
kept in the order of the alternatives. Once a rule has matched, its later threads that met a lazy loop are dropped.
"""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.lexer.program import AT_END, CALL, CHARACTER, END_LOOP, LAZY_SPLIT, MATCH, RETURN, SPLIT, Program

ADDRESS: Final = (1 << 30) - 1
"""The bits of a thread that are its instruction."""
OUT_OF_STEPS: Final = -2
"""In place of a rank."""

_LAZY: Final = 1 << 30
_FRAME_SHIFT: Final = 31
_NO_OWNER: Final = -1

MAX_STEPS: Final = 200_000
"""For one character, besides two for each instruction."""
# Recursion can add threads with every character, so those get a smaller share.
_NESTED_STEP: Final = 50


@final
class Threads:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._overgrown = program.append(MATCH, OUT_OF_STEPS, -1)
        count = len(program.entries)
        self._owners = list(range(count))
        """For each frame, the rank of the rule at the bottom of its stack. Those bottoms are the first frames."""
        self._returns = [0] * count
        """The thread that goes on after the call."""
        self._costs = [1] * count
        self._frames: dict[int, int] = {}

    def start(self, ranks: list[int]) -> tuple[int, ...]:
        return self._close([rank << _FRAME_SHIFT | self._program.entries[rank].start for rank in ranks], False)

    def step(self, threads: tuple[int, ...], character_class: bytes) -> tuple[int, ...]:
        instructions = self._program.instructions
        moved: list[int] = []
        for thread in threads:
            instruction = instructions[thread & ADDRESS]
            if instruction.operation == CHARACTER and character_class[instruction.argument]:
                moved.append(thread & ~ADDRESS | int(instruction.next))
        return self._close(moved, False)

    def step_past_end(self, threads: tuple[int, ...]) -> tuple[int, ...]:
        instructions = self._program.instructions
        return self._close([each for each in threads if instructions[each & ADDRESS].operation == AT_END], True)

    def _close(self, starts: list[int], is_at_end: bool) -> tuple[int, ...]:
        """The threads that wait for a character or have matched."""
        instructions = self._program.instructions
        steps_left: i64 = MAX_STEPS + 2 * len(instructions)
        matched: i64 = _NO_OWNER
        threads: list[int] = []
        seen: set[int] = set()
        pending = starts[::-1]
        while pending:
            visit = pending.pop()
            thread: i64 = visit
            frame = thread >> _FRAME_SHIFT
            if visit in seen or (thread & _LAZY != 0 and self._owners[frame] == matched):
                continue
            seen.add(visit)
            steps_left -= self._costs[frame]
            if steps_left < 0:
                return (self._overgrown,)
            instruction, context = instructions[thread & ADDRESS], thread & ~ADDRESS
            operation = instruction.operation
            if operation == CHARACTER or (operation == AT_END and not is_at_end):
                threads.append(visit)
            elif operation == MATCH:
                if matched != instruction.argument:
                    threads.append(thread & ADDRESS)
                matched = instruction.argument
            elif operation == RETURN:
                pending.append(self._returns[frame] | int(thread & _LAZY))
            elif operation == CALL:
                if instructions[instruction.next].operation != RETURN:  # A call at the end of a rule needs no frame.
                    frame = self._frame(frame, instruction.next, instruction.argument != 0)
                pending.append(frame << _FRAME_SHIFT | thread & _LAZY | instruction.other)
            else:
                if operation == LAZY_SPLIT:
                    context |= _LAZY
                if operation in (SPLIT, LAZY_SPLIT, END_LOOP):
                    pending.append(context | instruction.other)
                pending.append(context | instruction.next)
        return tuple(threads)

    def _frame(self, caller: int, address: int, is_recursive: bool) -> int:
        after = caller << _FRAME_SHIFT | address
        if after not in self._frames:
            self._frames[after] = len(self._returns)
            self._returns.append(after)
            self._owners.append(self._owners[caller])
            self._costs.append(_NESTED_STEP if is_recursive else self._costs[caller])
        return self._frames[after]
