"""Gives each open source file the parser of its grammar, and publishes what that finds."""

from collections.abc import Mapping
from functools import partial

from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from parsewright.lsp.state.buffers import Buffer
from parsewright.lsp.state.grammars import LiveGrammar
from parsewright.lsp.state.live_document import LiveDocument
from parsewright.lsp.state.names.checks import NameChecks
from parsewright.lsp.state.publisher import Publisher
from parsewright.sources import not_checked


class SourceFiles:
    def __init__(self, buffers: Mapping[str, Buffer], publisher: Publisher, names: NameChecks) -> None:
        self._names = names
        self._buffers = buffers
        self._publisher = publisher

    def language_changed(self, grammar: LiveGrammar) -> None:
        for buffer in self._buffers.values():
            if buffer.is_source and buffer.grammar == grammar.choice:
                self.attach(buffer, grammar)

    def attach(self, buffer: Buffer, grammar: LiveGrammar) -> None:
        if grammar.language is None or buffer.text.length > MAX_TEXT_LENGTH:
            buffer.drop_document()
            too_long = f"it is longer than the limit of {MAX_TEXT_LENGTH:,} characters"
            if reason := too_long if buffer.text.length > MAX_TEXT_LENGTH else grammar.failure:
                self._publisher.publish_for(buffer, [not_checked(buffer.path, reason)])
        elif buffer.live is None or buffer.live.language is not grammar.language:
            buffer.drop_document()
            report = partial(self._names.report, buffer)
            buffer.live = LiveDocument(grammar.language, buffer.path, buffer.text, report, grammar.earley)

    def changed(self, buffer: Buffer, grammar: LiveGrammar) -> None:
        if buffer.live:
            buffer.live.renew()
        else:
            self.attach(buffer, grammar)
