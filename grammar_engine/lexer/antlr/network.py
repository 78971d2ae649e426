"""ANTLR's lexer rules in a program. They call each other, so none is written out, and a token may be recursive."""

from typing import Final, final

from grammar_engine.grammar.graphs import cycle_numbers, gather
from grammar_engine.grammar.patterns import Again, Call, Either, OneOf, Row, Shape, Spelling, case_variants
from grammar_engine.lexer.characters import set_of
from grammar_engine.lexer.program import AT_END, CALL, CHARACTER, LAZY_SPLIT, MATCH, RETURN, SPLIT, Entry, Program

_SHOWS: Final = 1
"""It can match something other than white space."""
_RECURS: Final = 2
_READS_END: Final = 4


@final
class Network:
    """Builds backwards, as the compiler of regular expressions does."""

    def __init__(self, program: Program, parts: dict[str, Shape]) -> None:
        self._program = program
        self._numbers = {name: number for number, name in enumerate(parts)}
        self._letters: dict[tuple[str, bool], int] = {}
        self._traits = 0
        self._calls: list[int] = []
        """Both are of the shape that is being built. Until it is linked, a call has its part's number."""
        self._starts: list[int] = []
        self.reads_end = False
        calls: list[list[int]] = []
        traits: list[int] = []
        for shape in parts.values():
            self._starts.append(self._whole(shape, RETURN, 0))
            calls.append(self._calls)
            traits.append(self._traits)
        edges = [[int(program.instructions[call].other) for call in each] for each in calls]
        cycles = cycle_numbers(edges)
        self._part_traits = gather(
            edges, [each | _RECURS if cycles[number] >= 0 else each for number, each in enumerate(traits)]
        )
        for caller, each in enumerate(calls):
            for call in each:
                instruction = program.instructions[call]
                instruction.argument = int(cycles[caller] >= 0 and cycles[instruction.other] == cycles[caller])
                instruction.other = self._starts[instruction.other]

    def add(self, shape: Shape) -> None:
        """As `Program.add`."""
        program, entry = self._program, Entry()
        entry.start = self._whole(shape, MATCH, len(program.entries))
        traits = self._traits
        for call in self._calls:
            instruction = program.instructions[call]
            traits |= self._part_traits[instruction.other]
            instruction.other = self._starts[instruction.other]
        entry.is_blank = not traits & _SHOWS
        entry.is_explorable = not traits & (_RECURS | _READS_END)
        self.reads_end = self.reads_end or traits & _READS_END != 0
        program.entries.append(entry)

    def _whole(self, shape: Shape, ending: int, argument: int) -> int:
        self._traits, self._calls = 0, []
        return self._build(shape, self._program.append(ending, argument, -1))

    def _build(self, shape: Shape, after: int) -> int:
        program = self._program
        if isinstance(shape, Spelling):
            self._traits |= 0 if shape.text.isspace() else _SHOWS
            for letter in shape.text[::-1]:
                after = program.append(CHARACTER, self._letter_set(letter, shape.folds_case), after)
            return after
        if isinstance(shape, OneOf):
            self._traits |= 0 if shape.is_blank else _SHOWS
            program.samples.update(map(ord, shape.edges))
            return program.append(CHARACTER, program.character_set(shape.regex), after)
        if isinstance(shape, Row):
            for part in shape.parts[::-1]:
                after = self._build(part, after)
            return after
        if isinstance(shape, Either):
            starts = [self._build(part, after) for part in shape.parts]
            start = starts.pop() if starts else program.append(CHARACTER, program.character_set(r"[^\s\S]"), after)
            while starts:
                start = program.append(SPLIT, 0, starts.pop(), start)
            return start
        if isinstance(shape, Again):
            return self._loop(shape, after)
        if isinstance(shape, Call):
            self._calls.append(program.append(CALL, 0, after, self._numbers[shape.name]))
            return self._calls[-1]
        self._traits |= _READS_END
        return program.append(AT_END, 0, after)

    def _loop(self, loop: Again, after: int) -> int:
        program = self._program
        split = program.append(LAZY_SPLIT if loop.is_lazy else SPLIT, 0, after, after)
        body = self._build(loop.item, split if loop.repeats else after)
        if loop.is_lazy:
            program.instructions[split].other = body
        else:
            program.instructions[split].next = body
        return split if loop.is_optional else body

    def _letter_set(self, letter: str, folds_case: bool) -> int:
        key = (letter, folds_case)
        if key not in self._letters:
            codes = sorted(set(case_variants(ord(letter)))) if folds_case else [ord(letter)]
            self._program.samples.update(codes)
            self._letters[key] = self._program.character_set(set_of(codes))
        return self._letters[key]
