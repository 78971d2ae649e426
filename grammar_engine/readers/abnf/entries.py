"""A standard often defines several things to parse, so a rule that no other uses need not be a mistake."""

from collections.abc import Mapping

from grammar_engine.grammar.diagnostics import Diagnostic
from grammar_engine.grammar.model import Grammar, Ref
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.abnf.core import CORE_NAMES
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Options, names_in, reach_of

_FAR_MORE = 3


def note_entries(reading: Reading, grammar: Grammar, bodies: Mapping[str, Options], is_start_chosen: bool) -> None:
    """An unused rule that is built from others of the file gets a hint, and they count as reached."""
    uses = {name: {use.name for use in names_in(body)} - {name} for name, body in bodies.items()}
    used = {name for names in uses.values() for name in names}
    unused = [name for name in bodies if name not in used and name != grammar.start]
    copies_of_core = [name for name in unused if name.upper() in CORE_NAMES]
    entries = [name for name in unused if any(use in bodies for use in uses[name])]
    grammar.other_entries += [name for name in dict.fromkeys([*entries, *copies_of_core]) if name in grammar.rules]
    grammar.other_references += [Ref(name, bodies[name].span) for name in copies_of_core]
    for name in entries:
        message = f"{quoted(name)} is never used; to parse by it, add the comment `parsewright: start={name}`"
        reading.report(Diagnostic(bodies[name].span, "hint", "unused", message))
    if entries and grammar.start and not is_start_chosen:
        reach = reach_of(bodies)
        widest = max(entries, key=reach.__getitem__)
        if reach[widest] > _FAR_MORE * reach[grammar.start]:
            message = (
                f"{quoted(grammar.start)} is the start, as it is the first rule, but {quoted(widest)} reaches far "
                f"more rules; to start there, add the comment `parsewright: start={widest}`"
            )
            reading.report(Diagnostic(bodies[grammar.start].span, "information", "start", message))
