"""The edits of one token, at an error or a little before it, with which the parser gets farthest."""

from typing import Final, final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.ranking.keywords import near_keywords
from grammar_engine.syntax.ranking.words import Word
from grammar_engine.syntax.recovery.search import CONVINCING_TOKENS

TOKENS_BACK: Final = 5
_CHECKPOINT: Final = 8
"""Tokens after the error. Most edits that get there have the same stack, and share the long look from there on."""
_FAR: Final = 10_000
_MAX_LONG_LOOKS: Final = 12
_MAX_RESPELLINGS: Final = 20


@final
class TokenEdit:
    """Puts some terminals in place of some words: one, none, or two that change places."""

    def __init__(self, index: int, removed: int, terminals: list[int], is_respelling: bool = False) -> None:
        self.index = index
        self.removed = removed
        self.terminals = terminals
        self.is_respelling = is_respelling
        """Whether it makes a keyword of a name that is nearly one."""


@final
class EditSearch:
    """For the error at one of some words."""

    def __init__(self, parser: Parser, grammar: FlatGrammar, words: list[Word], error: int) -> None:
        self._parser = parser
        self._grammar = grammar
        self._words = words
        self._error = error
        self._long_looks: dict[tuple[int, int, int], int] = {}

    def farthest(self, first: int) -> list[TokenEdit]:
        """Of those from the word at an index on, and of the respellings."""
        found = self._respellings() + [pair for index in range(self._error, first - 1, -1) for pair in self._at(index)]
        best = max([reach for _, reach in found], default=0)
        needed = self._words[min(self._error + CONVINCING_TOKENS - 1, len(self._words) - 1)]
        is_convincing = best > needed.end if needed.terminal == END else best >= needed.end
        return [edit for edit, reach in found if reach == best] if is_convincing else []

    def _respellings(self) -> list[tuple[TokenEdit, int]]:
        parser = self._parser
        found: list[tuple[TokenEdit, int]] = []
        for index, keyword in near_keywords(self._grammar, self._words, self._error):
            path = parser.path_before(self._words[index].position)
            context, edit = parser.context_after(path), TokenEdit(index, 1, [keyword], True)
            if parser.contexts.advance(context, keyword) != REJECTED:
                found.append((edit, self._reach(edit, context, parser.mode_after(path))))
            if len(found) == _MAX_RESPELLINGS:
                break
        return found

    def _at(self, index: int) -> list[tuple[TokenEdit, int]]:
        """Each with the offset that it gets to."""
        parser, words = self._parser, self._words
        path = parser.path_before(words[index].position)
        context, mode = parser.context_after(path), parser.mode_after(path)
        is_end = words[index].terminal == END
        edits = [] if is_end else [TokenEdit(index, 1, [])]
        for terminal in members_of(parser.contexts.acceptable(context)):
            if terminal != END and self._grammar.terminals[terminal].pattern is not None:
                edits.append(TokenEdit(index, 0, [terminal]))
                if not is_end and terminal != words[index].terminal:
                    edits.append(TokenEdit(index, 1, [terminal]))
        if index + 1 < len(words) and words[index + 1].terminal > END and not words[index + 1].gap.strip(" \t"):
            edits.append(TokenEdit(index, 2, [words[index + 1].terminal, words[index].terminal]))
        return [(edit, self._reach(edit, context, mode)) for edit in edits]

    def _reach(self, edit: TokenEdit, context: int, mode: int) -> int:
        recovery, words = self._parser.recovery, self._words
        for terminal in edit.terminals:
            context = self._parser.contexts.advance(context, terminal)
            if context == REJECTED:
                return 0
        position = words[edit.index + edit.removed - 1].end if edit.removed else words[edit.index].position
        count = self._error + _CHECKPOINT - edit.index - edit.removed
        stop = recovery.stop_after(context, position, mode, count)
        if stop[0] == REJECTED:
            return stop[1]
        if stop not in self._long_looks:
            has_room = len(self._long_looks) < _MAX_LONG_LOOKS
            self._long_looks[stop] = recovery.stop_after(stop[0], stop[1], stop[2], _FAR)[1] if has_room else stop[1]
        return self._long_looks[stop]
