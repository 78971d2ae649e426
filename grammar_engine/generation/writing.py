"""From tokens to a text, with the white space and the indentation that keep them those tokens."""

from collections.abc import Iterable
from random import Random
from typing import NamedTuple

from grammar_engine.generation.phrases import Phrase
from grammar_engine.generation.vocabulary import START, Spelling, State, Vocabulary
from grammar_engine.grammar.flat import END

_INDENT = "    "
_OPENERS = ("(", "[")
_CLOSERS = (")", "]", ",", ";")


class Written(NamedTuple):
    text: str
    places: list[tuple[int, int]]
    """Where each token starts and ends."""


def written(
    vocabulary: Vocabulary, tokens: Iterable[Phrase], chance: Random | None = None, is_tight: bool = False
) -> Written | None:
    """With the plainest spellings, unless there is a chance. None if the lexer cannot give a token where it stands."""
    page = _Page(vocabulary, chance, is_tight)
    return Written(page.text + page.context, page.places) if all(map(page.add, tokens)) else None


class _Page:
    """Each token is read back with the one before it, so that the two do not run together."""

    def __init__(self, vocabulary: Vocabulary, chance: Random | None, is_tight: bool) -> None:
        self.text = ""
        self.places: list[tuple[int, int]] = []
        self.context = ""
        """What the last token needs to see after it."""
        self._vocabulary = vocabulary
        self._layout = vocabulary.dfa.lexicon.layout
        self._chance = chance
        self._is_tight = is_tight
        self._state = START
        self._last: tuple[int, State, int] | None = None
        """Where the scanner began to read the last token, in which state, and its terminal."""
        self._depth = 0
        self._has_ended = False

    def add(self, token: Phrase) -> bool:
        layout, terminal = self._layout, token.symbol
        if terminal == END or (layout and terminal in (layout.newline, layout.indent, layout.dedent)):
            self._add_layout(token)
            return True
        if layout and self.text.endswith("\n"):
            self.text += _INDENT * self._depth
        return not self._has_ended and self._add_best(terminal, self._spellings(token))

    def _add_layout(self, token: Phrase) -> None:
        start, layout = len(self.text), self._layout
        if token.symbol == END or layout is None:
            self._has_ended = True
        elif token.symbol == layout.newline:
            self.text += token.text or "\n"
        else:
            self._depth += 1 if token.symbol == layout.indent else -1
            self.text += "" if self.text.endswith("\n") else "\n"
        self._last = None
        self.context = self.context if token.symbol == END else ""
        self.places.append((start, len(self.text)))

    def _spellings(self, token: Phrase) -> list[Spelling]:
        if token.text is not None:
            return [Spelling(token.text)]
        known = self._vocabulary.spellings(self._state, token.symbol)
        if self._chance is None or not any(each.route for each in known):
            return known
        fresh = self._vocabulary.fresh(self._state, token.symbol, self._chance)
        return [fresh or self._chance.choice(known), *known]

    def _add_best(self, terminal: int, spellings: list[Spelling]) -> bool:
        """If every way changes the token before, it takes one all the same: a general parser may still split them."""
        offset, best, wanted = len(self.text), None, [self.context] if self.context else []
        for spelling, gap in ((each, gap) for each in spellings for gap in self._gaps(each.text) + wanted):
            text = self.text + gap + spelling.text
            token = self._vocabulary.read(text + spelling.context, offset, self._state, terminal)
            if (token.terminal, token.end) == (terminal, len(text)) and token.start >= offset + len(gap):
                is_skipped = not gap or self._vocabulary.skips(text, offset, offset + len(gap), self._state)
                if is_skipped and self._keeps_last(text + spelling.context):
                    best = text, token, spelling
                    break
                best = best or (text, token, spelling)
        if best is None:
            return False
        self._last = offset, self._state, terminal
        self.text, self._state, self.context = best[0], best[1].state, best[2].context
        self.places.append((best[1].start, best[1].end))
        return True

    def _keeps_last(self, text: str) -> bool:
        if self._last is None:
            return True
        token = self._vocabulary.read(text, *self._last)
        return (token.terminal, token.end) == (self._last[2], len(self.text))

    def _gaps(self, word: str) -> list[str]:
        gaps, before = self._vocabulary.gaps, self.text[-1:]
        are_words = (before + word[:1]).replace("_", "a").isalnum()
        is_close = before in _OPENERS or word in _CLOSERS or before.isspace() or word[:1].isspace()
        if not before or is_close or (self._is_tight and not are_words):
            return sorted(gaps, key=bool)
        return sorted(gaps, key=lambda gap: not gap) if are_words else gaps
