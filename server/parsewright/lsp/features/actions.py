"""Code actions in a source file: the repair of each error, and the completion of a selected fragment."""

import contextlib
from collections.abc import Iterator
from itertools import islice, takewhile

from lsprotocol import types

from grammar_engine.editing.completion.fragment import NoCompletionError, complete_fragment
from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.wording import quoted
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.words import gap_between, joined
from parsewright.lsp.wire.positions import offsets_of, range_of, whole_lines
from parsewright.sources import MAX_ERRORS

# Editors ask for actions whenever the selection changes.
_LONGEST_FRAGMENT = 300
_MOST_RANKED = 3


def code_actions(document: Document, params: types.CodeActionParams) -> list[types.CodeAction]:
    start, end = offsets_of(document.source, params.range)
    return of_wanted_kinds(
        [*_fixes(document, params, start, end), *_fragment(document, params.text_document.uri, start, end)], params
    )


def errors_of_lalr_alone(document: Document, params: types.CodeActionParams) -> list[types.Diagnostic] | None:
    """The client's copies of them, if the range has an error on its lines in a text that Earley would take."""
    first = next(document.each_error(), None)
    if first is None or not first.is_valid_for_earley or not is_wanted(types.CodeActionKind.QuickFix, params):
        return None
    start, end = whole_lines(document.source, *offsets_of(document.source, params.range))
    if not any(each.start <= end and start <= each.end for each in islice(document.each_error(), MAX_ERRORS)):
        return None
    return [found for found in params.context.diagnostics if found.code == "syntax"]


def of_wanted_kinds(actions: list[types.CodeAction], params: types.CodeActionParams) -> list[types.CodeAction]:
    return [action for action in actions if is_wanted(action.kind or "", params)]


def is_wanted(kind: types.CodeActionKind | str, params: types.CodeActionParams) -> bool:
    return any(_is_within(_name(kind), _name(wider)) for wider in params.context.only or [""])


def _is_within(kind: str, wider: str) -> bool:
    """`refactor.rewrite` is within `refactor`, and all are within the empty kind."""
    return wider in ("", kind) or kind.startswith(f"{wider}.")


def _name(kind: types.CodeActionKind | str) -> str:
    return kind.value if isinstance(kind, types.CodeActionKind) else kind


def _fixes(document: Document, params: types.CodeActionParams, start: int, end: int) -> Iterator[types.CodeAction]:
    """For the errors on the lines of a range. Only the nearest few are ranked."""
    text = document.source
    low, high = whole_lines(text, start, end)
    up_to_here = takewhile(lambda each: each.start <= high, islice(document.each_error(), MAX_ERRORS))
    problems = [each for each in up_to_here if each.end >= low]
    ranked = sorted(problems, key=lambda each: max(each.start - end, start - each.end, 0))[:_MOST_RANKED]
    for problem in problems:
        place = range_of(text, problem.start, problem.end)
        for index, fix in enumerate(document.fixes_of(problem) if problem in ranked else problem.fixes):
            edit = types.TextEdit(range_of(text, fix.start, fix.end), fix.text)
            yield types.CodeAction(
                title=fix.title,
                kind=types.CodeActionKind.QuickFix.value,
                diagnostics=[found for found in params.context.diagnostics if found.range == place],
                is_preferred=index == 0,
                edit=types.WorkspaceEdit({params.text_document.uri: [edit]}),
            )


def _fragment(document: Document, uri: str, start: int, end: int) -> Iterator[types.CodeAction]:
    if not 0 < end - start <= _LONGEST_FRAGMENT:
        return
    selected = document.source.slice(start, end)
    with contextlib.suppress(NoCompletionError, LimitError):
        completion = complete_fragment(document.language, selected)
        is_tight = document.language.grammar.skips_nothing
        before, after = map("".join if is_tight else joined, (completion.before, completion.after))
        if completion.tokens and (before or after):
            gap = (
                "\n" if after and completion.ends_in_comment and selected[-1] != "\n" else gap_between(selected, after)
            )
            spaced = before + gap_between(before, selected) + selected + gap + after
            text = before + selected + after if is_tight else spaced
            edit = types.WorkspaceEdit({uri: [types.TextEdit(range_of(document.source, start, end), text)]})
            title = f"Complete the fragment: {quoted(' '.join(filter(None, (before, '…', after))))}"
            yield types.CodeAction(title=title, kind=types.CodeActionKind.RefactorRewrite.value, edit=edit)
