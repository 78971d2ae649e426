"""Parameters that are not quite as the protocol has them, mended where their meaning is plain."""

from collections.abc import Sequence
from enum import Enum
from types import NoneType
from typing import Any, get_args, get_origin

import attrs
from lsprotocol import types

# What these hold belongs to whoever made it, and is passed on as it came.
_OPAQUE = ("arguments", "data", "initializationOptions", "experimental")


class Leniency:
    """A refused `initialize` ends the session, and after a dropped change the two sides have different texts."""

    def __init__(self) -> None:
        self._versions: dict[str, int] = {}

    def mended(self, method: str, params: object) -> object:
        """May change the parameters in place."""
        if method == types.INITIALIZED:
            return {}
        if not isinstance(params, dict):
            return params
        _remove_nulls(params)
        if method == types.INITIALIZE:
            if not isinstance(params.get("capabilities"), dict):
                params["capabilities"] = {}
            return _fitting_part(params, types.InitializeParams)
        match method, params:
            case types.TEXT_DOCUMENT_DID_OPEN, {"textDocument": {"uri": str(uri)} as document}:
                document.setdefault("languageId", "")
                self._number(uri, document)
            case types.TEXT_DOCUMENT_DID_CHANGE, {"textDocument": {"uri": str(uri)} as document}:
                self._number(uri, document)
            case types.TEXT_DOCUMENT_DID_CLOSE, {"textDocument": {"uri": str(uri)}}:
                self._versions.pop(uri, None)
        return params

    def _number(self, uri: str, document: dict[str, object]) -> None:
        """Earlier editions of the protocol let a version be null, but we tell a file's texts apart by it."""
        version = document.setdefault("version", self._versions.get(uri, -1) + 1)
        if isinstance(version, int):
            self._versions[uri] = version


def _remove_nulls(params: object) -> None:
    """Many clients write an absent member as null. pygls would take `"range": null` for a range."""
    pending = [params]
    while pending:
        value = pending.pop()
        if isinstance(value, list):
            pending += value
        elif isinstance(value, dict):
            for key in [key for key, member in value.items() if member is None]:
                del value[key]
            pending += [member for key, member in value.items() if key not in _OPAQUE]


def _fitting_part(value: object, kind: Any) -> object:
    """The value without the members and items that are not of their type. None if it is not of this type itself."""
    if kind is Any:
        return value
    if attrs.has(kind):
        table = {} if value == [] else value  # Lua writes an empty table as a list.
        return _fitting_members(table, kind) if isinstance(table, dict) else None
    if get_origin(kind) is Sequence:
        if not isinstance(value, list):
            return None
        items = [_fitting_part(item, get_args(kind)[0]) for item in value]
        return [item for item in items if item is not None]
    if choices := get_args(kind):
        parts = (_fitting_part(value, choice) for choice in choices if choice is not NoneType)
        return next((part for part in parts if part is not None), None)
    if issubclass(kind, Enum):
        kind = int if issubclass(kind, int) else str
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return value if type(value) is kind else None


def _fitting_members(value: dict[str, object], kind: Any) -> dict[str, object] | None:
    members = {}
    for field in attrs.fields(kind):
        first, *rest = field.name.split("_")
        key = first + "".join(word.title() for word in rest)
        member = _fitting_part(value[key], field.type) if key in value else None
        if member is not None and _is_in_range(member, field):
            members[key] = member
        elif field.default is attrs.NOTHING:
            return None
    return members


def _is_in_range(member: object, field: Any) -> bool:
    try:
        if isinstance(member, int) and field.validator:
            field.validator(None, field, member)
    except ValueError:
        return False
    return True
