"""Tokens that Lark's LALR takes in place of the one that was meant.

A token that cannot come may take any of its text, and one that can come may take the start of it. That a keyword is no
name, that a word needs a space after it, and that the longer of two tokens wins where both can come, is what authors
expect.
"""

from collections.abc import Iterator
from itertools import islice

from grammar_engine.explain.traps.scenes import Piece, Scene, Scenes
from grammar_engine.explain.traps.tokens import splits_word
from grammar_engine.grammar.diagnostics import Diagnostic, Related, warning
from grammar_engine.grammar.graphs import members_of
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.dfa import DEAD, Dfa
from grammar_engine.lexer.lexicon import Lexicon

_MAX_CASES = 3000
_MAX_TEXTS_JOINED = 3
_LONGEST_SHOWN = 200


class Thefts:
    """Each terminal is reported once as the one that takes, and once as the one that loses."""

    def __init__(self, scenes: Scenes, follow: list[int], known: set[tuple[int, int]]) -> None:
        """`known` has the losers and winners that have a warning already."""
        self._scenes, self._tokens = scenes, scenes.tokens
        self._follow = follow
        self._known = set(known)
        self._intruders: set[int] = set()
        self._losers: set[int] = set()

    def diagnostics(self) -> Iterator[Diagnostic]:
        tokens = self._tokens
        for pieces in islice(self._cases(), _MAX_CASES):
            if tokens.work_left < 0:
                return
            (meant, own), text = pieces[0], "".join(text for _, text in pieces)
            rivals = tokens.matching(text)
            by_rivals: dict[int, list[int]] = {}
            for acceptable in self._scenes.states if rivals & ~(1 << meant) else ():
                if acceptable >> meant & 1:
                    by_rivals.setdefault(tokens.sought(acceptable) & rivals, []).append(acceptable)
            for context, places in by_rivals.items():
                thief, end = tokens.winner(text, context)
                if thief in (meant, -1) or meant in self._losers or (meant, thief) in self._known:
                    continue
                if end < len(own):
                    yield from self._cut_short(pieces[0], thief, end, places)
                elif end > len(own) or tokens.flat.literal(thief) is None:
                    yield from self._intrusion(pieces, thief, text[:end], places)

    def _cases(self) -> Iterator[list[Piece]]:
        tokens = self._tokens
        texts = {terminal: each for terminal, each in tokens.texts.items() if not tokens.is_ignored(terminal)}
        yield from ([(terminal, text)] for terminal, each in texts.items() for text in each)
        if tokens.lexicon.is_contextual:
            yield from self._joined_cases({terminal: each[:_MAX_TEXTS_JOINED] for terminal, each in texts.items()})
        words = [(tokens.ranks[terminal], f"{each[0]}x") for terminal, each in texts.items() if each]
        for terminal in (each for each in texts if tokens.flat.literal(each) is None):
            earlier = (word for rank, word in words if rank < tokens.ranks[terminal] and word.isidentifier())
            yield from ([(terminal, word)] for word in earlier if tokens.end_of_match(terminal, word) == len(word))

    def _joined_cases(self, texts: dict[int, list[str]]) -> Iterator[list[Piece]]:
        """Two tokens in a row, where another pattern runs from the first into the second."""
        rules = self._tokens.lexicon.rules
        dfa = Dfa(Lexicon(rules, False, is_longest_match=True))
        everything = dfa.of_ranks(list(range(len(rules))))
        for first in ((terminal, text) for terminal, each in texts.items() for text in each if not text[-1].isalnum()):
            state, generation = _walked(dfa, int(dfa.start(everything)), first[1]), dfa.generation
            for terminal in members_of(self._follow[first[0]]):
                for text in texts.get(terminal, ()):
                    is_doubled = text[0] == first[1][-1] and terminal != first[0]  # Nobody leaves out that space.
                    if state == DEAD or dfa.generation != generation or is_doubled:
                        continue
                    if _walked(dfa, state, text[0]) != DEAD:
                        yield [first, (terminal, text)]

    def _cut_short(self, piece: Piece, thief: int, end: int, places: list[int]) -> Iterator[Diagnostic]:
        tokens, (meant, own) = self._tokens, piece
        for scene in self._scenes.around([piece], places):
            is_accepted = self._scenes.is_accepted(scene.text)
            if is_accepted and not splits_word(own, end):
                return
            self._losers.add(meant)
            is_word = splits_word(own, end) and own[:end].isidentifier()
            is_keyword = is_word and own[:end] in tokens.samples[thief].spellings
            remedy = f"end {tokens.name(thief)} with `\\b` in a regular expression"
            message = (
                f"Lark's LALR {'misreads' if is_accepted else 'refuses'} {quoted(scene.text, _LONGEST_SHOWN)}: "
                f"{tokens.name(thief)} is tried first, and takes {quoted(own[:end])} from the {tokens.name(meant)} "
                f"{quoted(own)}; {remedy if is_keyword else f'give {tokens.name(meant)} a higher priority'}"
            )
            yield warning(tokens.span(meant), "token-stolen", message, Related(tokens.span(thief), "this one wins"))
            return

    def _intrusion(self, pieces: list[Piece], thief: int, taken: str, places: list[int]) -> Iterator[Diagnostic]:
        tokens = self._tokens
        if thief in self._intruders or tokens.is_ignored(thief) or not tokens.lexicon.is_contextual:
            return
        for scene in self._scenes.around(pieces, places, but_not=thief):
            if self._scenes.is_accepted(scene.text):
                continue
            self._intruders.add(thief)
            self._losers.add(pieces[0][0])
            place, related = self._source_of(thief, scene)
            meant = " and then ".join(tokens.name(terminal) for terminal, _ in pieces)
            message = (
                f"Lark's LALR refuses {quoted(scene.text, _LONGEST_SHOWN)}: it takes {quoted(taken)} as "
                f"{tokens.name(thief)}, where {meant} is meant. {tokens.name(thief)} cannot come there, but is "
                f"looked for because it can follow the same tokens {place}; narrow its pattern, or give each place "
                "a rule of its own"
            )
            yield warning(tokens.span(thief), "token-stolen", message, *related)
            return

    def _source_of(self, thief: int, scene: Scene) -> tuple[str, list[Related]]:
        """The rule that brings a terminal into a state in which it cannot always come."""
        stacks, flat = self._scenes.stacks, self._tokens.flat
        for stack in stacks.taking((stacks.fed((0,), scene.ahead) or (0,))[-1], [thief]):
            number, place = stacks.production_taking(stack, thief)
            related = Related(flat.productions[number].rhs_spans[place], "this use brings it in")
            return f"in {quoted(flat.rule_of(number))}", [related]
        return "elsewhere", []


def _walked(dfa: Dfa, state: int, text: str) -> int:
    for char in text:
        state = state if state == DEAD else int(dfa.move(state, ord(char)))
    return state
