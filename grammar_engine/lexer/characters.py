"""Sets of characters in patterns. Membership is left to Python, so case folding and `\\w` are exactly its own."""

import re
from collections.abc import Callable
from typing import Any

_CATEGORIES = {
    "CATEGORY_DIGIT": r"\d",
    "CATEGORY_NOT_DIGIT": r"\D",
    "CATEGORY_SPACE": r"\s",
    "CATEGORY_NOT_SPACE": r"\S",
    "CATEGORY_WORD": r"\w",
    "CATEGORY_NOT_WORD": r"\W",
}

CharacterTest = Callable[[str], object]


def class_source(operator: str, argument: Any, flags: int, properties: dict[int, str]) -> str:
    """A regular expression for a node of Python's parser that matches one character."""

    def member(kind: str, value: Any) -> str:
        if kind == "LITERAL":
            return properties.get(value) or _escaped(value)
        if kind == "RANGE":
            return f"{_escaped(value[0])}-{_escaped(value[1])}"
        return "^" if kind == "NEGATE" else _CATEGORIES[value.name]

    if operator == "ANY":
        return "(?s:.)" if flags & re.DOTALL else "."
    if operator == "IN":
        members = "".join(member(kind.name, value) for kind, value in argument)
    else:
        members = ("^" if operator == "NOT_LITERAL" else "") + member("LITERAL", argument)
    letters = ("i" if flags & re.IGNORECASE else "") + ("a" if flags & re.ASCII else "")
    return f"(?{letters}:[{members}])"


def set_of(codes: list[int]) -> str:
    return f"[{''.join([_escaped(code) for code in codes])}]"


def character_test(source: str) -> CharacterTest:
    if "\\p" in source or "\\P" in source:
        import regex  # Slow to import, and few grammars need it.

        return regex.compile(source).match
    return re.compile(source).match


def is_blank(operator: str, argument: Any) -> bool:
    """Whether such a node matches nothing but white space."""
    if operator == "LITERAL":
        return chr(argument).isspace()
    if operator == "RANGE":
        return all(chr(code).isspace() for code in range(argument[0], argument[1] + 1))
    if operator == "IN":
        return all(is_blank(kind.name, value) for kind, value in argument)
    return operator == "CATEGORY" and argument.name == "CATEGORY_SPACE"


def named_characters(operator: str, argument: Any) -> list[int]:
    if operator == "IN":
        return [code for kind, value in argument for code in named_characters(kind.name, value)]
    return [argument] if operator in ("LITERAL", "NOT_LITERAL") else list(argument) if operator == "RANGE" else []


def _escaped(code: int) -> str:
    return f"\\U{code:08x}"
