"""What an action has done on one way through its code."""

from dataclasses import dataclass, field

from grammar_engine.grammar.lexer_model import REJECT, SKIP, Memory, Switch, Value

MAX_STACK = 200


@dataclass(slots=True)
class Way:
    """One way through an action: where it has got to, and what it has done."""

    at: int
    memory: Memory
    length: int | None
    """Of the text that it has taken, if we know."""
    text: Value
    stack: list[Value] = field(default_factory=list)
    names: dict[Value, Value] = field(default_factory=dict)
    callers: tuple[tuple[int, dict[Value, Value]], ...] = ()
    switches: tuple[Switch, ...] = ()
    result: str = SKIP
    hint: str | None = None
    """The token that was handed to the code that chooses an unknown result."""
    alarm: int = 0
    reads_at_end: int = 0
    is_guess: bool = False
    doubt: str | None = None
    """What it does that we cannot follow."""


def preferred(ways: list[Way]) -> list[Way]:
    """Where we cannot tell whether the text is an error, it is none."""
    return [way for way in ways if way.result != REJECT] or ways


def switched(conditions: tuple[int, ...], switches: tuple[Switch, ...]) -> tuple[int, ...]:
    for kind, condition in switches:
        if kind == "pop":
            conditions = conditions[:-1] or (0,)
        else:
            conditions = (*(conditions[-MAX_STACK:] if kind == "push" else conditions[:-1]), condition)
    return conditions
