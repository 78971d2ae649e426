"""A client that drives a real server process as an editor would."""

import asyncio
import sys

from lsprotocol import types
from pytest_lsp import ClientServerConfig, client_capabilities

SERVER = ClientServerConfig(server_command=[sys.executable, "-P", "-m", "parsewright", "serve", "--stdio"])
CLIENTS = ["visual_studio_code", "neovim@v0.11.0", "emacs"]
CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Editor:
    def __init__(self, client, folder):
        self.client = client
        self.folder = folder
        self.texts = {}
        self.versions = {}
        self.published = {}
        self.progress = []

    async def start(self, profile):
        self.client.protocol.fm.features[types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS] = self._record
        self.client.protocol.fm.features[types.PROGRESS] = lambda params: self.progress.append(params.value["kind"])
        capabilities = client_capabilities(profile) if isinstance(profile, str) else profile
        result = await self.client.initialize_session(
            types.InitializeParams(capabilities, root_uri=self.folder.as_uri())
        )
        self.encoding = result.capabilities.position_encoding

    def _record(self, params):
        self.published[params.uri] = params

    def uri(self, name):
        return name if ":" in name else (self.folder / name).as_uri()

    def write(self, name, text):
        (self.folder / name).write_bytes(text.encode())

    def open(self, name, text, language="plaintext"):
        self.texts[name], self.versions[name] = text, 1
        item = types.TextDocumentItem(self.uri(name), language, 1, text)
        self.client.text_document_did_open(types.DidOpenTextDocumentParams(item))

    def close(self, name):
        del self.texts[name], self.versions[name]
        self.client.text_document_did_close(
            types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(self.uri(name)))
        )

    def replace(self, name, old, new):
        self._change(name, self.range_of(name, old), new, self.texts[name].replace(old, new, 1))

    def _change(self, name, place, new, result):
        change = types.TextDocumentContentChangePartial(place, new)
        self.texts[name] = result
        self.versions[name] += 1
        document = types.VersionedTextDocumentIdentifier(self.versions[name], self.uri(name))
        self.client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))

    def range_of(self, name, part):
        start = self.texts[name].index(part)
        return types.Range(self._position(name, start), self._position(name, start + len(part)))

    def _position(self, name, offset):
        lines = self.texts[name][:offset].replace("\r\n", "\n").replace("\r", "\n").split("\n")
        codec, size = CODECS[self.encoding]
        return types.Position(len(lines) - 1, len(lines[-1].encode(codec)) // size)

    async def expect(self, name, *codes, saying=""):
        """Waits until the latest diagnostics are for the current version and have these codes."""
        for _ in range(3000):
            latest = self.published.get(self.uri(name))
            is_current = latest and latest.version == self.versions.get(name)
            if (
                is_current
                and saying in str(latest.diagnostics)
                and [found.code for found in latest.diagnostics] == list(codes)
            ):
                return latest.diagnostics
            await asyncio.sleep(0.01)
        raise AssertionError(f"expected {codes} in {name}, and the latest is {latest}")

    async def actions_at(self, name, part):
        document = types.TextDocumentIdentifier(self.uri(name))
        params = types.CodeActionParams(document, self.range_of(name, part), types.CodeActionContext([]))
        return await self.client.text_document_code_action_async(params)

    def append(self, name, text):
        end = self._position(name, len(self.texts[name]))
        self._change(name, types.Range(end, end), text, self.texts[name] + text)

    async def complete_at_end(self, name):
        params = types.CompletionParams(
            types.TextDocumentIdentifier(self.uri(name)), self._position(name, len(self.texts[name]))
        )
        return [item.label for item in (await self.client.text_document_completion_async(params)).items]

    async def complete_after(self, name, part):
        document = types.TextDocumentIdentifier(self.uri(name))
        params = types.CompletionParams(document, self.range_of(name, part).end)
        return {item.label: item for item in (await self.client.text_document_completion_async(params)).items}
