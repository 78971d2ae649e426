"""Sentences that try out the scanner's rules that have changed."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, product
from random import Random

from grammar_engine.comparison.changes import Side
from grammar_engine.comparison.proposals import Proposal, above, in_turn
from grammar_engine.comparison.shapes import standing_alone
from grammar_engine.generation.phrases import TOKEN_COST, Phrase
from grammar_engine.generation.vocabulary import START, State
from grammar_engine.generation.writing import Written
from grammar_engine.grammar.flat import END
from grammar_engine.grammar.patterns import PatternError
from grammar_engine.lexer.dfa import EVERY_TERMINAL
from grammar_engine.lexer.lexicon import Lexicon
from grammar_engine.lexer.overlaps import Explorer

_SAMPLES = 40
_MAX_STATES = 400
_MAX_PER_KIND = 4
_MAX_COUNTERPARTS = 3
_MAX_HOSTS = 6
_MAX_GAPS = 3


def with_changed_words(side: Side, other: Side, rank: int) -> Iterator[Proposal]:
    """Each word is put into sentences of both grammars, as whatever token it is there."""
    words = _distinct(each for word in _words(side, other, rank) for each in _in_context(side, rank, word))
    streams = (_sentences(host, word, _states(side, rank, host)) for word in words for host in (side, other))
    return (proposal._replace(rule=(side, rank)) for proposal in in_turn(streams))


def _distinct(words: Iterator[str]) -> Iterator[str]:
    seen = {""}
    for word in words:
        if word not in seen:
            seen.add(word)
            yield word


def _words(side: Side, other: Side, rank: int) -> Iterator[str]:
    sampler, rule, chance = side.vocabulary.sampler, side.lexicon.rules[rank], Random(0)
    yield (plain := sampler.sample(rank))
    yield plain.swapcase()
    if rule.pattern.is_literal:
        return
    for counterpart in _counterparts(side, other, rank):
        yield from _telling_words((side, rank), (other, counterpart))
    yield from sorted((sampler.sample(rank, chance) for _ in range(_SAMPLES)), key=len)
    # A rule that has grown, or moved up, may take the texts of others.
    for rival in range(len(side.lexicon.rules)):
        word = sampler.sample(rival)
        mine, theirs = (each.vocabulary.read(word, 0, START, EVERY_TERMINAL) for each in (side, other))
        if mine.terminal == rule.terminal and side.keys[mine.terminal] != other.keys.get(theirs.terminal):
            yield word


def _counterparts(side: Side, other: Side, rank: int) -> list[int]:
    rule, rules = side.lexicon.rules[rank], other.lexicon.rules
    same = [each for each in other.changed_ranks if other.keys[rules[each].terminal] == side.keys[rule.terminal]]
    alike = [each for each in other.changed_ranks if rules[each].ignored == rule.ignored]
    alike.sort(key=lambda each: rules[each].pattern.is_literal)
    return (same or alike)[:_MAX_COUNTERPARTS]


def _telling_words(*rules: tuple[Side, int]) -> list[str]:
    """The shortest that the first rule matches and the second does not, from a DFA for the two."""
    alone = [standing_alone(side.lexicon.rules[rank].pattern, side.lexicon.parts, side.label) for side, rank in rules]
    both = tuple(
        replace(side.lexicon.rules[rank], pattern=each[0]) for (side, rank), each in zip(rules, alone, strict=True)
    )
    try:
        explorer = Explorer(Lexicon(both, False, is_longest_match=True, parts=alone[0][1] | alone[1][1]))
    except PatternError:  # Together they are too large.
        return []
    states = islice(explorer.states(explorer.among([0, 1])), _MAX_STATES)
    return list(islice((text for state, text in states if explorer.dfa.matching(state) == [0]), _MAX_PER_KIND))


def _in_context(side: Side, rank: int, word: str) -> Iterator[str]:
    """A rule for the inside of a string or a comment needs those that open and close it."""
    yield word
    lexer, sampler = side.lexicon.lexer, side.vocabulary.sampler
    if lexer is None or 0 in lexer.rules[rank].conditions:
        return
    ways = (each for each in side.vocabulary.lead_ins(START[0]) if each[1][-1] in lexer.rules[rank].conditions)
    for route, conditions in islice(ways, 1):
        opener = "".join(map(sampler.sample, route))
        closers = [at for at, rule in enumerate(lexer.rules) if rule.switches and conditions[-1] in rule.conditions]
        yield from (opener + word + closer for closer in ["", *map(sampler.sample, closers[:_MAX_COUNTERPARTS])])


def _states(side: Side, rank: int, host: Side) -> list[State]:
    conditions = side.lexicon.lexer.rules[rank].conditions if side.lexicon.lexer and host.lexicon.lexer else ()
    return [START, *(((0, each), ()) for each in sorted(conditions)[:_MAX_COUNTERPARTS] if each)]


def _sentences(side: Side, word: str, states: list[State]) -> Iterator[Proposal]:
    vocabulary, deriver = side.vocabulary, side.deriver
    wanted = [EVERY_TERMINAL]
    if side.lexicon.is_contextual:
        wanted += [each for each in vocabulary.ranks if (side.grammar.literal(each) or word).lower() == word.lower()]
    tokens = [vocabulary.read(word, 0, state, terminal) for state in states for terminal in wanted]
    whole = dict.fromkeys(token.terminal for token in tokens if token.end == len(word) and token.terminal > END)
    leaves = [Phrase(terminal, TOKEN_COST + len(word) + 20, text=word) for terminal in whole]
    streams = [(Proposal(side, deriver.sentence(each)) for each in above(deriver, leaf)) for leaf in leaves]
    first = tokens[0]
    if not whole and first.terminal > END and first.end < len(word):
        return _run_together(side, word, first.terminal)
    return in_turn([*streams, _between_tokens(side, word) if first.terminal == END else ()])


def _run_together(side: Side, word: str, first: int) -> Iterator[Proposal]:
    """Where the other grammar has one token, this one has several."""
    chance, users = Random(0), side.deriver.users[first]
    for _ in range(_SAMPLES if users else 0):
        sentence = side.generator.random_sentence(chance.choice(users)[0], chance, 4)
        page = side.generator.write(sentence, None, True)
        yield Proposal(side, sentence, is_tight=True, page=page if page and word in page.text else None)


def _between_tokens(side: Side, word: str) -> Iterator[Proposal]:
    deriver = side.deriver
    sentences = (deriver.sentence(deriver.phrase(number)) for number in deriver.productions)
    for sentence in islice((each for each in sentences if each.cost), _MAX_HOSTS):
        if page := side.generator.write(sentence):
            for at, filler in product(
                chain([len(page.text)], (start for start, _ in page.places[:_MAX_GAPS])), (word, word + "\n")
            ):
                places = [
                    (start, end) if start < at else (start + len(filler), end + len(filler))
                    for start, end in page.places
                ]
                yield Proposal(side, sentence, page=Written(page.text[:at] + filler + page.text[at:], places))
