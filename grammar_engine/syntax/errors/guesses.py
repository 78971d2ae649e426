"""Says when a syntax error may be our own, as a flex action near it could not be followed."""

from dataclasses import replace
from typing import Final

from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.errors.runs import MAX_DEPTH, Run, tokens_up_to
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.problems import SyntaxProblem

_TOKENS_BEFORE: Final = 3


def with_guess(parser: Parser, run: Run, problem: SyntaxProblem) -> SyntaxProblem:
    reader = parser.token_reader
    if reader is None or not reader.may_guess() or run.depth >= MAX_DEPTH:
        return problem
    for _, position in reversed(tokens_up_to(parser.tree, run, _TOKENS_BEFORE)):
        mode = parser.mode_after(path_to_token(parser.tree, position - 1)[0]) if position else 0
        if guess := reader.guess_at(position, mode):
            return replace(
                problem, message=f"{problem.message}; this may be false, as the action of {guess} was guessed"
            )
    return problem
