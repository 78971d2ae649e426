"""Puts diagnostics in the client's terms."""

from collections.abc import Mapping

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path

from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.syntax.text import Measure
from parsewright.lsp.buffers import Buffer
from parsewright.lsp.delivery import Delivery
from parsewright.lsp.locations import Locator
from parsewright.lsp.positions import range_value
from parsewright.lsp.protocol import Value

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "information": types.DiagnosticSeverity.Information,
    "hint": types.DiagnosticSeverity.Hint,
}
_UNNECESSARY_CODES = ("unused", "unreachable")


class Publisher:
    def __init__(self, server: LanguageServer, buffers: Mapping[str, Buffer], measure: Measure) -> None:
        self.delivery = Delivery(server)
        self._buffers = buffers
        self._measure = measure
        self.closed_with_diagnostics: set[str] = set()

    def publish(self, path: str, diagnostics: list[Diagnostic], sources: Mapping[str, str] | None = None) -> None:
        """Spans are into the sources, or else into the open buffers."""
        buffers = {buffer.path: buffer for buffer in self._buffers.values()}
        if path not in buffers and not diagnostics and path not in self.closed_with_diagnostics:
            return
        locator = Locator(buffers.values(), self._measure)
        locator.learn(sources or {})
        converted = [_as_value(found, locator) for found in diagnostics]
        if path in buffers or not diagnostics:
            self.closed_with_diagnostics.discard(path)
        else:
            self.closed_with_diagnostics.add(path)
        # Two spellings of a URI can name one file.
        opened: list[tuple[str, int | None]] = [
            (each.uri, each.version) for each in self._buffers.values() if each.path == path
        ]
        for uri, version in opened or [(from_fs_path(path) or path, None)]:
            self.send(uri, converted, version)

    def publish_for(self, buffer: Buffer, diagnostics: list[Diagnostic]) -> None:
        """All spans are into that buffer."""
        locator = Locator([buffer], self._measure)
        self.send(buffer.uri, [_as_value(found, locator) for found in diagnostics], buffer.version)

    def send(self, uri: str, diagnostics: list[Value], version: int | None) -> None:
        self.delivery.send(uri, diagnostics, version)


def _as_value(found: Diagnostic, locator: Locator) -> Value:
    def place(span: Span) -> Value:
        return range_value(locator.text(span.path), span.start, span.end)

    value: Value = {
        "range": place(found.span),
        "message": found.message,
        "severity": _SEVERITIES[found.severity].value,
        "code": found.code,
        "source": "parsewright",
    }
    if found.code in _UNNECESSARY_CODES:
        value["tags"] = [types.DiagnosticTag.Unnecessary.value]
    if found.related:
        value["relatedInformation"] = [
            {"location": {"uri": locator.uri(other.span.path), "range": place(other.span)}, "message": other.message}
            for other in found.related
        ]
    return value
