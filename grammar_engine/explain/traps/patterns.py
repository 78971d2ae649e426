"""Traps in one pattern: exponential time, a loop that runs past its closer, and a spelling that is never read."""

from collections.abc import Iterator
from itertools import islice

from grammar_engine.explain.traps.tokens import GAVE_UP, TokenTrials
from grammar_engine.grammar.diagnostics import Diagnostic, Related, warning
from grammar_engine.grammar.wording import counted, quoted

# So many rounds use up the backtracker's steps only if each round multiplies the ways to match.
_ROUNDS = 30
_MAX_LOOPS_TRIED = 30
_MAX_SLOW_PATTERNS = 5


def slow_patterns(tokens: TokenTrials) -> Iterator[Diagnostic]:
    found = (_slow_pattern(tokens, terminal) for terminal in tokens.samples)
    return islice(filter(None, found), _MAX_SLOW_PATTERNS)


def _slow_pattern(tokens: TokenTrials, terminal: int) -> Diagnostic | None:
    for before, piece in islice(dict.fromkeys(tokens.samples[terminal].loops()), _MAX_LOOPS_TRIED):
        for after in ("", "!"):
            if tokens.end_of_match(terminal, text := before + piece * _ROUNDS + after) == GAVE_UP:
                message = (
                    f"{tokens.name(terminal)} takes Lark exponential time on {quoted(text, 120)}, as its loop can "
                    f"divide a run of {quoted(piece)} in many ways; let each round match in one way only, "
                    "as `(a|b)*` does and `(a+|b)*` does not"
                )
                return warning(tokens.span(terminal), "token-slow", message)
    return None


def greedy_patterns(tokens: TokenTrials) -> Iterator[Diagnostic]:
    """A token between two signs, such as a string, that ends at its closer only if no other follows."""
    for terminal, texts in tokens.texts.items():
        for one in texts:
            if len(one) < 2 or any(char.isalnum() or char.isspace() for char in (one[0], one[-1])):
                continue
            text = f"{one} x {one}"
            stops = all(tokens.end_of_match(terminal, f"{one} x{rest}") == len(one) for rest in ("", " "))
            if stops and tokens.end_of_match(terminal, text) == len(text):
                message = (
                    f"{tokens.name(terminal)} runs on to the last closer that it can find, so all of {quoted(text)} "
                    "is one token; make its loop lazy, as in `.*?`, or leave the closer out of what it repeats"
                )
                yield warning(tokens.span(terminal), "token-greedy", message)
                break


def lost_spellings(tokens: TokenTrials, contexts: set[int] | None) -> Iterator[tuple[int, int, Diagnostic]]:
    """With the loser and the winner. With no contexts, each terminal is tried alone, as by the dynamic lexer."""
    for terminal, samples in tokens.samples.items():
        if tokens.flat.literal(terminal) is not None:
            continue
        own = [each for each in contexts or () if each >> terminal & 1]
        lost = [(text, *taken) for text in samples.spellings if (taken := _always_taken(tokens, terminal, text, own))]
        if not lost:
            continue
        text, winner, end = lost[0]
        taken_text = "it" if end == len(text) else quoted(text[:end])
        if winner == terminal:
            cause = f"an earlier alternative takes {taken_text} first; put the longer one before it"
        else:
            remedy = "remove it from one of them" if end == len(text) else "give it a terminal with a higher priority"
            cause = f"{tokens.name(winner)} takes {taken_text} first; {remedy}"
        others = f" (and so for {counted(len(lost) - 1, 'more spelling')})" if lost[1:] else ""
        message = f"{quoted(text)} can never be read as {tokens.name(terminal)}: {cause}{others}"
        related = [Related(tokens.span(winner), "this one wins")] if winner != terminal else []
        yield terminal, winner, warning(tokens.span(terminal), "token-shadowed", message, *related)


def _always_taken(tokens: TokenTrials, terminal: int, text: str, contexts: list[int]) -> tuple[int, int] | None:
    if 0 < (end := tokens.end_of_match(terminal, text)) < len(text):
        is_sure = not tokens.dfa.program.entries[tokens.ranks[terminal]].needs_backtracking
        return (terminal, end) if is_sure else None
    rivals = tokens.matching(text) if contexts else 0
    winners = [tokens.winner(text, context) for context in sorted({each & rivals for each in contexts})]
    for winner, _ in winners:
        if winner in (terminal, -1) or tokens.dfa.program.entries[tokens.ranks[winner]].needs_backtracking:
            return None  # What a pattern with conditions takes depends on the text around.
        if tokens.is_ignored(winner) and tokens.is_ignored(terminal):
            return None
    return winners[0] if winners else None
