"""Puts diagnostics in the client's terms."""

import os
from collections.abc import Mapping
from json.encoder import encode_basestring_ascii as as_string

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from grammar_engine.grammar.diagnostics import Diagnostic, Related
from grammar_engine.syntax.text import Measure
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.locations import Locator
from parsewright.lsp.wire.delivery import Delivery
from parsewright.lsp.wire.positions import range_json
from parsewright.lsp.wire.protocol import capability_of, lacks
from parsewright.lsp.wire.uris import uri_of

_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error.value,
    "warning": types.DiagnosticSeverity.Warning.value,
    "information": types.DiagnosticSeverity.Information.value,
    "hint": types.DiagnosticSeverity.Hint.value,
}
_UNNECESSARY_CODES = ("unused", "unreachable")


class Publisher:
    def __init__(self, server: LanguageServer, buffers: Mapping[str, Buffer], measure: Measure) -> None:
        self.delivery = Delivery(server)
        self._buffers = buffers
        self._measure = measure
        self.closed_with_diagnostics: set[str] = set()
        self._takes_tags = _takes(server.client_capabilities, "tag_support")
        self._takes_related = _takes(server.client_capabilities, "related_information")

    def publish(self, path: str, diagnostics: list[Diagnostic], sources: Mapping[str, str] | None = None) -> None:
        """Spans are into the sources, or else into the open buffers."""
        buffers = {buffer.path: buffer for buffer in self._buffers.values()}
        if path not in buffers and not diagnostics and path not in self.closed_with_diagnostics:
            return
        locator = Locator(buffers.values(), self._measure)
        locator.learn(sources or {})
        converted = [self._as_json(found, locator) for found in diagnostics]
        if path in buffers or not diagnostics:
            self.closed_with_diagnostics.discard(path)
        else:
            self.closed_with_diagnostics.add(path)
        # Two spellings of a URI can name one file.
        opened: list[tuple[str, int | None]] = [
            (each.uri, each.version) for each in self._buffers.values() if each.path == path
        ]
        for uri, version in opened or [(uri_of(path), None)]:
            self.send(uri, converted, version)

    def publish_for(self, buffer: Buffer, diagnostics: list[Diagnostic]) -> None:
        """All spans are into that buffer."""
        locator = Locator([buffer], self._measure)
        self.send(buffer.uri, [self._as_json(found, locator) for found in diagnostics], buffer.version)

    def send(self, uri: str, diagnostics: list[str], version: int | None) -> None:
        self.delivery.send(uri, diagnostics, version)

    def _as_json(self, found: Diagnostic, locator: Locator) -> str:
        """By hand, as a keystroke may bring a thousand."""
        span, more = found.span, ""
        place = range_json(locator.text(span.path), span.start, span.end)
        message = as_string(found.message if self._takes_related else _with_other_files(found, locator))
        if self._takes_tags and found.code in _UNNECESSARY_CODES:
            more += f',"tags":[{types.DiagnosticTag.Unnecessary.value}]'
        if self._takes_related and found.related:
            more += f',"relatedInformation":[{",".join(_related_json(each, locator) for each in found.related)}]'
        kind = f'"severity":{_SEVERITIES[found.severity]},"code":{as_string(found.code)},"source":"parsewright"'
        return f'{{"range":{place},"message":{message},{kind}{more}}}'


def _related_json(other: Related, locator: Locator) -> str:
    span = other.span
    uri, place = as_string(locator.uri(span.path)), range_json(locator.text(span.path), span.start, span.end)
    return f'{{"location":{{"uri":{uri},"range":{place}}},"message":{as_string(other.message)}}}'


def _takes(capabilities: types.ClientCapabilities, name: str) -> bool:
    in_pulled = capability_of(capabilities, f"text_document.diagnostic.{name}")
    return bool(in_pulled) or not lacks(capabilities, "publish_diagnostics", name)


def _with_other_files(found: Diagnostic, locator: Locator) -> str:
    """Or a mistake that shows on an import could not be found."""
    lines = [found.message]
    for other in found.related:
        if (path := other.span.path) != found.span.path:
            lines.append(
                f"{os.path.basename(path)}:{locator.text(path).line_of(other.span.start) + 1}: {other.message}"
            )
    return "\n".join(lines)
