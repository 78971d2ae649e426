"""A client that is newer than we are may send values that we do not know, which must not fail its message."""

from enum import Enum
from typing import Any

from lsprotocol import types
from pygls.protocol import default_converter


def tolerant_converter() -> Any:
    converter = default_converter()  # type: ignore[no-untyped-call]
    for kind in vars(types).values():
        if isinstance(kind, type) and issubclass(kind, Enum):
            converter.register_structure_hook(kind, _member)
    return converter


def _member(value: object, kind: Any) -> Any:
    """An unknown one equals no other, and is sent back as it came."""
    try:
        return kind(value)
    except ValueError:
        base: Any = int if issubclass(kind, int) else str
        member = base.__new__(kind, value)
        member._name_, member._value_ = "Unknown", value
        return member
