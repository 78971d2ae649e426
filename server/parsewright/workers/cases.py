"""The questions by which a worker runs cases, and finds the rule to try."""

import os
from dataclasses import dataclass
from weakref import WeakKeyDictionary

from grammar_engine.analysis import Analysis
from grammar_engine.authoring.subject import Subject
from grammar_engine.cases.choosing import from_rule
from grammar_engine.cases.colours import text_highlights
from grammar_engine.cases.layout import Case
from grammar_engine.cases.running import Result, not_run, run_case, unknown_start
from grammar_engine.edits.answers import Highlight
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.loading import language_of
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Language

# A worker keeps a subject for as long as its grammar stays the same, so typing in a case builds no table.
_languages: WeakKeyDictionary[Subject, Language | str] = WeakKeyDictionary()


@dataclass(frozen=True, slots=True)
class Batch:
    results: list[Result]
    highlights: list[list[Highlight]]
    """Of each case's text."""
    files: list[str]
    """Those that the grammar was read from, or that it tried to import."""


def run_cases(subject: Subject, cases: list[Case], wants_colours: bool) -> Batch:
    if subject not in _languages:
        try:
            _languages[subject] = language_of(subject.analysis)
        except GrammarError as problem:
            _languages[subject] = without_folder(problem, subject.path)
    language, batch = _languages[subject], Batch([], [], [*subject.grammar.sources, *subject.grammar.imports])
    for case in cases:
        if isinstance(language, str):
            batch.results.append(unknown_start(case, subject.analysis) or not_run(case, language))
        else:
            batch.results.append(run_case(case, language))
        batch.highlights.append(
            text_highlights(case, language) if wants_colours and isinstance(language, Language) else []
        )
    return batch


def without_folder(problem: GrammarError, grammar: str) -> str:
    return str(problem).removeprefix(os.path.join(os.path.dirname(grammar), ""))


def rule_at(subject: Subject, path: str, offset: int) -> str:
    """The rule that is named at an offset, or else the one that is defined there. Raises GrammarError."""
    index, mention = subject.index, subject.mention_at(path, offset)
    above = (each for each in index.definitions if each.extent.path == path and each.extent.start <= offset)
    around = max(above, key=lambda each: each.extent.start, default=None)
    for symbol in (mention and mention.symbol, around and around.symbol):
        meaning = index.meanings.get(index.origin(symbol)) if symbol else None
        if meaning and meaning.model_name and _can_start(subject, meaning.model_name):
            return meaning.model_name
    raise GrammarError("Put the cursor in a rule first. A token or a template cannot be tried by itself.")


def _can_start(subject: Subject, name: str) -> bool:
    """Where the reader chooses which rules are tokens, it keeps the start rule a rule."""
    if name in subject.grammar.rules or not subject.grammar.notation.infers_tokens:
        return name in subject.grammar.rules
    choice = from_rule(subject.choice, name)
    return name in Analysis(choice.path, choice.settings, Files(subject.unsaved)).grammar.rules
