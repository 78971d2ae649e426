"""Sends diagnostics in the client's terms."""

from collections.abc import Mapping

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import from_fs_path

from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.syntax.text import Measure, Text
from parsewright.lsp.buffers import Buffer
from parsewright.lsp.positions import range_of

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "information": types.DiagnosticSeverity.Information,
    "hint": types.DiagnosticSeverity.Hint,
}
_UNNECESSARY_CODES = ("unused", "unreachable")


class Publisher:
    def __init__(self, server: LanguageServer, buffers: Mapping[str, Buffer], measure: Measure) -> None:
        self._server = server
        self._buffers = buffers
        self._measure = measure
        self.closed_with_diagnostics: set[str] = set()

    def publish(self, path: str, diagnostics: list[Diagnostic], sources: Mapping[str, str] | None = None) -> None:
        """Spans are into the sources, or else into the open buffers."""
        buffers = {buffer.path: buffer for buffer in self._buffers.values()}
        if path not in buffers and not diagnostics and path not in self.closed_with_diagnostics:
            return
        texts = {name: buffer.text for name, buffer in buffers.items()}
        texts.update({name: Text(text, self._measure) for name, text in (sources or {}).items()} if diagnostics else {})

        def locate(span: Span) -> types.Location:
            uri = buffers[span.path].uri if span.path in buffers else from_fs_path(span.path) or span.path
            return types.Location(uri, range_of(texts.get(span.path) or Text(""), span.start, span.end))

        converted = [
            types.Diagnostic(
                range=locate(found.span).range,
                message=found.message,
                severity=_SEVERITIES[found.severity],
                code=found.code,
                source="parsewright",
                tags=[types.DiagnosticTag.Unnecessary] if found.code in _UNNECESSARY_CODES else None,
                related_information=[
                    types.DiagnosticRelatedInformation(locate(other.span), other.message) for other in found.related
                ]
                or None,
            )
            for found in diagnostics
        ]
        if path in buffers or not diagnostics:
            self.closed_with_diagnostics.discard(path)
        else:
            self.closed_with_diagnostics.add(path)
        self.send(locate(Span(path, 0, 0)).uri, converted, buffers[path].version if path in buffers else None)

    def send(self, uri: str, diagnostics: list[types.Diagnostic], version: int | None) -> None:
        self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, diagnostics, version))
