"""Top-down parsing with full backup: alternatives are tried in order, and a mismatch undoes the latest."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_engine.course.notation import production_text, symbol_texts
from grammar_engine.course.traces import SHOWN_STACK, Input, Step
from grammar_engine.grammar.diagnostics import GrammarError, LimitError
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.syntax.language import Document
from grammar_engine.tables.ll.table import left_recursive_productions

MAX_STEPS = 10_000


class _Stack(NamedTuple):
    """Linked, so that remembering one costs nothing."""

    top: int
    below: "_Stack | None"


class _Expansion(NamedTuple):
    stack: _Stack
    place: int
    """Of the next token."""
    alternative: int


def check_can_backtrack(grammar: FlatGrammar) -> None:
    """Raises GrammarError."""
    if recursive := sorted(left_recursive_productions(grammar, SymbolSets(grammar))):
        rules = listed([quoted(rule) for rule in dict.fromkeys(map(grammar.rule_of, recursive))], "and")
        remedy = "remove it first, with `parsewright transform GRAMMAR --to no-left-recursion`"
        raise GrammarError(f"backtracking would never end, because of the left recursion in {rules}; {remedy}")


def backtrack_trace(document: Document, grammar: FlatGrammar) -> Iterator[Step]:
    """The grammar must pass `check_can_backtrack`. Raises LimitError after MAX_STEPS steps."""
    for count, step in enumerate(_steps(document, grammar)):
        if count == MAX_STEPS:
            advice = "try a shorter text, or a method that predicts, such as `ll`"
            raise LimitError(f"backtracking passes the limit of {MAX_STEPS:,} steps; {advice}")
        yield step


def _steps(document: Document, grammar: FlatGrammar) -> Iterator[Step]:
    names = symbol_texts(grammar)
    tokens = Input(document, grammar, names)
    stack, alternative, expansions = _Stack(grammar.start, _Stack(END, None)), 0, list[_Expansion]()

    def step(action: str) -> Step:
        shown: list[str] = []
        rest: _Stack | None = stack
        while rest and len(shown) <= SHOWN_STACK:
            shown, rest = [names[rest.top], *shown], rest.below
        return tokens.step(shown, action)

    while True:
        options = grammar.alternatives[stack.top]
        if stack.top == tokens.next:
            yield step(f"match {names[stack.top]}" if stack.below else "accept")
            if stack.below is None:
                return
            tokens.advance()
            stack = stack.below
        elif alternative < len(options):
            yield step(f"expand {production_text(grammar, names, options[alternative])}")
            expansions.append(_Expansion(stack, tokens.index, alternative))
            assert stack.below
            stack, alternative = stack.below, 0
            for symbol in reversed(grammar.productions[options[expansions[-1].alternative]].rhs):
                stack = _Stack(symbol, stack)
        else:
            name = names[stack.top]
            reason = f"{name} does not match" if grammar.is_terminal(stack.top) else f"{name} has no alternative left"
            if not expansions:
                yield step(f"error: {reason}")
                return
            undone = expansions.pop()
            number = grammar.alternatives[undone.stack.top][undone.alternative]
            yield step(f"{reason}: back up, undo {production_text(grammar, names, number)}")
            stack, tokens.index, alternative = undone.stack, undone.place, undone.alternative + 1
