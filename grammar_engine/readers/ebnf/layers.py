"""Which rules of an EBNF grammar spell tokens. The notation does not say, so this goes by what they are made of."""

import re
from collections.abc import Iterator, Mapping
from itertools import groupby

from grammar_engine.readers.character_sets import BLANKS, CharacterSet
from grammar_engine.readers.ebnf.enclosed import bounded_rules
from grammar_engine.readers.ebnf.spelling import Spelling
from grammar_engine.readers.term_patterns import TermPatterns
from grammar_engine.readers.terms import (
    Characters,
    Loop,
    Name,
    Options,
    Series,
    Special,
    Term,
    Without,
    bare,
    children,
    in_order_of_need,
    names_in,
    reach_of,
    walk,
)

_SKIPPED_NAME = re.compile(r"(?i).*comments?|white[ _-]?spaces?|ws|@pass")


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
        if bounded := bounded_rules(self.regular, self.patterns):
            self.regular |= bounded
            self.patterns = TermPatterns(self.regular)
        self._signs = Spelling(self.patterns)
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
        return alphabet is not None and bool(alphabet.ranges) and alphabet.without(BLANKS) == CharacterSet()

    def is_unnamed_token(self, term: Term) -> bool:
        """For a part of a phrase, such as the `[0-9]+` of `factor ::= [0-9]+ | '(' sum ')'`."""
        if isinstance(term, Without):
            return self.is_regular(term)
        return (
            not self.is_one_token and self._signs.spells(term) and self.is_regular(term) and self._signs.is_token(term)
        )

    def parts_of(self, series: Series) -> list[Term]:
        """Of a phrase, with those that spell one token put together."""
        if self.is_unnamed_token(series):
            return [series]
        parts: list[Term] = []
        for is_word, group in groupby(series.parts, key=self._signs.can_be_letter):
            run = tuple(group)
            joined = Series(run, run[0].span.through(run[-1].span))
            parts += [joined] if is_word and self.is_unnamed_token(joined) else run
        return parts

    def _uses_outside_tokens(self, term: Term) -> Iterator[Name]:
        if isinstance(term, Name):
            yield term
        elif not self.is_unnamed_token(term):
            parts = self.parts_of(term) if isinstance(term, Series) else children(term)
            for part in parts[:1] if isinstance(term, Without) else parts:
                yield from self._uses_outside_tokens(part)

    def _reached(self, roots: list[str], tokens: set[str]) -> set[str]:
        found = {name for name in roots if name not in tokens} | ({self.start} if self.start else set())
        pending = list(found)
        while pending:
            for use in self._uses_outside_tokens(self._bodies[pending.pop()]):
                if use.name in self._bodies and use.name not in tokens and use.name not in found:
                    found.add(use.name)
                    pending.append(use.name)
        return found

    def _classify(self, name: str, body: Term, is_marked: bool) -> None:
        if self._signs.is_free_text(body):
            self._signs.free_text.add(name)
        is_plain = not any(isinstance(each, Characters | Special | Without) for each in walk(body))
        is_atom = self.patterns.one_character(body) is not None or isinstance(bare(body), Special | Without)
        if is_marked or (is_atom and not is_plain) or self.is_blank(body) or self._signs.is_token(body):
            self.spelling.add(name)
        if name in self.spelling and not self._signs.is_free_text(body) and not self.is_blank(body):
            self._signs.words.add(name)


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
    first, last_loop = ([Loop(Options(tuple(side), span), 0, None, span)] if side else [] for side in (before, after))
    return Series((*first, Options(tuple(bases), span), *last_loop), span)
