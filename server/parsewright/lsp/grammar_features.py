"""Answers about a grammar or flex file."""

from parsewright.lsp.buffers import Buffer
from parsewright.lsp.features import Features
from parsewright.lsp.grammars import LiveGrammar
from parsewright.lsp.locations import Locator


class GrammarFeatures(Features):
    def __init__(self, buffer: Buffer, locator: Locator, grammar: LiveGrammar, folders: list[str]) -> None:
        """The folders are those of the workspace."""
        super().__init__(buffer, locator)
        self._grammar = grammar
        self._folders = folders
