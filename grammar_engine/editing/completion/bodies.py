"""Where a grammar has blocks: bodies between an opener and a closer, which people write on lines of their own."""

from collections.abc import Sequence
from dataclasses import dataclass

from grammar_engine.editing.completion.cursor_word import is_keyword
from grammar_engine.syntax.language import Language

Symbols = tuple[int, ...]

_MAX_WRAPPERS = 3


@dataclass(frozen=True, slots=True)
class _Shape:
    head: Symbols
    """What stands before the body, from the last fixed token on."""
    inner: frozenset[int]
    """The symbols of the body."""


class Bodies:
    """A body stands in braces, or is a list without commas before a closing word or `]`.

    It is known by the symbols around it, because LR productions leave out what can be empty.
    """

    def __init__(self, language: Language) -> None:
        self._grammar = grammar = language.grammar
        self._length = language.shortest.length
        self._has_layout = language.dfa.lexicon.layout is not None
        self._shapes: dict[int, set[_Shape]] = {}
        self.rules: set[int] = set()
        """Those that are a whole body before a closing word, and so are one where no closer follows."""
        for rhs in (production.rhs for production in grammar.productions):
            for end in range(2, len(rhs)):
                if start := self._body_start(rhs, end):
                    head = self.required(rhs[self._last_literal(rhs, start) : start])
                    self._shapes.setdefault(rhs[end], set()).add(_Shape(head, frozenset(rhs[start:end])))
                    if end - start == 1 and is_keyword(grammar.literal(rhs[end])) and not grammar.is_helper(rhs[start]):
                        self.rules.add(rhs[start])

    def is_closer(self, terminal: int) -> bool:
        return terminal in self._shapes or self._grammar.literal(terminal) in (")", "]", "}")

    def required(self, symbols: Sequence[int]) -> Symbols:
        """Without the operators that can match nothing."""
        return tuple(each for each in symbols if self._length[each] or not self._grammar.is_helper(each))

    def start_before(self, symbols: Symbols, end: int) -> int | None:
        """Where the body starts that `symbols[end]` closes. They are required ones, and may start inside a head."""
        for start in range(end, 0, -1):
            for shape in self._shapes.get(symbols[end], ()):
                shared = min(start, len(shape.head))
                has_head = symbols[start - shared : start] == shape.head[-shared:]
                if has_head and shape.inner.issuperset(symbols[start:end]):
                    return start
        return None

    def _body_start(self, rhs: Symbols, end: int) -> int | None:
        grammar = self._grammar
        closer, opener = grammar.literal(rhs[end]) or "", self._last_literal(rhs, end)
        if closer == "}":
            braces = [index for index in range(end) if grammar.literal(rhs[index]) in ("{", "}")]
            is_pair = bool(braces) and grammar.literal(rhs[braces[-1]]) == "{"
            return braces[-1] + 1 if is_pair and not all(map(grammar.is_terminal, rhs[braces[-1] : end])) else None
        if self._has_layout or not (closer == "]" or is_keyword(closer)):
            return None
        for index in range(opener + 1, end):
            start = self._list_start(rhs, index, _MAX_WRAPPERS)
            if start is not None:
                return start if self._can_be_empty(rhs[index + 1 : end]) else None
        return None

    def _can_be_empty(self, symbols: Symbols) -> bool:
        """But for a last `;`."""
        return not any(self._length[each] for each in symbols if self._grammar.literal(each) != ";")

    def _last_literal(self, rhs: Symbols, end: int) -> int:
        return max((index for index in range(end) if self._grammar.literal(rhs[index])), default=0)

    def _list_start(self, rhs: Symbols, index: int, depth: int) -> int | None:
        """If `rhs[index]` is a list of statements: where that starts, as its first item may be written out."""
        grammar = self._grammar
        one_round = self._round_of(rhs[index])
        if not one_round:
            is_list = self._is_right_recursive_list(rhs[index]) or (depth and self._wraps_list(rhs[index], depth - 1))
            return index if is_list else None
        first, last = grammar.literal(one_round[0]), grammar.literal(one_round[-1])
        if "," in (first, last) or self._is_one_token(one_round):
            return None
        if rhs[:index][-len(one_round) :] == one_round:
            return index - len(one_round)
        if first and rhs[:index][1 - len(one_round) :] == one_round[1:]:
            return index - len(one_round) + 1 if first == ";" else None
        return index

    def _wraps_list(self, symbol: int, depth: int) -> bool:
        return any(
            self._list_start(rhs, index, depth) == 0 and self._can_be_empty(rhs[index + 1 :])
            for rhs in self._forms(symbol)
            for index in range(min(2, len(rhs)))
            if rhs[index] != symbol
        )

    def _is_right_recursive_list(self, symbol: int) -> bool:
        """As `fields: field [";" fields?]` does, also where it has been turned to the left for an LR parser."""
        for production in (self._grammar.productions[number] for number in self._grammar.alternatives[symbol]):
            if production.has_prefix and (one_round := self._round_of(production.rhs[0])):
                return self._grammar.literal(one_round[-1]) in (None, ";") and not self._is_one_token(one_round)
        endings = [rhs for form in self._forms(symbol) if form for rhs in self._forms(form[-1])]
        tails = [rhs[1] for rhs in endings if len(rhs) == 2 and self._grammar.literal(rhs[0]) == ";"]
        return any(tail == symbol or (symbol,) in self._forms(tail) for tail in tails)

    def _round_of(self, symbol: int) -> Symbols:
        """What a rule repeats, unless an operator joins the rounds."""
        forms = self._forms(symbol)
        for rhs in forms:
            if symbol in rhs[:1] + rhs[-1:]:
                rest = rhs[1:] if rhs[0] == symbol else rhs[:-1]
                if symbol not in rest and (rest in forms or () in forms or ";" in map(self._grammar.literal, rest)):
                    return rest
        return ()

    def _is_one_token(self, symbols: Symbols) -> bool:
        forms = self._forms(symbols[0]) or [symbols]
        return len(symbols) == 1 and all(len(rhs) == 1 and self._grammar.is_terminal(rhs[0]) for rhs in forms)

    def _forms(self, symbol: int) -> list[Symbols]:
        return [self._grammar.productions[number].rhs for number in self._grammar.alternatives[symbol]]
