"""What the statement at the cursor still needs, less what the text after the cursor already has."""

from grammar_engine.grammar.flat import END
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.errors.blocks import indentation
from grammar_engine.syntax.language import Document

_MAX_LINES = 200
_MAX_OFFERED = 8
_TRIAL_TOKENS = 300


def rest_of_statement(document: Document, position: int) -> tuple[list[int], int]:
    """For a cursor after the token that ends at a position. Also gives where the statement starts."""
    parser, text = document.parser, document.source
    path = parser.path_before(position)
    here = parser.context_after(path)
    steps = parser.contexts.steps_to_the_end(here)
    start, own = position, 0
    # The statement starts on the nearest line before which less is left open.
    for line in range(text.line_of(position), max(-1, text.line_of(position) - _MAX_LINES), -1):
        start = text.line_start(line) + len(indentation(text, text.line_start(line)))
        if start < position:
            before = parser.path_before(path_to_token(parser.tree, start)[1])
            outer = parser.contexts.still_needed(parser.context_after(before))
            own = _not_shared([symbols[-1] for symbols, _ in steps], outer)
            if own or not steps:
                break
    if not own:
        return [], start
    contexts = [here, *(context for _, context in steps[: min(own, _MAX_OFFERED)])]
    trials = [parser.recovery.trial(context, position, parser.mode_after(path), _TRIAL_TOKENS) for context in contexts]
    best = max(count for count, _ in trials)
    counts = [count for count, trial in enumerate(trials) if trial[0] == best]
    count = counts[0] if _continues_below(document, position, start, steps[own - 1][0][-1]) else counts[-1]
    symbols = [symbol for step, _ in steps[:count] for symbol in step]
    return symbols[len(steps[0][0]) - 1 :], start


def _not_shared(needed: list[int], outer: list[int]) -> int:
    shared = 0
    while shared < min(len(needed), len(outer)) and needed[~shared] == outer[~shared]:
        shared += 1
    return len(needed) - shared


def _continues_below(document: Document, position: int, start: int, closer: int) -> bool:
    """Whether the next token seems to belong to the statement: it is on its line, indented deeper, or its closer."""
    text, tree = document.source, document.parser.tree
    if position >= text.length:
        return False
    token = path_to_token(tree, position)[0][-1]
    following = position + tree.padding(token)
    deeper = len(indentation(text, following)) - len(indentation(text, start))
    is_on_line = text.line_of(following) == text.line_of(position)
    return tree.symbol(token) != END and (is_on_line or deeper > 0 or (deeper == 0 and tree.symbol(token) == closer))
