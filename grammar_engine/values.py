"""Immutable records for what a grammar has by the ten thousand."""

from dataclasses import dataclass, field
from typing import TypeVar, dataclass_transform

_Record = TypeVar("_Record")


@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def value(cls: type[_Record]) -> type[_Record]:
    """A dataclass that only mypy keeps frozen: one that is frozen at run time takes four times as long to make."""
    cls.__doc__ = cls.__doc__ or cls.__name__  # `dataclass` takes long to make one up.
    return dataclass(slots=True, unsafe_hash=True)(cls)
