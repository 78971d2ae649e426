"""The terminals of a Lark grammar, with the means to try them on a text."""

from functools import cached_property

from grammar_engine.explain.traps.samples import Samples
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.backtracking import Backtracker
from grammar_engine.lexer.dfa import EVERY_TERMINAL, Dfa
from grammar_engine.lexer.lexicon import Lexicon
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource, Window

GAVE_UP = -2
_MAX_WORK = 20_000


class TokenTrials:
    """Terminals go by their numbers here, and a context is a set of them."""

    def __init__(self, flat: FlatGrammar, lexicon: Lexicon) -> None:
        self.flat = flat
        self.lexicon = lexicon
        self.dfa = Dfa(lexicon)
        self.ranks = {rule.terminal: rank for rank, rule in enumerate(lexicon.rules)}
        self.samples = {rule.terminal: Samples(rule.pattern) for rule in lexicon.rules}
        self._always_sought = lexicon.always_sought
        self._starting_with: dict[str, list[int]] = {}
        plain = [rule for rule in lexicon.rules if rule.pattern.is_literal and not rule.pattern.flags]
        self._strings = {rule.pattern.text: rule.terminal for rule in reversed(plain)}
        self._other_ranks = sorted(set(self.ranks.values()) - {self.ranks[rule.terminal] for rule in plain})
        self.work_left = _MAX_WORK
        """Counts the patterns that are run to find rivals. At 0, no more are found."""

    @cached_property
    def texts(self) -> dict[int, list[str]]:
        """Those samples that each terminal matches whole."""
        return {
            terminal: [text for text in samples.texts if self.end_of_match(terminal, text) == len(text)]
            for terminal, samples in self.samples.items()
        }

    def name(self, terminal: int) -> str:
        return quoted(self.flat.name(terminal))

    def span(self, terminal: int) -> Span:
        return self.flat.terminals[terminal].span

    def is_ignored(self, terminal: int) -> bool:
        return self.flat.terminals[terminal].ignored

    def end_of_match(self, terminal: int, text: str) -> int:
        """Of that terminal alone, as Python's backtracking finds it. Negative if there is none."""
        matcher = Backtracker(self.dfa.program, Window(StringSource(text)))
        end = int(matcher.match(self.dfa.program.entries[self.ranks[terminal]], 0))
        return GAVE_UP if matcher.gave_up else end

    def matching(self, text: str) -> int:
        """The set of the terminals that match at its start."""
        if self.work_left < 0:
            return 0
        if text[0] not in self._starting_with:
            self._starting_with[text[0]] = self.dfa.program.starting_with(ord(text[0]), self._other_ranks)
        others = [self.lexicon.rules[rank].terminal for rank in self._starting_with[text[0]]]
        self.work_left -= len(others) + len(self.ranks) // 50
        found = [terminal for terminal in others if self.end_of_match(terminal, text) > 0]
        found += [self._strings[text[:end]] for end in range(1, len(text) + 1) if text[:end] in self._strings]
        return sum(1 << terminal for terminal in found)

    def sought(self, acceptable: int) -> int:
        return acceptable | self._always_sought if self.lexicon.is_contextual else EVERY_TERMINAL

    def winner(self, text: str, context: int) -> tuple[int, int]:
        """The terminal that the lexer takes at the start of a text, ignored or not, and its end."""
        scanner = Scanner(self.dfa, StringSource(text))
        rank = int(scanner.match(0, self.dfa.candidates(context)))
        return (self.lexicon.rules[rank].terminal, int(scanner.end)) if rank >= 0 else (-1, 0)


def splits_word(text: str, offset: int) -> bool:
    return 0 < offset < len(text) and all(char.isalnum() or char == "_" for char in text[offset - 1 : offset + 1])
