"""The bodies of ANTLR's lexer rules to the shapes that the scanner runs."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from grammar_engine.grammar.patterns import Again, AtEnd, Call, Either, OneOf, Row, Shape, Spelling, case_variants
from grammar_engine.readers.character_sets import CharacterSet, union
from grammar_engine.readers.terms import (
    Characters,
    Loop,
    Name,
    Options,
    Quoted,
    Series,
    Term,
    Without,
    bare,
    in_order_of_need,
    walk,
)

MAX_SIZE = 1_000_000
_NOTHING = Either(())
_MAX_BLANK_RANGE = 64


class Shapes:
    """A name that is not among the bodies matches nothing. Case is folded by the rule that has the letter."""

    def __init__(self, bodies: Mapping[str, Term], folding: set[str]) -> None:
        self._bodies = bodies
        self._folding = folding
        self._sets: dict[str, CharacterSet | None] = {}
        self._leaves: dict[CharacterSet, OneOf] = {}
        self._called: dict[str, None] = {}
        self.oversized: list[str] = []
        """The rules that are the first to pass the limit, were the rules that they use written out."""
        sizes: dict[str, int] = {}
        for names, _ in in_order_of_need(bodies):
            for name in names:
                self._sets[name] = self.one_character(bodies[name], name in folding)
                parts = (sizes.get(each.name, 1) if isinstance(each, Name) else 1 for each in walk(bodies[name]))
                sizes[name] = 1 if self._sets[name] else sum(parts)
                if sizes[name] > MAX_SIZE:
                    self.oversized.append(name)
                    sizes[name] = 0
        self._of_rules = {name: self.shape(body, name in folding) for name, body in bodies.items()}

    @property
    def parts(self) -> dict[str, Shape]:
        """The rules that others call."""
        return {name: self._of_rules[name] for name in self._called}

    def of_rule(self, name: str) -> Shape:
        return self._of_rules[name]

    def one_character(self, term: Term, folds_case: bool = False) -> CharacterSet | None:
        """The set, if it matches nothing but single characters."""
        match term := bare(term):
            case Name():
                return self._sets.get(term.name)
            case Quoted() if len(term.value) == 1:
                code = ord(term.value)
                return CharacterSet.of(_in_both_cases(code, code) if folds_case else [(code, code)])
            case Characters() if folds_case and term.written:
                ranges = (each for low, high in term.written for each in _in_both_cases(low, high))
                return CharacterSet.of(ranges, term.members.properties)
            case Characters():
                return term.members
            case Options():
                return union(self.one_character(part, folds_case) for part in term.parts)
            case Without():
                excluded = self.one_character(term.excluded, folds_case)
                return excluded.complement() if excluded else None
        return None

    def shape(self, term: Term, folds_case: bool) -> Shape:
        term = bare(term)
        if isinstance(term, Quoted):
            return Spelling(term.value, folds_case)
        if members := self.one_character(term, folds_case):
            return self._leaf(members)
        match term:
            case Name() if term.name in self._bodies:
                self._called[term.name] = None
                return Call(term.name)
            case Name() | Without():
                return _NOTHING
            case Series():
                return Row(tuple(self.shape(part, folds_case) for part in term.parts))
            case Options():
                return Either(tuple(self._alternatives(term, folds_case)))
            case Loop():
                return Again(self.shape(term.item, folds_case), not term.minimum, term.maximum is None, term.is_lazy)
        return AtEnd()

    def _alternatives(self, options: Options, folds_case: bool) -> Iterator[Shape]:
        """Sets become one only where they are neighbours, as the order counts after a lazy loop."""
        pairs = [(part, self.one_character(part, folds_case)) for part in options.parts]
        for are_sets, group in groupby(pairs, lambda pair: pair[1] is not None and not pair[1].is_negated):
            run = list(group)
            if are_sets and (members := union(each for _, each in run)):
                yield self._leaf(members)
            else:
                yield from (self.shape(part, folds_case) for part, _ in run)

    def _leaf(self, members: CharacterSet) -> OneOf:
        if members not in self._leaves:
            edges = "".join(chr(code) for pair in members.ranges for code in pair)
            self._leaves[members] = OneOf(members.regex, edges, _is_blank(members))
        return self._leaves[members]


def _in_both_cases(low: int, high: int) -> list[tuple[int, int]]:
    """ANTLR goes by the two ends, and leaves a range alone unless they move together."""
    (lower_low, upper_low), (lower_high, upper_high) = case_variants(low), case_variants(high)
    if (lower_low == low) != (lower_high == high) or lower_high - lower_low != upper_high - upper_low:
        return [(low, high)]
    return [(lower_low, lower_high), (upper_low, upper_high)] if lower_low <= lower_high else [(low, high)]


def _is_blank(members: CharacterSet) -> bool:
    """Rules for white space often take a byte-order mark or control characters too."""
    if members.is_negated or not set(members.properties) <= {r"\p{Zs}", r"\p{Zl}", r"\p{Zp}", r"\p{White_Space}"}:
        return False
    return all(
        high - low < _MAX_BLANK_RANGE
        and all(code == 32 or not chr(code).isprintable() for code in range(low, high + 1))
        for low, high in members.ranges
    )
