"""The places in the two grammars that are responsible for a difference."""

from dataclasses import dataclass

from grammar_engine.comparison.changes import Side
from grammar_engine.comparison.proposals import Proposal
from grammar_engine.comparison.verdicts import Disagreement, Group
from grammar_engine.generation.phrases import LEAF, Phrase
from grammar_engine.generation.vocabulary import START
from grammar_engine.generation.writing import Written
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.lexer.dfa import EVERY_TERMINAL


@dataclass(frozen=True, slots=True)
class Cause:
    grammar: str
    """`old` or `new`."""
    name: str
    """Of a rule or a terminal."""
    span: Span


def causes_of(old: Side, new: Side, proposal: Proposal, page: Written, found: Disagreement) -> tuple[Cause, ...]:
    """The old grammar's come first."""
    if found.groups:
        return _of_group(old, found.groups[0]), _of_group(new, found.groups[1])
    side, other = (old, new) if proposal.side is old else (new, old)
    index = next((at for at, (_, end) in enumerate(page.places) if end > found.offset), len(page.places))
    tokens = list(proposal.sentence.tokens())
    near = [at for at in (index, index - 1) if 0 <= at < len(tokens)]
    causes = next(
        filter(None, (_of_word(side, other, tokens[at], page.text[slice(*page.places[at])]) for at in near)), []
    )
    if not causes and proposal.page and proposal.rule:
        causes = _of_ranks(*proposal.rule, old if proposal.rule[0] is new else new)
    if not causes and not (old.changed or new.changed):
        causes = _of_scanners(side, other, tokens, index)
    causes = causes or _of_rules(side, other, proposal.sentence, index)
    return tuple(sorted(causes, key=lambda cause: cause.grammar == new.label))


def _of_group(side: Side, group: Group) -> Cause:
    flat = side.generator.language.grammar
    if group.is_token:
        return Cause(side.label, flat.name(group.number), flat.terminals[group.number].span)
    return Cause(side.label, flat.rule_of(group.number), flat.productions[group.number].span)


def _of_word(side: Side, other: Side, token: Phrase, word: str) -> list[Cause]:
    """If the other scanner does not read it as the same token, and a rule that reads it has changed."""
    twin = next((each for each in other.vocabulary.ranks if other.keys[each] == side.keys[token.symbol]), None)
    reads = [other.vocabulary.read(word, 0, START, each) for each in (EVERY_TERMINAL, *([twin] if twin else []))]
    changed = set(other.changed_ranks)
    thieves = [each for each in other.vocabulary.ranks.get(reads[0].terminal, ()) if each in changed]
    if twin and thieves and reads[0].terminal != twin:
        return [Cause(other.label, *other.source_of(thieves[0]))]
    own = [each for each in side.vocabulary.ranks.get(token.symbol, ()) if each in side.changed_ranks]
    is_read = reads[-1].end == len(word) and reads[-1].terminal == twin
    return _of_ranks(side, own[0], other) if own and twin and not is_read else []


def _of_ranks(side: Side, rank: int, other: Side) -> list[Cause]:
    key, rules = side.keys[side.lexicon.rules[rank].terminal], other.lexicon.rules
    twins = [each for each in other.changed_ranks if other.keys[rules[each].terminal] == key]
    return [
        Cause(side.label, *side.source_of(rank)),
        *(Cause(other.label, *other.source_of(each)) for each in twins[:1]),
    ]


def _of_scanners(side: Side, other: Side, tokens: list[Phrase], index: int) -> list[Cause]:
    """Where no alternative has changed: the changed token that is nearest to the one at which a parser stopped."""
    farthest_first = sorted(range(len(tokens)), key=lambda at: -abs(at - index))
    distances = {side.keys[tokens[at].symbol]: abs(at - index) for at in farthest_first}
    for host, guest in ((side, other), (other, side)):
        rules = host.lexicon.rules
        ranks = sorted(
            host.changed_ranks, key=lambda each: distances.get(host.keys[rules[each].terminal], len(tokens) + 1)
        )
        if ranks:
            return _of_ranks(host, ranks[0], guest)
    return []


def _of_rules(side: Side, other: Side, sentence: Phrase, index: int) -> list[Cause]:
    """The changed alternative that is nearest to the token at which one parser stopped, and its counterpart."""
    grammar, changed, touched = side.grammar, set(side.changed), set(side.touched)
    ranked = [
        (
            number not in changed,
            number not in changed and number not in touched,
            max(0, first - index, index - last),
            first >= index,
            -depth,
            number,
        )
        for number, first, last, depth in _extents(sentence)
    ]
    number = min(ranked)[-1]
    production = grammar.productions[number]
    causes = [Cause(side.label, grammar.rule_of(number), production.span)]
    key = side.rule_key(production.lhs)
    twins = [each for each in other.changed if other.rule_key(other.grammar.productions[each].lhs) == key]
    words = {side.keys[symbol] for symbol in production.rhs}
    twins.sort(key=lambda each: -len(words & {other.keys[symbol] for symbol in other.grammar.productions[each].rhs}))
    # If nothing in this sentence has changed, something new in the other grammar gets in its way.
    twins += other.changed if number not in changed and number not in touched else []
    if twins:
        return [*causes, Cause(other.label, other.grammar.rule_of(twins[0]), other.grammar.productions[twins[0]].span)]
    rules = [(name, symbol) for name, symbol in other.rules.items() if other.keys[symbol] == key]
    return causes + [Cause(other.label, name, other.grammar.nonterminal(symbol).span) for name, symbol in rules]


def _extents(sentence: Phrase) -> list[tuple[int, int, int, int]]:
    """For each phrase: its production, the number of its first token and of the one after it, and its depth."""
    found, position, empty = [], 0, set[tuple[int, int]]()
    pending: list[tuple[Phrase, int, int | None]] = [(sentence, 0, None)]
    while pending:
        phrase, depth, first = pending.pop()
        if first is not None:
            found.append((phrase.production, first, position, depth))
        elif phrase.production == LEAF:
            position += 1
        elif phrase.cost or (phrase.production, position) not in empty:
            empty.add((phrase.production, position))
            pending.append((phrase, depth, position))
            pending += [
                (part, depth + 1, None)
                for part in phrase.parts[::-1]
                if phrase.cost or part.parts or part.production != LEAF
            ]
    return found
