"""Whether a text reads the same with a new name in it. Only the parser can tell: the name may run into a neighbour."""

from collections.abc import Iterator
from itertools import zip_longest

from grammar_engine.editing.names.scopes import NameUse
from grammar_engine.editing.names.units import Unit
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from grammar_engine.syntax.view import preorder, view

_STEPS_BETWEEN_PAUSES = 200


def misreading_steps(unit: Unit, mentions: list[NameUse], name: str) -> Iterator[int | None]:
    """None is a pause. If the tree would change, the last item is the line of the name to blame."""
    language, text = unit.document.language, unit.document.text
    ends = dict(sorted((each.start, each.end) for each in mentions))
    kept = zip([0, *ends.values()], [*ends, len(text)], strict=True)
    new_text = name.join(text[start:end] for start, end in kept)
    if len(new_text) > MAX_TEXT_LENGTH:
        yield unit.line_of(min(ends))
        return
    changed = Document(language, Text(new_text), is_parsed_later=True)
    yield from changed.parsing(_STEPS_BETWEEN_PAUSES)
    before, after = (preorder(view(each.parser.tree, language.grammar)) for each in (unit.document, changed))
    reached = 0
    for old, new in zip_longest(before, after):
        reached = int(old.start) if old else reached
        if old is None or new is None or old.kind != new.kind:
            is_same = False
        elif old.kind == "rule":
            is_same = old.name == new.name
        elif ends.get(old.start) == old.end:
            is_same = unit.rules.is_name(new.number) and new.end - new.start == len(name)
        else:
            is_same = old.number == new.number and old.end - old.start == new.end - new.start
        if not is_same:
            yield unit.line_of(min(ends, key=lambda start: abs(start - reached)))
            return
        yield None
