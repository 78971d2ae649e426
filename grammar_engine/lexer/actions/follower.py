"""Follows the action of one match, for the scanner."""

from grammar_engine.grammar.lexer_model import Actions, Memory
from grammar_engine.lexer.actions.machine import Machine
from grammar_engine.lexer.actions.ways import Way, preferred
from grammar_engine.lexer.scanner import Scanner

_MAX_REMEMBERED = 10_000
_MAX_REMEMBERED_LENGTH = 100


class Follower:
    """To the scanner, the memory at the start of a text is empty."""

    def __init__(self, actions: Actions) -> None:
        self._actions = actions
        self._ways: dict[tuple[int, str, Memory], list[Way]] = {}

    def ways(self, scanner: Scanner, start: int, entry: int, conditions: tuple[int, ...], memory: Memory) -> list[Way]:
        """For the text from `start` to the scanner's end. What it reads past that adds to the scanner's reach."""
        window = scanner.window
        text = "".join([chr(window.code_at(offset)) for offset in range(start, scanner.end)])
        key = (entry, text, memory)
        if (ways := self._ways.get(key)) is not None:
            return ways
        machine = Machine(self._actions, text, conditions, lambda offset: window.code_at(start + offset))
        ways = preferred(machine.ways(entry, memory or self._actions.memory))
        scanner.saw(start + machine.reach)
        if not machine.reach and not machine.reads_conditions and len(text) <= _MAX_REMEMBERED_LENGTH:
            if len(self._ways) >= _MAX_REMEMBERED:
                self._ways.clear()
            self._ways[key] = ways
        return ways

    def between_tokens(self, memory: Memory) -> Memory:
        initial, fleeting = self._actions.memory, self._actions.fleeting
        if memory and fleeting:
            memory = tuple(initial[place] if place in fleeting else value for place, value in enumerate(memory))
        return () if memory == initial else memory
