"""Which rules of an EBNF grammar spell tokens. The notation does not say, so this goes by what they are made of."""

import re
from collections.abc import Mapping
from itertools import pairwise

from grammar_engine.readers.character_sets import CharacterSet
from grammar_engine.readers.term_patterns import TermPatterns
from grammar_engine.readers.terms import (
    Characters,
    Loop,
    Name,
    Options,
    Series,
    Special,
    Term,
    Text,
    Without,
    bare,
    children,
    in_order_of_need,
    names_in,
    reach_of,
    walk,
)

_SKIPPED_NAME = re.compile(r"(?i).*comments?|white[ _-]?spaces?|ws|@pass")
_BLANKS = CharacterSet.spelt(" \t\r\n\f\v")
_WORD_RANGES = ((48, 57), (65, 90), (97, 122))


class Layers:
    def __init__(self, bodies: Mapping[str, Options], start: str | None, lexical_part: int) -> None:
        self._bodies = bodies
        self.regular: dict[str, Term] = {}
        """The rules that a regular expression can stand for, with loops in place of recursion."""
        loops = {name: _as_loop(name, body) for name, body in bodies.items() if body.parts}
        for names, is_recursive in in_order_of_need(loops):
            if not is_recursive and self.is_regular(loops[names[0]]):
                self.regular[names[0]] = loops[names[0]]
        self.patterns = TermPatterns(self.regular)
        self._free_text: set[str] = set()
        self._words: set[str] = set()
        self.spelling: set[str] = set()
        """The rules that are one token."""
        # Capitals mean something only where the phrases do without them.
        has_convention = not any(name.isupper() for name in bodies if name not in self.regular) and not all(
            map(str.isupper, bodies)
        )
        for name, body in self.regular.items():
            is_named_so = has_convention and name.isupper() and len(name) > 1 and _has_sequence(body)
            self._classify(name, body, is_named_so or body.span.start > lexical_part)
        used = {use.name for name, body in bodies.items() for use in names_in(body) if use.name != name}
        unused = [name for name in bodies if name not in used]
        reach = reach_of(bodies)
        may_start = [name for name in bodies if name in used or not _SKIPPED_NAME.fullmatch(name)] or list(bodies)
        self.start = start if start in bodies else max(may_start, key=reach.__getitem__, default=None)
        self.skipped = [
            name for name in unused if name != self.start and name in self.regular and _SKIPPED_NAME.fullmatch(name)
        ]
        self.is_one_token = self.start in self.spelling
        """Then it is read character by character, and nothing is skipped."""
        tokens = set(self.skipped) if self.is_one_token else self.spelling | set(self.skipped)
        self.phrases = self._reached([name for name in bodies if name not in self.regular or name not in used], tokens)
        """The rules that the parser gets. The others are tokens, or parts of tokens."""

    def is_regular(self, term: Term) -> bool:
        return all(use.name in self.regular for use in names_in(term))

    def is_blank(self, term: Term) -> bool:
        """Whether it matches white space and nothing else."""
        alphabet = self.patterns.alphabet(term)
        return alphabet is not None and bool(alphabet.ranges) and alphabet.without(_BLANKS) == CharacterSet()

    def _reached(self, roots: list[str], tokens: set[str]) -> set[str]:
        found = {name for name in roots if name not in tokens} | ({self.start} if self.start else set())
        pending = list(found)
        while pending:
            for use in names_in(self._bodies[pending.pop()]):
                if use.name in self._bodies and use.name not in tokens and use.name not in found:
                    found.add(use.name)
                    pending.append(use.name)
        return found

    def _classify(self, name: str, body: Term, is_marked: bool) -> None:
        if self._is_free_text(body):
            self._free_text.add(name)
        is_plain = not any(isinstance(each, Characters | Special | Without) for each in walk(body))
        is_atom = self.patterns.one_character(body) is not None or isinstance(bare(body), Special | Without)
        if is_marked or (is_atom and not is_plain) or self.is_blank(body) or any(map(self._spells, walk(body))):
            self.spelling.add(name)
        if name in self.spelling and not self._is_free_text(body) and not self.is_blank(body):
            self._words.add(name)

    def _spells(self, term: Term) -> bool:
        """Whether white space between its parts would make no sense."""
        if isinstance(term, Loop) and term.maximum != 1:
            return self._can_be_letter(term.item) or self._is_free_text(term.item)
        if not isinstance(term, Series) or len(term.parts) < 2:
            return False
        first, last = bare(term.parts[0]), bare(term.parts[-1])
        if isinstance(first, Text) and isinstance(last, Text) and first.value == last.value and first.value in "\"'`":
            return True
        return any(map(self._is_free_text, term.parts)) or any(
            self._can_be_letter(one) and (self._can_be_letter(other) or self._is_word_piece(other))
            for pair in pairwise(term.parts)
            for one, other in (pair, pair[::-1])
        )

    def _can_be_letter(self, term: Term) -> bool:
        """Whether it can be just one of several letters or digits."""
        term = bare(term)
        if members := self.patterns.one_character(term):
            shared = (
                min(high, last) - max(low, first) + 1 for low, high in members.ranges for first, last in _WORD_RANGES
            )
            return sum(max(0, count) for count in shared) > 1 or any(
                high - low > 5 and low > 127 for low, high in members.ranges
            )
        if isinstance(term, Series):
            needed = [part for part in term.parts if not isinstance(part, Loop) or part.minimum]
            return len(needed) == 1 and self._can_be_letter(needed[0])
        return isinstance(term, Options | Loop) and any(map(self._can_be_letter, children(term)))

    def _is_word_piece(self, term: Term) -> bool:
        """As the `"0x"` before a digit, or the `digits` after one. A keyword is none."""
        term = bare(term)
        if isinstance(term, Text):
            return (
                term.value in ("_", "\\", "#", "$")
                or (term.value.isalnum() and not term.value[1:].isalpha())
                or term.value in ("0x", "0b", "0o", "\\u", "\\x")
            )
        if isinstance(term, Name):
            return term.name in self._words
        return isinstance(term, Options | Loop) and any(map(self._is_word_piece, children(term)))

    def _is_free_text(self, term: Term) -> bool:
        """Whether it can take spaces as well as letters, with nothing around them."""
        term = bare(term)
        if members := self.patterns.one_character(term):
            return members.has(" ") and (members.has("a") or members.has("A"))
        if isinstance(term, Name):
            return term.name in self._free_text
        if isinstance(term, Without):
            return self._is_free_text(term.item)
        return isinstance(term, Options | Loop) and any(map(self._is_free_text, children(term)))


def _has_sequence(term: Term) -> bool:
    return any(isinstance(each, Loop) or (isinstance(each, Series) and len(each.parts) > 1) for each in walk(term))


def _as_loop(name: str, body: Options) -> Term:
    """`n = d | n d`, `n = d | d n` and `n = d [n]` without the recursion."""
    span = body.span
    before: list[Series] = []
    after: list[Series] = []
    bases: list[Series] = []

    def is_self(term: Term) -> bool:
        return isinstance(inner := bare(term), Name) and inner.name == name

    for series in body.parts:
        parts = series.parts
        if len(parts) > 1 and is_self(parts[0]):
            after.append(Series(parts[1:], span))
        elif len(parts) > 1 and is_self(parts[-1]):
            before.append(Series(parts[:-1], span))
        elif len(parts) > 1 and isinstance(last := parts[-1], Loop) and last.maximum == 1 and is_self(last.item):
            before.append(Series(parts[:-1], span))
            bases.append(before[-1])
        else:
            bases.append(series)
    if not bases or not (before or after):
        return body
    first, last_loop = ([Loop(Options(tuple(side), span), 0, None, span)] * bool(side) for side in (before, after))
    return Series((*first, Options(tuple(bases), span), *last_loop), span)
