"""Takes every way through an action's steps. A test of something unknown goes both ways.

With a text, that mostly leaves one way. Without one it is a survey of all that the action may do.
"""

from collections import Counter, deque
from collections.abc import Callable
from dataclasses import replace

from grammar_engine.grammar.lexer_model import (
    FIRST_TOKEN,
    MORE,
    OWN_CHARACTER,
    REJECT,
    SKIP,
    STOP,
    UNKNOWN,
    Actions,
    Memory,
    Value,
)
from grammar_engine.lexer.actions.values import (
    LATER,
    LIBRARY,
    TEXT,
    as_bytes,
    called,
    combined,
    first_byte,
    is_unknown,
    pointed_at,
)
from grammar_engine.lexer.actions.ways import Way, switched

ERROR_TOKEN = 256
"""As in Bison."""
# How sure we are that a call reports an error.
PRINTS, MAY_COMPLAIN, COMPLAINS = 1, 2, 3

_MAX_STEPS = 20_000
_STEPS_PER_CHARACTER = 200
_MAX_CALLS = 20
_MAX_FORKS = 1000
_MAX_ROUNDS = 12
_MAX_READS_AT_END = 8
_MAX_SWITCHES = 400


class Machine:
    """For one match. `read` gives the code at an offset from the start of the text, or -1 past the end."""

    def __init__(
        self, actions: Actions, text: str | None, conditions: tuple[int, ...], read: Callable[[int], int] | None
    ) -> None:
        self._actions = actions
        self._text = text
        self._conditions = conditions
        self._read = read
        self._steps_left = _MAX_STEPS + _STEPS_PER_CHARACTER * len(text or "")
        self._pending: deque[Way] = deque()
        self._seen: set[object] = set()
        self._rounds: Counter[object] = Counter()
        self._max_rounds = _MAX_ROUNDS
        self.reach = 0
        """One past the last offset that it has read by hand."""
        self.needs_scanner = False
        """After a survey: whether the action has to be followed again for each match."""
        self.tests_text = False
        """After a survey: whether the text or the memory would decide between some of its ways."""
        self.reads_conditions = False

    def ways(self, entry: int, memory: Memory) -> list[Way]:
        """The last one written comes first, as it is the usual case."""
        text, finished = self._text, []
        self._pending.append(Way(entry, memory, *((None, TEXT) if text is None else (len(text), (as_bytes(text), 0)))))
        while self._pending:
            if self._follow(way := self._pending.popleft()):
                finished.append(way)
        return sorted(finished, key=lambda way: (way.result in (SKIP, STOP), -way.at))

    def _follow(self, way: Way) -> bool:
        """Whether it reaches an end. If not, it has forked or run out of steps."""
        steps, stack = self._actions.steps, way.stack
        while self._steps_left > 0:
            self._steps_left -= 1
            operation, argument = steps[way.at]
            way.at += 1
            if operation == "push":
                stack.append(argument)
            elif operation == "load":
                stack.append(way.names.get(argument))
            elif operation == "combine":
                right = stack.pop()
                stack[-1] = combined(str(argument), stack[-1], right)
            elif operation == "store":
                way.names[argument] = stack[-1]
            elif operation == "drop":
                stack.pop()
            elif operation == "jump":
                way.at = _number(argument)
            elif operation == "unless":
                if (test := stack.pop()) is None or isinstance(test, str):
                    self._fork(way, test, _number(argument))
                    return False
                way.at = way.at if test else _number(argument)
            elif operation == "finish":
                self._finish(way, stack.pop())
                return True
            else:
                self._compute(way, operation, argument)
        return False

    def _compute(self, way: Way, operation: str, argument: Value) -> None:
        stack = way.stack
        if operation == "fetch":
            stack[-1] = pointed_at(stack[-1])
        elif operation == "table":
            assert isinstance(argument, tuple)
            self._max_rounds = max(self._max_rounds, _MAX_ROUNDS + len(argument[0]))
            stack.append(argument)
        elif operation == "recall":
            stack.append(way.memory[_number(argument)])
        elif operation == "remember":
            self.needs_scanner, place = True, _number(argument)
            way.memory = (*way.memory[:place], None if is_unknown(stack[-1]) else stack[-1], *way.memory[place + 1 :])
        elif operation == "library":
            count = len(LIBRARY[str(argument)][0])
            stack[-count:] = [called(str(argument), stack[-count:])]
        elif operation == "hint":
            token = stack[-1]
            stack[-1] = self._token(token) if isinstance(token, int) and token >= FIRST_TOKEN else None
        elif operation == "call" and len(way.callers) < _MAX_CALLS:
            way.callers, way.at, way.names = (*way.callers, (way.at, way.names)), _number(argument), {}
        elif operation == "call":
            way.doubt = "its functions call each other too deeply"
            stack.append(None)
        elif operation == "return":
            (way.at, names), way.callers = way.callers[-1], way.callers[:-1]
            way.names = dict(names)
        elif operation == "alarm":
            way.alarm = max(way.alarm, _number(argument))
        elif operation == "doubt":
            way.doubt = str(argument)
        else:
            stack[-1] = self._use_scanner(way, operation, stack[-1])

    def _use_scanner(self, way: Way, operation: str, value: Value) -> Value:
        if operation == "yytext":
            return way.text
        if operation == "yyleng":
            return len(way.text[0]) if isinstance(way.text, tuple) else LATER
        if operation == "yymore":
            way.result = MORE
        elif operation == "input":
            return self._input(way)
        elif operation in ("yyless", "unput"):
            self._give_back(way, operation, value)
        elif operation in ("condition", "outer condition"):
            self.reads_conditions = True
            stack = switched(self._conditions, way.switches)[-1 if operation == "condition" else -2 :]
            return stack[0] if self._read else LATER
        elif not isinstance(value, int) or value < 0:
            self.needs_scanner = True
            if value == LATER:
                way.switches = (*way.switches[:_MAX_SWITCHES], ("begin", 0))  # A survey only needs to see that it may.
            else:
                way.doubt = "we cannot tell which start condition it enters"
        elif len(way.switches) < _MAX_SWITCHES:
            way.switches += (("begin" if operation == "begin" else "pop" if operation == "pop" else "push", value),)
        return None

    def _input(self, way: Way) -> Value:
        if self._read is None or way.length is None:
            self.needs_scanner, way.length = True, None
            return LATER
        if way.length >= self.reach:
            self.reach = way.length + 1
            self._steps_left += _STEPS_PER_CHARACTER
        if (code := self._read(way.length)) >= 0:
            way.length += 1
            return code if code < 0x80 else first_byte(chr(code))
        # At the end, flex gives 0 since 2.6.1 and EOF before. A loop that stops at neither would never end.
        way.reads_at_end += 1
        if way.reads_at_end > _MAX_READS_AT_END:
            way.alarm, way.at = COMPLAINS, 0
            way.stack.append(None)
        return way.reads_at_end % 2 - 1

    def _give_back(self, way: Way, operation: str, value: Value) -> None:
        self.needs_scanner = True
        if is_unknown(value):
            way.doubt = f"we cannot tell what `{operation}` gives back"
        elif (
            not isinstance(value, int)
            or way.length is None
            or (operation == "unput" and not self._read and not self._text)
        ):
            way.length = None
        elif operation == "yyless" and isinstance(way.text, tuple):
            way.text = (way.text[0][: max(value, 0)], 0)
            way.length = len(way.text[0].encode("latin-1").decode("utf-8", "ignore"))
        elif way.length and value == first_byte(self._character_at(way.length - 1)):
            way.length -= 1
        elif value > 0:
            way.doubt = "`unput` puts back other text than was read"

    def _character_at(self, offset: int) -> str:
        return chr(self._read(offset)) if self._read else (self._text or "")[offset]

    def _fork(self, way: Way, test: Value, target: int) -> None:
        way.is_guess |= is_unknown(test)
        self.tests_text |= not is_unknown(test)
        place = (way.at, tuple(at for at, _ in way.callers), way.length)
        effects = (way.memory, way.switches, way.result, way.alarm, way.doubt, way.is_guess)
        names = [tuple(each.items()) for each in (way.names, *(outer for _, outer in way.callers))]
        state = (place, effects, tuple(way.stack), *names)
        if state in self._seen or self._rounds[place] > self._max_rounds:
            return
        self._seen.add(state)
        self._rounds[place] += 1
        self._pending.append(replace(way, at=target, stack=list(way.stack), names=dict(way.names)))
        if len(self._seen) <= _MAX_FORKS:
            self._pending.append(way)

    def _finish(self, way: Way, value: Value) -> None:
        if value == LATER:
            self.needs_scanner, way.result = True, LATER
        elif isinstance(value, int):
            way.result = self._token(value)
        elif value == OWN_CHARACTER:
            way.result = OWN_CHARACTER
        elif value != SKIP:
            way.result, way.hint = UNKNOWN, value if isinstance(value, str) and is_unknown(value) else None
        is_at_end = way.result == STOP or (way.result == SKIP and way.reads_at_end > 0)
        least = PRINTS if is_at_end else MAY_COMPLAIN if way.result == SKIP else COMPLAINS
        if way.alarm >= least:
            way.result = REJECT

    def _token(self, number: int) -> str:
        if 0 <= number - FIRST_TOKEN < len(self._actions.tokens):
            return self._actions.tokens[number - FIRST_TOKEN]
        if number <= ERROR_TOKEN:
            return STOP if number <= 0 else REJECT if number == ERROR_TOKEN else f"'{chr(number)}"
        return UNKNOWN


def _number(argument: Value) -> int:
    assert isinstance(argument, int)
    return argument
