"""Quick fixes, by the code of the diagnostic that they are for."""

from collections.abc import Sequence
from weakref import WeakKeyDictionary

from grammar_engine.authoring.fixes.conflicts import conflict_fixes, expectation_fixes
from grammar_engine.authoring.fixes.names import undefined_fixes, unused_fixes
from grammar_engine.authoring.fixes.proposals import Proposal
from grammar_engine.authoring.fixes.rewrites import rewrite_fixes
from grammar_engine.authoring.fixes.settings import parser_fixes
from grammar_engine.authoring.subject import Subject
from grammar_engine.edits.answers import Edit
from grammar_engine.edits.layout import insertion
from grammar_engine.grammar.diagnostics import Diagnostic
from grammar_engine.readers.reading import MALFORMED

_FIXERS = {
    "shift-reduce": conflict_fixes,
    "reduce-reduce": conflict_fixes,
    "left-recursion": rewrite_fixes,
    "first-first": rewrite_fixes,
    "first-follow": rewrite_fixes,
    "expect": expectation_fixes,
    "undefined": undefined_fixes,
}
_CORRECTED_BY_READERS = (MALFORMED, "duplicate", "start", "undefined", "outdated")
# Editors ask again at each move of the cursor.
_known: WeakKeyDictionary[Subject, dict[Diagnostic, list[Proposal]]] = WeakKeyDictionary()


def may_have_fixes(diagnostic: Diagnostic) -> bool:
    return diagnostic.code in (*_FIXERS, *_CORRECTED_BY_READERS, "unused")


def fixes_for(subject: Subject, diagnostic: Diagnostic, folders: Sequence[str] = ()) -> list[Proposal]:
    """Edits are in the grammar's file or its configuration. The folders hold the grammars that may import it."""
    if diagnostic.span.path != subject.path or not may_have_fixes(diagnostic):
        return []
    if diagnostic.code == "unused":  # Not kept, as it depends on other files.
        return list(unused_fixes(subject, diagnostic, folders))
    if diagnostic.code in _CORRECTED_BY_READERS and (correction := subject.index.corrections.get(diagnostic.span)):
        text = subject.text(subject.path)
        edits = [Edit(span, insertion(span.path, text, 0, new).text) for span, new in correction.replacements]
        return [Proposal(correction.title, edits, is_preferred=True)]
    if diagnostic.code not in _FIXERS:
        return []
    known = _known.setdefault(subject, {})
    if diagnostic not in known:
        known[diagnostic] = list(_FIXERS[diagnostic.code](subject, diagnostic))
    choices = parser_fixes(subject) if _FIXERS[diagnostic.code] is conflict_fixes else ()  # Nor are these kept.
    return [*known[diagnostic], *choices]
