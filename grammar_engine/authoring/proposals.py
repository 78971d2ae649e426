"""Changes that are offered to the author, and whether one breaks anything."""

from collections import Counter
from typing import NamedTuple

from grammar_engine.editing.answers import Edit
from grammar_engine.grammar.diagnostics import Diagnostic, errors_among


class Proposal(NamedTuple):
    title: str
    edits: list[Edit]
    is_preferred: bool = False


def new_errors(before: list[Diagnostic], after: list[Diagnostic]) -> list[Diagnostic]:
    """An edit moves errors and changes the names in them, so they are counted by code. The likeliest comes first."""
    old, new = errors_among(before), errors_among(after)
    more = Counter(found.code for found in new) - Counter(found.code for found in old)
    messages = {found.message for found in old}
    return sorted((found for found in new if found.code in more), key=lambda found: found.message in messages)
