"""Which tokens close what another has opened. Being the last of an alternative is not enough."""

from typing import Final, final

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import cycle_numbers

BRACKETS: Final = {")": "(", "]": "[", "}": "{"}
_MIRRORED: Final = str.maketrans("()[]{}<>", ")(][}{><")
_SIGILS: Final = "\\@#%$.<>{}_ "
_PUNCTUATION: Final = (";", ",", ".", ":")
_CLOSING_WORDS: Final = ("done", "wend", "fi", "od", "next", "loop", "close", "stop", "finish", "fin")
_INNER_WORDS: Final = ("else", "elseif", "elsif", "elif", "catch", "except", "finally", "rescue", "otherwise")


@final
class Closers:
    def __init__(self, grammar: FlatGrammar) -> None:
        self._grammar = grammar
        self._words = [self._spelling(symbol).strip(_SIGILS) for symbol in range(grammar.terminal_count)]
        self._pairs: set[tuple[int, int]] = set()
        self._closers: set[int] = set()
        uses: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        for production in grammar.productions:
            uses[production.lhs].extend(production.rhs)
        cycle = cycle_numbers(uses)
        for production in grammar.productions:
            rhs = production.rhs
            if len(rhs) > 2 and cycle[production.lhs] == cycle[rhs[-2]] >= 0 and self._is_list(rhs[-2]):
                self._pairs.add((rhs[0], rhs[-1]))
        for symbol in range(grammar.terminal_count):
            spelling = self._spelling(symbol)
            if self._says_end(spelling) or spelling[-1:] in BRACKETS:
                self._closers.add(symbol)
        self._closers.update([last for first, last in self._pairs if self.closes(last, first)])

    def is_closer(self, symbol: int) -> bool:
        return symbol in self._closers

    def is_bracket(self, symbol: int) -> bool:
        """A closing one."""
        return self._spelling(symbol) in BRACKETS

    def is_plain_sign(self, symbol: int, may_be_operator: bool) -> bool:
        """A separator, or an operator too: no word and no bracket."""
        spelling = self._spelling(symbol)
        is_operator = bool(spelling) and not any([char.isalnum() or char in "()[]{}" for char in spelling])
        return spelling in (",", ";") or (may_be_operator and is_operator)

    def is_inner(self, symbol: int) -> bool:
        """Whether it is a word that starts a later part of a block."""
        return self._spelling(symbol) in _INNER_WORDS

    def closes(self, last: int, first: int) -> bool:
        """For the last and the first token of one construct."""
        opener, closer = self._spelling(first), self._spelling(last)
        if not opener or not closer or closer in _PUNCTUATION:
            return False
        if not any([char.isalpha() for char in closer]):
            is_mirror = closer == opener[::-1].translate(_MIRRORED)
            return is_mirror or closer[-1] in BRACKETS or (closer[-1] == ">" and opener[0] == "<")
        if not any([char.isalpha() for char in opener]):
            return False
        return self._says_end(closer) or closer == opener[::-1] or (first, last) in self._pairs

    def _is_list(self, symbol: int) -> bool:
        """A list of statements, that is: items with commas between them make no block."""
        grammar = self._grammar
        pending, seen = [symbol], {symbol}
        while pending:
            rule = pending.pop()
            for rhs in [grammar.productions[number].rhs for number in grammar.alternatives[rule]]:
                separator = rhs[1] if rhs[:1] == (rule,) and len(rhs) > 1 else rhs[0] if rhs[-1:] == (rule,) else rule
                if separator != rule and (not grammar.is_terminal(separator) or grammar.literal(separator) == ";"):
                    return True
                inner = [each for each in rhs if each not in seen and len(rhs) <= 2 and not grammar.is_terminal(each)]
                seen.update(inner)
                pending.extend(inner)
        return False

    def _spelling(self, symbol: int) -> str:
        return (self._grammar.literal(symbol) or "").lower()

    def _says_end(self, spelling: str) -> bool:
        """As `end`, `endif` and `</p>` do, and `endpoint` does not."""
        word = spelling.strip(_SIGILS)
        if word.startswith("end") and word[3:4].isalpha():
            return any([each.startswith(word[3:]) for each in self._words])
        is_end_tag = word.startswith("/") and word[1:2].isalpha()
        return is_end_tag or word.startswith("end") or word.endswith(("_end", "-end")) or word in _CLOSING_WORDS
