"""Texts whose tokens compete: two with no gap between them, or a keyword in the place of a name.

They tell apart scanners that read each token alike by itself, such as Lark's basic lexer and its contextual one.
"""

from collections.abc import Iterator

from grammar_engine.comparison.changes import Side
from grammar_engine.comparison.proposals import Proposal, in_turn
from grammar_engine.generation.phrases import Phrase
from grammar_engine.generation.vocabulary import START
from grammar_engine.generation.writing import Written


def with_rival_words(side: Side) -> Iterator[Proposal]:
    deriver, numbers = side.deriver, dict.fromkeys(side.changed + side.touched + side.deriver.productions)

    def pages() -> Iterator[tuple[Phrase, Written]]:
        for sentence in (deriver.sentence(deriver.phrase(number)) for number in numbers):
            if page := side.generator.write(sentence):
                yield sentence, page

    return in_turn([_run_together(side, pages()), _standing_in(side, pages())])


def _run_together(side: Side, pages: Iterator[tuple[Phrase, Written]]) -> Iterator[Proposal]:
    """Each pair of terminals once."""
    seen: set[tuple[int, int]] = set()
    for sentence, page in pages:
        terminals = [token.symbol for token in sentence.tokens()]
        for index in range(1, len(terminals)):
            pair, start, end = (
                (terminals[index - 1], terminals[index]),
                page.places[index - 1][1],
                page.places[index][0],
            )
            if start < end and pair not in seen:
                seen.add(pair)
                yield Proposal(side, sentence, page=_replaced(page, start, end, ""))


def _standing_in(side: Side, pages: Iterator[tuple[Phrase, Written]]) -> Iterator[Proposal]:
    """Each terminal once, with the plainest spellings of the others that its pattern matches."""
    seen: set[int] = set()
    for sentence, page in pages:
        for token, (start, end) in zip(sentence.tokens(), page.places, strict=True):
            if token.symbol not in seen:
                seen.add(token.symbol)
                for word in _rivals(side, token.symbol):
                    yield Proposal(side, sentence, page=_replaced(page, start, end, word))


def _rivals(side: Side, terminal: int) -> Iterator[str]:
    vocabulary = side.vocabulary
    if not side.lexicon.is_contextual or side.grammar.literal(terminal) or terminal not in vocabulary.ranks:
        return
    for word in dict.fromkeys(map(vocabulary.sampler.sample, range(len(side.lexicon.rules)))):
        token = vocabulary.read(word, 0, START, terminal)
        if (token.terminal, token.end) == (terminal, len(word)):
            yield word


def _replaced(page: Written, start: int, end: int, new: str) -> Written:
    shift = len(new) - (end - start)
    places = [
        (first + shift if first >= end else first, last + shift if last >= end else last) for first, last in page.places
    ]
    return Written(page.text[:start] + new + page.text[end:], places)
