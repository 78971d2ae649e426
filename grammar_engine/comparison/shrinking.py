"""Shorter sentences that may show the same difference."""

from collections.abc import Iterator
from dataclasses import replace

from grammar_engine.generation.phrases import LEAF, TOKEN_COST, Deriver, Home, Phrase
from grammar_engine.generation.writing import Written


def shorter(deriver: Deriver, sentence: Phrase) -> Iterator[Phrase]:
    """With one phrase replaced: by the shortest of its symbol, by one inside it, or by another short alternative."""
    places: list[tuple[Phrase, Home]] = [(sentence, ())]
    for phrase, home in places:
        places += [(part, (*home, (phrase, at))) for at, part in enumerate(phrase.parts) if part.cost]
        inside = list(phrase.parts)
        for part in inside:
            inside += part.parts if part.cost and part.symbol != phrase.symbol else ()
        options = [deriver.shortest[phrase.symbol], *(part for part in inside if part.symbol == phrase.symbol)]
        yield from (deriver.put(each, home) for each in options if each.cost < phrase.cost)
    for phrase, _ in places[1:]:
        if (whole := deriver.sentence(phrase)).cost < sentence.cost:
            yield whole


def with_spellings(deriver: Deriver, sentence: Phrase, page: Written) -> Phrase:
    """Each token keeps the text that it has on a page, until it is replaced by the shortest."""
    words = (page.text[start:end] for start, end in page.places)
    done: list[Phrase] = []
    pending = [(sentence, False)]
    while pending:
        phrase, is_ready = pending.pop()
        if is_ready:
            done[-len(phrase.parts) :] = [deriver.joined(phrase.production, done[-len(phrase.parts) :])]
        elif phrase.production == LEAF:
            word = next(words)
            done.append(replace(phrase, text=word, cost=max(phrase.cost, TOKEN_COST) + len(word)))
        elif phrase.cost:
            pending += [(phrase, True), *((part, False) for part in phrase.parts[::-1])]
        else:
            done.append(phrase)
    return done[0]
