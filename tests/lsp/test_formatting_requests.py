from lsprotocol import types


def margins(edits):
    return [(edit.range.start.line, edit.range.end.character, edit.new_text) for edit in edits]


async def test_a_document_a_range_and_enter(editor):
    client, document = editor.client, types.TextDocumentIdentifier(editor.uri("a.lua"))
    spaces, tabs = types.FormattingOptions(3, True), types.FormattingOptions(4, False)
    editor.open("a.lua", "do\r\n x('𝒳')\r\ny()\r\nend", "lua")

    async def whole():
        return margins(await client.text_document_formatting_async(types.DocumentFormattingParams(document, spaces)))

    assert await whole() == [(1, 1, "   "), (2, 0, "   ")]
    params = types.DocumentRangeFormattingParams(
        document, types.Range(types.Position(1, 0), types.Position(2, 0)), tabs
    )
    assert margins(await client.text_document_range_formatting_async(params)) == [(1, 1, "\t")]

    editor.replace("a.lua", "y()", "  if y then\r\n")
    assert await whole() == []
    params = types.DocumentOnTypeFormattingParams(document, types.Position(3, 0), "\n", spaces)
    assert margins(await client.text_document_on_type_formatting_async(params)) == [(3, 0, "     ")]


async def test_a_byte_order_mark_stays(editor):
    editor.open("marked.lua", "\ufeffdo\nx()\nend", "lua")
    params = types.DocumentFormattingParams(
        types.TextDocumentIdentifier(editor.uri("marked.lua")), types.FormattingOptions(2, True)
    )
    assert margins(await editor.client.text_document_formatting_async(params)) == [(1, 0, "  ")]
