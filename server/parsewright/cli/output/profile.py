"""The choices of an adaptive or a general parse that cost most, as a table."""

from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import counted
from grammar_engine.syntax.adaptive.parser import AdaptiveParser
from grammar_engine.syntax.adaptive.profile import ChoiceCost
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.general.parser import GeneralParser
from grammar_engine.syntax.language import Document
from parsewright.cli.output.layout import in_columns
from parsewright.cli.output.places import Places

_MAX_ROWS = 20
_WIDEST_CHOICE = 40


def profile_lines(document: Document, path: str, places: Places) -> Iterator[str]:
    costs = _costs(document)
    if not costs:
        yield "The next token made every choice."
        return
    grammar, tree = document.language.grammar, document.parser.tree
    places.add(document.language.sources)
    places.texts[path] = document.source
    rows: list[tuple[str, ...]] = [("Rule", "Choice", "In the grammar", "Times", "Tokens read", "Longest look", "At")]
    for symbol, cost in sorted(costs.items(), key=lambda each: -each[1].tokens)[:_MAX_ROWS]:
        rule, at = grammar.nonterminal(symbol), cost.longest_at
        choice = "its operators" if rule.has_rounds else rule.name if rule.is_helper else "its alternatives"
        choice = "what comes next" if document.language.is_general and not rule.is_helper else choice
        choice = choice if len(choice) <= _WIDEST_CHOICE else choice[: _WIDEST_CHOICE - 1] + "…"
        at += tree.padding(path_to_token(tree, at)[0][-1]) if at < document.source.length else 0
        written, met = places.of(rule.span), places.of(Span(path, at, at))
        figures = (f"{figure:,}" for figure in (cost.count, cost.tokens, cost.longest))
        rows.append((rule.rule, choice, f"{written.path}:{written.line}", *figures, f"{met.line}:{met.column}"))
    yield from in_columns(rows)
    count, tokens = sum(each.count for each in costs.values()), sum(each.tokens for each in costs.values())
    yield f"\n{counted(count, 'choice')} could not be made by the table alone, and read {counted(tokens, 'token')}."


def _costs(document: Document) -> dict[int, ChoiceCost]:
    """From a second parse, as counting would slow every first one."""
    parser = document.language.parser_for(document.source)
    if not isinstance(parser, AdaptiveParser | GeneralParser):
        return {}
    parser.costs = costs = dict[int, ChoiceCost]()
    while not parser.go_on(document.source.length + 1):
        pass
    return costs
