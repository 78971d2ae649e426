"""The definitions of a source file, each inside the one that holds it."""

from collections.abc import Iterator

from grammar_engine.editing.names.scopes import Key, NameUse
from grammar_engine.editing.names.symbols import SymbolTable
from grammar_engine.edits.answers import OutlineItem

MAX_ITEMS = 5000
_MAX_DEPTH = 50


def outline_steps(table: SymbolTable) -> Iterator[OutlineItem | None]:
    """The outermost items, which are complete at the end, with None for a pause. An assigned name is listed once."""
    wanted: list[NameUse] = []
    for step in table.definition_steps():
        yield None
        if step and step.kind not in ("parameter", "label"):
            wanted.append(step)
            if len(wanted) == MAX_ITEMS:
                break
    around: list[OutlineItem] = []
    assigned: set[Key] = set()
    for definition in sorted(wanted, key=_order):
        if definition.is_global and definition.kind == "variable" and definition.key in assigned:
            continue
        if definition.is_global:
            assigned.add(definition.key)
        item = _item(definition)
        while around and (around[-1].extent[1] < item.extent[1] or around[-1].extent == item.extent):
            around.pop()
        if around:
            around[-1].children.append(item)
        yield None if around else item
        if len(around) < _MAX_DEPTH:
            around.append(item)


def _order(definition: NameUse) -> tuple[int, int, int]:
    base = definition.scope.part.base
    return base + definition.extent[0], -base - definition.extent[1], definition.start


def _item(definition: NameUse) -> OutlineItem:
    start, negated_end, _ = _order(definition)
    label = " ".join(definition.label.split()) or "…"
    return OutlineItem(label, definition.kind or "variable", (start, -negated_end), (definition.start, definition.end))
