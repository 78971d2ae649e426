"""Signs that an expression spells one word, so that white space inside it would make no sense."""

from itertools import pairwise

from grammar_engine.readers.term_patterns import TermPatterns
from grammar_engine.readers.terms import Loop, Name, Options, Quoted, Series, Term, Without, bare, children, walk

_WORD_RANGES = ((48, 57), (65, 90), (97, 122))
_WORD_PIECES = ("_", "\\", "#", "$", "0x", "0b", "0o", "\\u", "\\x")
_PUNCTUATION = frozenset("=;,()[]{}")


class Spelling:
    def __init__(self, patterns: TermPatterns) -> None:
        self._patterns = patterns
        self.free_text: set[str] = set()
        self.words: set[str] = set()
        """The rules so far that are free text, and those that are words."""

    def is_token(self, term: Term) -> bool:
        """Punctuation or a keyword beside a word makes a phrase, as in `name "=" [0-9]+`."""
        terms = list(walk(term))
        sequences = [each for each in terms if isinstance(each, Series) and len(each.parts) > 1]
        if any(map(self._is_enclosed_text, sequences)):
            return True
        literals = (part.value for each in sequences for part in each.parts if isinstance(part, Quoted))
        is_phrase = any(_PUNCTUATION & set(each) or (len(each) > 1 and each.isalpha()) for each in literals)
        return not is_phrase and any(map(self.spells, terms))

    def spells(self, term: Term) -> bool:
        """By itself, whatever is further inside it."""
        if isinstance(term, Loop) and term.maximum != 1:
            return self.can_be_letter(term.item) or self.is_free_text(term.item)
        if not isinstance(term, Series) or len(term.parts) < 2:
            return False
        return self._is_enclosed_text(term) or any(
            self.can_be_letter(one) and (self.can_be_letter(other) or self._is_word_piece(other))
            for pair in pairwise(term.parts)
            for one, other in (pair, pair[::-1])
        )

    def _is_enclosed_text(self, series: Series) -> bool:
        first, last = bare(series.parts[0]), bare(series.parts[-1])
        if (
            isinstance(first, Quoted)
            and isinstance(last, Quoted)
            and first.value == last.value
            and first.value in "\"'`"
        ):
            return True
        return any(map(self.is_free_text, series.parts))

    def can_be_letter(self, term: Term) -> bool:
        """Whether it can be just one of several letters or digits."""
        term = bare(term)
        if members := self._patterns.one_character(term):
            shared = (
                min(high, last) - max(low, first) + 1 for low, high in members.ranges for first, last in _WORD_RANGES
            )
            return sum(max(0, count) for count in shared) > 1 or any(
                high - low > 5 and low > 127 for low, high in members.ranges
            )
        if isinstance(term, Series):
            needed = [part for part in term.parts if not isinstance(part, Loop) or part.minimum]
            return len(needed) == 1 and self.can_be_letter(needed[0])
        return isinstance(term, Options | Loop) and any(map(self.can_be_letter, children(term)))

    def _is_word_piece(self, term: Term) -> bool:
        """As the `"0x"` before a digit, or the `digits` after one. A keyword is none."""
        term = bare(term)
        if isinstance(term, Quoted):
            return term.value in _WORD_PIECES or term.value.isdecimal()
        if isinstance(term, Name):
            return term.name in self.words
        return isinstance(term, Options | Loop) and any(map(self._is_word_piece, children(term)))

    def is_free_text(self, term: Term) -> bool:
        """Whether it can take spaces as well as letters, with nothing around them."""
        term = bare(term)
        if members := self._patterns.one_character(term):
            return members.has(" ") and (members.has("a") or members.has("A"))
        if isinstance(term, Name):
            return term.name in self.free_text
        if isinstance(term, Without):
            return self.is_free_text(term.item)
        return isinstance(term, Options | Loop) and any(map(self.is_free_text, children(term)))
