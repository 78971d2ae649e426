"""The line breaks inside a string or comment that a lexer reads in pieces, in a start condition of its own."""

from collections.abc import Iterator
from functools import cache

from grammar_engine.editing.formatting.lines import leaves_of
from grammar_engine.grammar.lexer_model import SKIP, Lexer
from grammar_engine.lexer.actions.ways import switched
from grammar_engine.lexer.dfa import Candidates, Dfa
from grammar_engine.lexer.modes import Modes
from grammar_engine.lexer.reader import Reader, TokenSets
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.view import Node


def sealed_breaks(dfa: Dfa, text: str, root: Node) -> Iterator[int | None]:
    """The offset of each CR and LF there. None is a pause."""
    if (lexer := dfa.lexicon.lexer) is None or dfa.lexicon.layout:
        return
    rules = _Rules(dfa, lexer)
    verbatim = {each for rule in lexer.rules for each in rule.conditions if each and rules.is_verbatim(each)}
    sets, modes, scanner = TokenSets(dfa, []), Modes(None), Scanner(dfa, StringSource(text))
    reader, offset, mode = Reader(sets, modes, scanner), 0, 0
    tokens = [(int(leaf.start), int(leaf.end), leaf.number) for leaf in leaves_of(root) if leaf.kind == "token"]
    for start, end, terminal in [*tokens, (len(text), len(text), 0)] if verbatim else ():
        conditions, at = modes.all[mode].conditions, offset
        while at < start and (rank := scanner.match(at, rules.active_in(conditions[-1]))) >= 0 and scanner.end > at:
            before, conditions = conditions, switched(conditions, lexer.rules[rank].switches)
            if before[-1] in verbatim and conditions[-1] in verbatim:
                yield from _breaks(text, at, min(start, scanner.end))
            at = int(scanner.end)
        reader.read(offset, sets.number_of(1 << terminal), mode)
        offset, mode = end, int(reader.mode_if_taken)
        if modes.all[mode].conditions[-1] in verbatim:
            yield from _breaks(text, start, end)
        yield None


def _breaks(text: str, start: int, end: int) -> Iterator[int]:
    return (offset for offset in range(start, end) if text[offset] in "\r\n")


class _Rules:
    def __init__(self, dfa: Dfa, lexer: Lexer) -> None:
        self._dfa = dfa
        self._lexer = lexer
        self.active_in = cache(self._active_in)

    def _active_in(self, condition: int) -> Candidates:
        rules = enumerate(self._lexer.rules)
        return self._dfa.of_ranks([rank for rank, each in rules if condition in each.conditions])

    def is_verbatim(self, condition: int) -> bool:
        """Whether blanks are text like any other there: it skips letters too, or neither."""
        blank, letter = (self._skips(sample, condition) for sample in " x")
        return blank is not None and blank == letter

    def _skips(self, sample: str, condition: int) -> bool | None:
        """None if no rule takes it and stays in the condition."""
        rank = Scanner(self._dfa, StringSource(sample)).match(0, self.active_in(condition))
        rule = self._lexer.rules[rank] if rank >= 0 else None
        return None if rule is None or rule.switches else rule.results == (SKIP,)
