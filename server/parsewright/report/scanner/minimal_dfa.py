"""The scanner's own DFA, built in full and then made minimal."""

from dataclasses import dataclass

from grammar_engine.lexer.dfa import DEAD, MATCHED, NO_RULE, Candidates, Dfa
from parsewright.report.numbering import Numbering
from parsewright.report.scanner.alphabet import Alphabet

MAX_EXPLORED = 600


@dataclass(frozen=True, slots=True)
class DfaState:
    token: str | None
    moves: dict[int, set[int]]
    """The characters that lead to each target."""


def minimal_dfa(dfa: Dfa, candidates: Candidates, alphabet: Alphabet, tokens: list[str]) -> list[DfaState] | None:
    """The tokens are those of the rules. The start comes first, and there is no dead state. None if it is too large."""
    by_class: dict[bytes, list[int]] = {}
    for code in alphabet.codes:
        by_class.setdefault(dfa.program.character_class(code), []).append(code)
        if len(by_class) > MAX_EXPLORED:
            return None
    classes = list(by_class.values())
    order = [DEAD, dfa.start(candidates)]
    numbers = {state: index for index, state in enumerate(order)}
    rows: list[list[int]] = []
    accepted: list[str | None] = []
    for state in order:
        if len(order) > MAX_EXPLORED:
            return None
        targets = [DEAD if state == DEAD else dfa.move(state, codes[0]) for codes in classes]
        for target in targets:
            if target not in numbers:
                numbers[target] = len(order)
                order.append(target)
        rows.append([numbers[target] for target in targets])
        rank = NO_RULE if state == DEAD else dfa.moves[state + MATCHED]
        accepted.append(None if rank < 0 else tokens[rank])
    blocks = _equivalent(rows, accepted)
    kept: dict[int, int] = {blocks[1]: 1}
    for state, block in enumerate(blocks):
        if block != blocks[0]:
            kept.setdefault(block, state)
    new_numbers = {block: index for index, block in enumerate(kept)}
    states = [DfaState(accepted[state], {}) for state in kept.values()]
    for new, state in zip(states, kept.values(), strict=True):
        for codes, target in zip(classes, rows[state], strict=True):
            if blocks[target] != blocks[0]:
                new.moves.setdefault(new_numbers[blocks[target]], set()).update(codes)
    return states


def _equivalent(rows: list[list[int]], accepted: list[str | None]) -> list[int]:
    """Moore's refinement. States get the same number if no text tells them apart."""
    tokens: Numbering[str | None] = Numbering()
    blocks = [tokens[token] for token in accepted]
    while True:
        kinds: Numbering[tuple[int, ...]] = Numbering()
        finer = [kinds[(block, *map(blocks.__getitem__, row))] for block, row in zip(blocks, rows, strict=True)]
        if finer == blocks:
            return blocks
        blocks = finer
