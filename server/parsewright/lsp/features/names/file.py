"""Answers about the names in one source file."""

from grammar_engine.editing.completion.names import expected_kinds, name_start, names_at
from grammar_engine.editing.names.hover import definition_markdown
from grammar_engine.editing.names.imports import Linked
from grammar_engine.editing.names.outline import outline_steps
from grammar_engine.editing.names.scopes import NameUse
from grammar_engine.editing.names.symbols import SymbolTable
from grammar_engine.editing.names.workspace import Located, Workspace, definition_to_rename, is_shared, rereading_steps
from grammar_engine.editing.survey import Survey, conventions_of
from grammar_engine.edits.answers import Edit, Occurrence, OutlineItem, RenameError
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import quoted
from parsewright.lsp.features.base import Features
from parsewright.lsp.features.completion import completion_items
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.state.names.index import NameIndex, Parsed
from parsewright.lsp.wire.completion_list import Item
from parsewright.lsp.wire.garbage import COLLECTOR
from parsewright.lsp.wire.pacing import paced


class NameFeatures(Features):
    def __init__(self, buffer: Buffer, locator: Locator, parsed: Parsed, index: NameIndex) -> None:
        super().__init__(buffer, locator)
        self._parsed = parsed
        self._index = index

    async def outline(self) -> list[OutlineItem]:
        table = await self._symbols()
        return await paced(outline_steps(table)) if table else []

    async def occurrences(self, offset: int) -> list[Occurrence]:
        if (linked := await self._with_imports()) and (mention := linked.unit.table.mention_at(offset)):
            workspace, linked = await self._workspace(is_shared(linked, mention))
            mention = linked.unit.table.mention_at(offset) or mention
            found = workspace.occurrences(linked, mention)
            definitions = [unit.table.is_definition(each) for unit, each in found]
            return list(map(Occurrence, self._spans(found), definitions))
        return await self.occurrences_here(offset)

    async def occurrences_here(self, offset: int) -> list[Occurrence]:
        table = await self._symbols()
        if table is None or (mention := table.mention_at(offset)) is None:
            return []
        return [Occurrence(self._span(each), table.is_definition(each)) for each in await paced(table.alike(mention))]

    async def definitions(self, offset: int) -> list[Span]:
        if files := [Span(path, 0, 0) for span, path in await self.links() if span.start <= offset < span.end]:
            return files
        if (linked := await self._with_imports()) and (mention := linked.unit.table.mention_at(offset)):
            found = linked.definitions_for(mention)
            if found and found[0][0] is not linked.unit:
                return self._spans(found)
        return [found.span for found in await self.occurrences_here(offset) if found.is_definition]

    async def links(self) -> list[tuple[Span, str]]:
        unit = await self._index.own(self.buffer, self._parsed) if await self._has_imports() else None
        if unit is None:
            return []
        boundary = self._index.realm_of(self.buffer, unit).boundary
        return [(link.span, boundary.as_named(link.path)) for link in boundary.links(unit) if link.path]

    async def hover(self, offset: int) -> tuple[Span, str] | None:
        table, linked = await self._symbols(), await self._with_imports()
        if table is None or (document := self.buffer.document) is None or not (mention := table.mention_at(offset)):
            return None
        symbol, origin = table.resolve(mention), ""
        definition = symbol if isinstance(symbol, NameUse) else table.top.globals.get(symbol)
        if linked and not isinstance(symbol, NameUse) and (imported := linked.imported_for(mention)):
            unit, definition = imported[0]
            document, origin = unit.document, f"\n\nDefined in {_as_code(linked.name_of(unit))}."
        is_builtin = definition is None and mention.key in conventions_of(document.language).names.builtin
        if is_builtin or (definition and definition.is_implicit):
            return self._span(mention), f"{_as_code(quoted(mention.spelling))} is defined by the language."
        return (self._span(mention), definition_markdown(document, definition) + origin) if definition else None

    async def name_to_rename(self, offset: int) -> Span:
        _, linked = await self._workspace(is_whole=False)
        return self._span(definition_to_rename(linked, offset)[0])

    async def rename(self, offset: int, name: str) -> list[Edit]:
        while True:
            workspace, linked = await self._workspace(is_whole=False)
            if is_shared(linked, definition_to_rename(linked, offset)[0]):
                workspace, linked = await self._workspace(is_whole=True)
            found, changes = workspace.renamed(linked, offset, name), self._index.changes
            await paced(self._index.until_changed(rereading_steps(linked, found, name)))
            if changes == self._index.changes:
                return [Edit(span, name) for span in self._spans(found)]

    async def completions(self, offset: int, as_snippets: bool) -> list[Item]:
        document = self.buffer.document
        if document is None:
            return []
        rules, names, kinds = conventions_of(document.language).names, [], []
        if rules.offers_names and (place := name_start(document, rules, offset)) and (table := await self._symbols()):
            linked = await self._with_imports()
            kinds = expected_kinds(document, rules, table, *place, offset)
            names = names_at(document, rules, table, *place, offset, kinds, linked.tables if linked else ())
        return completion_items(document, offset, names, rules, as_snippets, has_placeholders=not kinds)

    async def _survey(self, is_whole: bool = True) -> Survey | None:
        if (document := await self._parsed()) is None:
            return None
        survey = self.buffer.survey_of(document)
        if is_whole:
            with COLLECTOR.building():
                await paced(survey.steps())
        return survey

    async def _symbols(self) -> SymbolTable | None:
        document = await self._parsed()
        survey = await self._survey() if document and document.language.naming else None
        return survey.symbols if survey else None

    async def _has_imports(self) -> bool:
        document = await self._parsed()
        return document is not None and conventions_of(document.language).names.has_imports

    async def _with_imports(self) -> Linked | None:
        """None in a language without them, which is spared the look at every name."""
        found = await self._has_imports() and await self._index.workspace(self.buffer, self._parsed, is_whole=False)
        return found[1] if found else None

    async def _workspace(self, is_whole: bool) -> tuple[Workspace, Linked]:
        if found := await self._index.workspace(self.buffer, self._parsed, is_whole):
            return found
        if self.buffer.document is None:
            raise RenameError("This file has no parser: its grammar has errors.")
        raise RenameError("To rename in this language, give it a `names` table in parsewright.toml.")

    def _span(self, mention: NameUse) -> Span:
        return Span(self.buffer.path, mention.start, mention.end)

    def _spans(self, found: list[Located]) -> list[Span]:
        for unit, _ in found:
            self.locator.learn_text(unit.path, unit.document.source)
        return [unit.span(each) for unit, each in found]


def _as_code(quotation: str) -> str:
    """A backtick inside it would end the code, and what follows would be markup."""
    return "`" + quotation[1:-1].replace("`", "'") + "`"
