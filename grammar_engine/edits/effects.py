"""What edits do to a grammar: the text after them, and the errors that they bring."""

from collections import Counter
from collections.abc import Iterable

from grammar_engine.edits.answers import Edit
from grammar_engine.grammar.diagnostics import Diagnostic, errors_among


def edited(text: str, edits: Iterable[Edit]) -> str:
    """The edits are in order."""
    pieces, end = [], 0
    for span, new in edits:
        pieces += [text[end : span.start], new]
        end = max(end, span.end)
    return "".join(pieces) + text[end:]


def new_errors(before: list[Diagnostic], after: list[Diagnostic]) -> list[Diagnostic]:
    """An edit moves errors and changes the names in them, so they are counted by code. The likeliest comes first."""
    old, new = errors_among(before), errors_among(after)
    more = Counter(found.code for found in new) - Counter(found.code for found in old)
    messages = {found.message for found in old}
    return sorted((found for found in new if found.code in more), key=lambda found: found.message in messages)
