"""Rules about characters to regular expressions, for a scanner that takes the longest match."""

from collections.abc import Mapping
from typing import NamedTuple

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.readers.character_sets import LINE_ENDS, CharacterSet, escaped, union
from grammar_engine.readers.terms import (
    Characters,
    Loop,
    Name,
    Options,
    Quoted,
    Series,
    Special,
    Term,
    Without,
    bare,
    in_order_of_need,
)

LINE_BREAK = r"\r?\n"
_MAX_SIZE = 50_000
# In a chain of rules, each holds all those after it.
_MAX_TOTAL_SIZE = 1_000_000
_MAX_VARIANTS = 16
_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}


class Variant(NamedTuple):
    """One way for a rule to match. Its regular expression can stand in a sequence as it is."""

    regex: str
    size: int
    """About the number of instructions that it compiles to."""
    is_ordered: bool = False
    """Whether its first match counts rather than its longest: it has a lazy loop, or looks ahead."""


class TermPatterns:
    """No body may be recursive. A name that is not among them matches nothing."""

    def __init__(self, bodies: Mapping[str, Term]) -> None:
        self._bodies = bodies
        self._variants: dict[str, list[Variant]] = {}
        self._sets: dict[str, CharacterSet | None] = {}
        self._alphabets: dict[str, CharacterSet | None] = {}
        self._overflow: Span | None = None
        """Of the first body that did not fit beside the others."""
        room = _MAX_TOTAL_SIZE
        for (name, *_), _ in in_order_of_need(bodies):
            try:
                self._sets[name] = self.one_character(bodies[name])
                self._alphabets[name] = self.alphabet(bodies[name])
                self._variants[name] = self.variants(bodies[name])
            except PatternError:
                continue  # Asking for its pattern raises this again.
            room -= sum(variant.size for variant in self._variants[name])
            if room < 0:
                self._overflow = self._overflow or bodies[name].span
                self._variants[name] = []

    def pattern(self, term: Term, flags: str = "") -> Pattern | None:
        """All its variants as one; None if it matches nothing. Raises PatternError."""
        if term.span == self._overflow:
            raise PatternError(f"written out, all rules about characters pass the limit of {_MAX_TOTAL_SIZE:,} parts")
        if isinstance(text := bare(term), Quoted) and text.value:
            return Pattern(text.value, True, flags)
        variants = self.variants(term)
        return checked(Pattern(_either(variants).regex, False, flags)) if variants else None

    def one_character(self, term: Term) -> CharacterSet | None:
        """The set, if it matches nothing but single characters."""
        match term := bare(term):
            case Name():
                return self._sets.get(term.name)
            case Quoted() if len(term.value) == 1:
                return CharacterSet.spelt(term.value)
            case Characters():
                return term.members
            case Options():
                return union(map(self.one_character, term.parts))
            case Without():
                kept, excluded = self.one_character(term.item), self.one_character(term.excluded)
                return kept.without(excluded) if kept and excluded else None
        return None

    def alphabet(self, term: Term) -> CharacterSet | None:
        """The characters that its matches are made of, if that is known."""
        match term:
            case Name():
                return self._alphabets.get(term.name)
            case Quoted():
                return CharacterSet.spelt(term.value)
            case Special(regex=regex) if regex == LINE_BREAK:
                return LINE_ENDS
            case Series() | Options():
                return union(map(self.alphabet, term.parts))
            case Loop() | Without():
                return self.one_character(term) or self.alphabet(term.item)
        return self.one_character(term)

    def variants(self, term: Term) -> list[Variant]:
        """Ordered ones are kept apart, so that the longest of them still wins. Raises PatternError."""
        found = self._unchecked_variants(bare(term))
        if sum(variant.size + len(variant.regex) // 20 for variant in found) > _MAX_SIZE:
            raise PatternError("it is too large once the rules that it uses are written out")
        return found if len(found) <= _MAX_VARIANTS else [_either(found)]

    def _unchecked_variants(self, term: Term) -> list[Variant]:
        if not isinstance(term, Quoted) and (members := self.one_character(term)):
            return [Variant(members.regex, 1)]
        match term:
            case Name():
                return self._variants.get(term.name, [])
            case Quoted():
                return [Variant(escaped(term.value), len(term.value))]
            case Special() if term.regex is not None:
                return [Variant(f"(?:{term.regex})", len(term.regex))]
            case Series():
                return self._series(term)
            case Options():
                found = [variant for part in term.parts for variant in self.variants(part)]
                plain = [variant for variant in found if not variant.is_ordered]
                return ([_either(plain)] if plain else []) + [variant for variant in found if variant.is_ordered]
            case Loop():
                return self._loop(term)
            case Without():
                return self._difference(term)
        return []

    def _series(self, series: Series) -> list[Variant]:
        rows: list[list[Variant]] = [[]]
        is_in_order = False  # After a lazy loop, the order of the choices decides.
        for part in series.parts:
            is_in_order = is_in_order or (bool(rows[0]) and all(row[-1].is_ordered for row in rows))
            variants = self._in_written_order(part) if is_in_order else self.variants(part)
            if not variants:
                return []
            if is_in_order or len(rows) * len(variants) > _MAX_VARIANTS:
                variants = [_either(variants)]
            if len(variants) == 1:
                for row in rows:
                    row.append(variants[0])
            else:
                rows = [[*row, variant] for row in rows for variant in variants]
        return [
            Variant("".join(each.regex for each in row), sum(each.size for each in row), _has_order(row))
            for row in rows
        ]

    def _in_written_order(self, term: Term) -> list[Variant]:
        term = bare(term)
        parts = term.parts if isinstance(term, Options) and not self.one_character(term) else (term,)
        return [variant for part in parts for variant in self.variants(part)]

    def _loop(self, loop: Loop) -> list[Variant]:
        item = bare(loop.item)
        variants = self._in_written_order(item)
        if not variants:
            return [] if loop.minimum else [Variant("", 0)]
        once = _either(variants)
        operator = _OPERATORS.get((loop.minimum, loop.maximum), f"{{{loop.minimum},{loop.maximum}}}")
        regex = once.regex if len(variants) > 1 or self.one_character(item) else f"(?:{once.regex})"
        size = (once.size + 1) * (loop.minimum + 1 if loop.maximum is None else loop.maximum)
        return [Variant(regex + operator + ("?" if loop.is_lazy else ""), size, once.is_ordered or loop.is_lazy)]

    def _difference(self, term: Without) -> list[Variant]:
        item = bare(term.item)
        if isinstance(item, Loop) and item.maximum is None and (stop := self._forbidden_part(term.excluded)):
            if not (steps := self.variants(item.item)):
                return []
            step = _either(steps)
            regex = f"(?:(?!{stop.regex}){step.regex}){'+' if item.minimum else '*'}"
            return [Variant(regex, 2 * (stop.size + step.size), True)]
        kept, excluded = self.variants(item), self.variants(term.excluded)
        if not kept or not excluded:
            return kept
        # What is excluded counts only where the match could not go on, as a keyword does in a name.
        alphabet, one, other = self.alphabet(item), _either(kept), _either(excluded)
        edge = "" if self.one_character(item) else f"(?!{alphabet.regex})" if alphabet else r"(?!\w)"
        return [Variant(f"(?!{other.regex}{edge}){one.regex}", one.size + other.size, True)]

    def _forbidden_part(self, excluded: Term) -> Variant | None:
        """The `'?>'` of `Char* '?>' Char*`."""
        series = bare(excluded)
        if not isinstance(series, Series) or len(series.parts) < 3:
            return None
        if not all(isinstance(end, Loop) and not end.minimum for end in map(bare, (series.parts[0], series.parts[-1]))):
            return None
        middle = self.variants(Series(series.parts[1:-1], series.span))
        return _either(middle) if middle else None


def checked(pattern: Pattern) -> Pattern:
    """Raises PatternError."""
    pattern.widths()
    return pattern


def _has_order(variants: list[Variant]) -> bool:
    return any(variant.is_ordered for variant in variants)


def _either(variants: list[Variant]) -> Variant:
    if len(variants) == 1:
        return variants[0]
    regex = f"(?:{'|'.join(variant.regex for variant in variants)})"
    return Variant(regex, sum(variant.size + 1 for variant in variants), _has_order(variants))
