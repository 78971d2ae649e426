"""A token's rule apart from its lexer, so that it can be set beside one of another lexer."""

from collections.abc import Hashable
from dataclasses import replace

from grammar_engine.grammar.patterns import Again, Call, Either, Pattern, Row, Shape


def standing_alone(pattern: Pattern, parts: dict[str, Shape], prefix: str) -> tuple[Pattern, dict[str, Shape]]:
    """With the parts that it calls, which are numbered after a prefix in place of their names."""
    if pattern.shape is None:
        return pattern, {}
    names: dict[str, str] = {}
    called: list[str] = []

    def renamed(shape: Shape) -> Shape:
        match shape:
            case Call(name=name):
                if name not in names:
                    names[name] = f"{prefix}{len(names)}"
                    called.append(name)
                return Call(names[name])
            case Row() | Either():
                return replace(shape, parts=tuple(map(renamed, shape.parts)))
            case Again():
                return replace(shape, item=renamed(shape.item))
        return shape

    whole = replace(pattern, shape=renamed(pattern.shape))
    return whole, {names[name]: renamed(parts[name]) for name in called}


def pattern_key(pattern: Pattern, parts: dict[str, Shape]) -> Hashable:
    """Patterns with equal keys match alike."""
    whole, called = standing_alone(pattern, parts, "")
    return (whole.shape, *called.values()) if whole.shape else pattern
