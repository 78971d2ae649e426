"""Quick fixes in a grammar file."""

from lsprotocol import types

from grammar_engine.authoring.fixes.by_code import fixes_for, may_have_fixes
from grammar_engine.authoring.fixes.proposals import Proposal
from grammar_engine.authoring.subject import Subject
from grammar_engine.grammar.diagnostics import Diagnostic
from parsewright.lsp.features.actions import is_wanted
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.wire.positions import offsets_of, whole_lines

# Each fix is checked by reading the grammar again, and a selection can cover the whole file.
_MAX_DIAGNOSTICS = 6


async def quick_fixes(
    grammar: LiveGrammar, buffer: Buffer, locator: Locator, params: types.CodeActionParams, folders: list[str]
) -> list[types.CodeAction]:
    if not is_wanted(types.CodeActionKind.QuickFix, params):
        return []
    findings = await grammar.checked()
    actions: dict[tuple[object, ...], types.CodeAction] = {}
    for diagnostic in _in_range(findings.diagnostics if findings else [], buffer, params.range):
        place = locator.range(diagnostic.span)
        shown = [found for found in params.context.diagnostics if (found.range, found.code) == (place, diagnostic.code)]
        for fix in await grammar.ask_slowly(fixes_for, diagnostic, folders):
            action = actions.setdefault(tuple(fix.edits), await as_action(fix, grammar, buffer, locator))
            action.diagnostics = [*(action.diagnostics or ()), *shown]
    return list(actions.values())


def _in_range(diagnostics: list[Diagnostic], buffer: Buffer, place: types.Range) -> list[Diagnostic]:
    """Those that touch it, or else those on its lines."""
    start, end = offsets_of(buffer.text, place)
    ours = [found for found in diagnostics if found.span.path == buffer.path and may_have_fixes(found)]
    for low, high in ((start, end), whole_lines(buffer.text, start, end)):
        if near := [found for found in ours if found.span.start <= high and low <= found.span.end]:
            return near[:_MAX_DIAGNOSTICS]
    return []


async def as_action(fix: Proposal, grammar: LiveGrammar, buffer: Buffer, locator: Locator) -> types.CodeAction:
    if elsewhere := [span for span, _ in fix.edits if span.path != buffer.path]:
        locator.learn(await grammar.ask(Subject.texts_of, elsewhere))
    return types.CodeAction(
        title=fix.title,
        kind=types.CodeActionKind.QuickFix.value,
        is_preferred=fix.is_preferred,
        edit=locator.workspace_edit(fix.edits),
    )
