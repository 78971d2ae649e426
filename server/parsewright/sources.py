"""Diagnostics for a source file, the same in the terminal and in an editor."""

import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from grammar_engine.config.project import Project, bundled_grammar
from grammar_engine.editing.completion.cursor_word import context_at
from grammar_engine.editing.two_trees import describe
from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, error, warning
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.readers.foreign.jsonc import is_json_with_comments, notice_of_comments
from grammar_engine.readers.foreign.pascal import sign_of_other_pascal
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.problems import Ambiguity, SyntaxProblem
from grammar_engine.syntax.text import Text

MAX_ERRORS = 1000
MAX_AMBIGUITIES = 100
# Signs of a dialect are sought on each keystroke, so only in this many characters.
_HEAD_SEARCHED = 16_000
_SEARCHED_AT_ERROR = 2_000
_FOREIGN_FOLDERS = ("node_modules", "__pycache__")
_LONE_LINE_FEED = (
    "this line ends in LF, but the grammar wants CRLF; save the file with CRLF, or let the grammar accept a lone LF"
)


def source_diagnostics(path: str, document: Document) -> list[Diagnostic]:
    if notice := dialect_notice(path, document):
        return [notice]
    found = []
    for problem in islice(document.each_error(), MAX_ERRORS + 1):
        if _lacks_carriage_return(document, problem.start):
            found.append(error(Span(path, problem.start, problem.start), "syntax", _LONE_LINE_FEED))
            break  # The other lines end the same way.
        found.append(as_diagnostic(path, problem))
    if len(found) > MAX_ERRORS:
        found[-1] = warning(found[-1].span, "limit", f"only the first {MAX_ERRORS:,} errors are shown")
    if (guess := document.first_guess) is not None:
        message = (
            "a choice here would need too long a look ahead, so the grammar's first alternative was taken; "
            "later errors may be false"
        )
        found.insert(0, warning(Span(path, guess, guess), "limit", message))
    return found


def _lacks_carriage_return(document: Document, offset: int) -> bool:
    """Whether a line ends in LF where the grammar wants CRLF, as those of internet standards do."""
    text, grammar = document.source, document.language.grammar
    if text.slice(offset, offset + 1) != "\n" or text.slice(max(0, offset - 1), offset) == "\r":
        return False
    returns = [each for each in range(grammar.terminal_count) if (grammar.literal(each) or "").startswith("\r")]
    if not returns:
        return False
    acceptable = document.parser.contexts.acceptable(context_at(document, offset))
    has_line_feed = any((grammar.literal(each) or "").startswith("\n") for each in members_of(acceptable))
    return not has_line_feed and any(acceptable >> each & 1 for each in returns)


def ambiguity_hints(path: str, document: Document) -> Iterator[Diagnostic | None]:
    """If they were asked for, and as warnings where Bison's parser would stop. None is a pause."""
    language = document.language
    warns = language.is_glr and next(iter(document.each_error()), None) is None
    if not (language.shows_ambiguities or warns):
        return
    if language.shows_ambiguities and (language.reads_on or language.is_adaptive):
        message = "ambiguities are not shown here, as this grammar's parser sees only one tree; check the grammar"
        yield Diagnostic(Span(path, 0, 0), "information", "ambiguous", message)
    count = 0
    for found in document.ambiguity_steps():
        if found is None:
            yield None
            continue
        is_refused = warns and not _bison_settles(found, language.grammar)
        if not (is_refused or language.shows_ambiguities):
            continue
        count, place = count + 1, Span(path, found.start, found.end)
        if count > MAX_AMBIGUITIES:
            yield Diagnostic(place, "hint", "limit", f"only the first {MAX_AMBIGUITIES} ambiguities are shown")
            return
        message = describe(found, language.grammar, document.source)
        if is_refused:
            yield warning(place, "ambiguous", f"Bison's parser refuses this, as {message}")
        else:
            yield Diagnostic(place, "hint", "ambiguous", message)


def _bison_settles(found: Ambiguity, grammar: FlatGrammar) -> bool:
    first, second = (grammar.productions[each.production] for each in found.readings)
    if first.dynamic_precedence == second.dynamic_precedence:
        return first.has_merge and second.has_merge
    return bool(first.dynamic_precedence and second.dynamic_precedence)


def dialect_notice(path: str, document: Document) -> Diagnostic | None:
    """In place of the errors of a file that is in a relative of a bundled language."""
    grammars = document.language.sources
    if bundled_grammar("json") in grammars and is_json_with_comments(path):
        return notice_of_comments(path) if next(document.each_error(), None) else None
    if bundled_grammar("pascal") in grammars and (first := next(document.each_error(), None)):
        return _notice_of_other_pascal(path, document.source, first.start)
    return None


def _notice_of_other_pascal(path: str, text: Text, first_error: int) -> Diagnostic | None:
    stretches = [(0, _HEAD_SEARCHED)]
    line_start = text.line_start(text.line_of(first_error))
    if line_start + _SEARCHED_AT_ERROR > _HEAD_SEARCHED:
        stretches.append((line_start, line_start + _SEARCHED_AT_ERROR))
    for start, end in stretches:
        if sign := sign_of_other_pascal(text.slice(start, end)):
            sign = replace(sign, start=start + sign.start, end=start + sign.end)
            return sign.notice(path, text.slice(sign.start, sign.end))
    return None


def as_diagnostic(path: str, problem: SyntaxProblem) -> Diagnostic:
    notes = problem.related
    related = [Related(Span(path, note.start, note.end), note.message) for note in notes] if notes else ()
    return error(Span(path, problem.start, problem.end), "syntax", problem.message, *related)


def not_checked(path: str, reason: str) -> Diagnostic:
    return warning(Span(path, 0, 0), "not-checked", f"this file is not checked: {reason}")


def workspace_of(path: str, project: Project, folders: list[str]) -> str:
    """The folder of a file's configuration; or else the first of some folders that holds it, or its own."""
    if configuration := project.configuration_for(path):
        return os.path.dirname(configuration.path)
    return next((each for each in folders if path.startswith(os.path.join(each, ""))), os.path.dirname(path))


def reason_of(problem: OSError) -> str:
    return (problem.strerror or "it cannot be read").lower()


def is_foreign_folder(folder: str, project: Project) -> bool:
    """Whether it is hidden, excluded or a package manager's."""
    name = os.path.basename(folder)
    if name.startswith(".") or name in _FOREIGN_FOLDERS or os.path.exists(os.path.join(folder, "pyvenv.cfg")):
        return True
    return project.excludes(os.path.abspath(folder), is_folder=True)
