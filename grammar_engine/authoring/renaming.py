"""Gives a symbol a new name everywhere, or says why not."""

import os
from collections.abc import Sequence

from grammar_engine.analysis import Analysis
from grammar_engine.authoring.c_names import c_name_problem
from grammar_engine.authoring.configured import configured_edits
from grammar_engine.authoring.navigation import Found, without_repeats
from grammar_engine.authoring.subject import Subject
from grammar_engine.authoring.workspace import importers
from grammar_engine.config.project import Project
from grammar_engine.edits.answers import Edit, RenameError
from grammar_engine.edits.effects import new_errors
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Mention, Symbol
from grammar_engine.grammar.lines import LINE_BREAK
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.readers.files import Files


def name_to_rename(subject: Subject, path: str, offset: int) -> Span:
    """Raises RenameError."""
    return _renamable(subject, path, offset).span


def rename(subject: Subject, path: str, offset: int, name: str, folders: Sequence[str] = ()) -> Found[Edit]:
    """Raises RenameError."""
    symbol = _renamable(subject, path, offset).symbol
    name = name.strip()
    if dialect_of(path).canonical(name) == symbol.name:
        return Found([], {})
    subjects = [subject, *importers(subject, symbol, folders)]
    texts: dict[Span, str] = {}
    for each in subjects:
        _check_name(each, symbol, name)
        for mention in each.mentions_of[symbol]:
            where = mention.span.path
            texts[mention.span] = dialect_of(where).respelt(mention, name, each.text(where))
        texts.update(configured_edits(each, symbol, name))
    edits = [Edit(span, texts[span]) for span in without_repeats(texts)]
    files = Files(subject.edited(edits))
    for each in subjects:
        _check_result(each, files, name)
    return Found(edits, subject.texts_of(texts))


def _renamable(subject: Subject, path: str, offset: int) -> Mention:
    mention = subject.mention_at(path, offset)
    if mention is None:
        raise RenameError("There is no symbol here to rename.")
    if reason := subject.index.meanings[mention.symbol].fixed_because:
        raise RenameError(reason)
    return mention


def _check_name(subject: Subject, symbol: Symbol, name: str) -> None:
    meanings, mentions = subject.index.meanings, subject.mentions_of[symbol]
    for path in sorted({mention.span.path for mention in mentions}):
        if problem := dialect_of(path).name_problem(name, meanings[symbol].kind):
            raise RenameError(problem)
    if problem := c_name_problem(subject, name, meanings[symbol].kind):
        raise RenameError(problem)
    canonical = dialect_of(subject.path).canonical(name)
    fold = str.lower if subject.grammar.notation.names_ignore_case else str
    for other in subject.mentions_of:
        if (
            other != symbol
            and fold(other.name) == fold(canonical)
            and (place := _meeting_place(subject, symbol, other))
        ):
            line = len(LINE_BREAK.findall(subject.text(place.path), 0, place.start)) + 1
            raise RenameError(f"The name {quoted(name)} is taken, on line {line} of {os.path.basename(place.path)}.")


def _meeting_place(subject: Subject, symbol: Symbol, other: Symbol) -> Span | None:
    """A mention of the other symbol that could be taken for ours if both had one name."""
    ours, theirs = _places(subject, symbol), _places(subject, other)
    our_scope, their_scope = (subject.index.meanings[each].scope for each in (symbol, other))
    if symbol.space == other.space:
        paths = {span.path for span in ours}
        return next((span for span in theirs if span.path in paths), None)
    if our_scope and their_scope:
        return None  # Each belongs to an alternative or a template of its own.
    if our_scope:
        return next((span for span in theirs if _is_within(span, our_scope)), None)
    return theirs[0] if their_scope and any(_is_within(span, their_scope) for span in ours) else None


def _places(subject: Subject, symbol: Symbol) -> list[Span]:
    """Definitions first. A declaration binds no name: it may be the `a` of `%import m.a -> b`."""
    mentions = sorted(subject.mentions_of[symbol], key=lambda mention: mention.role != "definition")
    return [mention.span for mention in mentions if mention.role != "declaration"]


def _is_within(span: Span, scope: Span) -> bool:
    return span.path == scope.path and scope.start <= span.start < scope.end


def _check_result(subject: Subject, files: Files, name: str) -> None:
    """Names carry meaning in some notations, as `_rule` and `start` do in Lark, so the result is read again."""
    if not subject.grammar.rules:
        return
    configured = Project(Files(subject.unsaved)).grammar(subject.path).settings
    is_configured = subject.choice.settings == configured
    settings = Project(files).grammar(subject.path).settings if is_configured else subject.choice.settings
    before, after = subject.grammar, Analysis(subject.path, settings, files)
    file_name = os.path.basename(subject.path)
    if before.start and after.grammar.start_is_guess and not before.start_is_guess:
        advice = f"first add the comment `parsewright: start={before.start}`, and tell your parser the new name too"
        raise RenameError(f"{file_name} starts at {quoted(before.start)} because of that name; {advice}.")
    for problem in new_errors(subject.analysis.mistakes, after.mistakes):
        raise RenameError(f"The name {quoted(name)} would break {file_name}: {problem.message}.")
    if _shape(before) != _shape(after.grammar):
        raise RenameError(f"The name {quoted(name)} would change how the rules of {file_name} are read.")


def _shape(grammar: Grammar) -> list[list[int]]:
    """The uses in each rule, with numbers for names."""
    numbers = {name: number for number, name in enumerate(grammar.rules)}
    return [
        [numbers.setdefault(use.name, len(numbers)) for use in rule.references()] for rule in grammar.rules.values()
    ]
