"""Which of the author's alternatives a text uses, and which no text can.

An alternative is known by the span of its body, which every production that is made from it keeps. So the instances of
a template count as one, and results for different start rules can be joined.
"""

from dataclasses import dataclass, replace
from functools import cached_property

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END, FlatGrammar, Production
from grammar_engine.grammar.graphs import reachable
from grammar_engine.grammar.lowering import without_useless
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.sets import productive_symbols, vanishing_productions
from grammar_engine.loading import Engine, cached_blueprint_of
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.tree import EMPTY, ERROR, NO_NODE, SEQUENCE, Tree
from grammar_engine.tables.lr.plan import LRPlan


@dataclass(frozen=True, slots=True)
class WrittenAlternative:
    """One of the choices at the top of a rule."""

    rule: str
    span: Span
    text: str
    """On one line; empty for an empty alternative."""


def written_alternatives(grammar: Grammar) -> dict[Span, WrittenAlternative]:
    """In the order of their files."""
    found: dict[Span, WrittenAlternative] = {}
    for rule in grammar.rules.values():
        for body in (each.body for each in rule.alternatives if rule.stands_for is None):
            text = grammar.text_at(body.span) if body.items else ""
            found.setdefault(body.span, WrittenAlternative(rule.name.partition("{")[0], body.span, text))
    return dict(sorted(found.items(), key=lambda entry: entry[0]))


class Alternatives:
    """Those of one grammar, as its parser runs them from its start rule. Raises GrammarError if it has no parser."""

    def __init__(self, analysis: Analysis, engine: Engine | None = None) -> None:
        self._analysis = analysis
        self.blueprint = cached_blueprint_of(analysis, engine)
        self.written = written_alternatives(analysis.grammar)

    def used_by(self, text: str) -> set[Span] | None:
        """None if the text has a syntax error."""
        document = self.language.open(text)
        tree = document.parser.tree
        return None if tree.has(tree.root, ERROR) else self.used_in(document)

    def used_in(self, document: Document) -> set[Span]:
        """It must be a valid text of `language`."""
        tree, flat = document.parser.tree, self.language.grammar
        return self._sources(flat, [flat.productions[number] for number in _productions_in(tree, flat)])

    @cached_property
    def dead(self) -> dict[Span, str]:
        """Those that no text can use, each with the reason, which follows "it" in a sentence."""
        flat, plan, written = self.blueprint.grammar, self.blueprint.tables, self._analysis.as_written
        productive, has_text = productive_symbols(written), self._has_text(flat)
        finishing = [each for each in written.productions if all(productive[symbol] for symbol in each.rhs)]
        spelt = {number for number, each in enumerate(flat.productions) if all(has_text[symbol] for symbol in each.rhs)}
        winning = spelt & _reduced(flat, plan) if isinstance(plan, LRPlan) else spelt
        endless = self._sources(written, written.productions) - self._sources(written, finishing)
        stages = {
            "never ends": self.written.keys() - endless,
            "cannot be reached from the start rule": self._reached(written),
            "repeats an earlier alternative": self._sources(flat, flat.productions),
            "needs a token that no text gives": self._still_used(flat, spelt),
            "loses every conflict that it is in": self._still_used(flat, winning),
        }
        dead: dict[Span, str] = {}
        for span in self.written:
            if reason := next((reason for reason, left in stages.items() if span not in left), None):
                dead[span] = reason
        return dead

    @cached_property
    def language(self) -> Language:
        """With the same tables. The parser makes no node for some hidden rules, so here none is hidden."""
        flat = self.blueprint.grammar
        shown = replace(flat, nonterminals=[replace(each, display="shown") for each in flat.nonterminals])
        return Language(replace(self.blueprint, grammar=shown, may_mean_earley=False))

    def _sources(self, flat: FlatGrammar, productions: list[Production]) -> set[Span]:
        own = (each for each in productions if not flat.shown_rule(each).is_helper)
        return {each.span for each in own if each.span in self.written}

    def _reached(self, written: FlatGrammar) -> set[Span]:
        useful = without_useless(written).productions
        rules = {each.lhs for each in useful}
        names = {written.name(symbol) for symbol in rules if not written.is_helper(symbol)}
        return {each.body.span for name in names for each in self._analysis.grammar.rules[name].alternatives}

    def _still_used(self, flat: FlatGrammar, kept: set[int]) -> set[Span]:
        productions = [each for number, each in enumerate(flat.productions) if number in kept or not number]
        return self._sources(flat, without_useless(replace(flat, productions=productions)).productions)

    def _has_text(self, flat: FlatGrammar) -> list[bool]:
        """For each symbol. Code that we cannot see may give any token but Yacc's `error`."""
        lexer, indent = self._analysis.grammar.lexer, self._analysis.grammar.settings.indent
        made = {indent.indent, indent.dedent} if indent else set()
        if lexer:
            made.update(result for rule in lexer.rules for result in rule.results)
            made.update((*(lexer.actions.tokens if lexer.actions else ()), lexer.last_token or ""))
        has_text = [True] * flat.symbol_count
        for symbol, terminal in enumerate(flat.terminals):
            is_spelt = terminal.pattern is not None and not (lexer and lexer.is_antlr)
            has_text[symbol] = symbol == END or terminal.name in made or (is_spelt and not terminal.ignored)
        return has_text


def _reduced(flat: FlatGrammar, plan: LRPlan) -> set[int]:
    """The productions that win a cell, in a state that settling conflicts has left a way to."""
    moves = [
        [target for symbol, target in row.items() if not flat.is_terminal(symbol) or shifts >> symbol & 1]
        for row, shifts in zip(plan.transitions, plan.shifts, strict=True)
    ]
    rows = zip(plan.reductions, reachable(moves, [0]), strict=True)
    return {number for row, is_reached in rows if is_reached for number, terminals in row.items() if terminals}


def _productions_in(tree: Tree, flat: FlatGrammar) -> set[int]:
    numbers: set[int] = set()
    vanished: list[int] = []
    pending = [tree.first_child(tree.root)]
    while pending:
        node = pending.pop()
        if node == NO_NODE:
            continue
        pending.append(tree.thread(node))
        if tree.kind(node) == EMPTY:
            vanished.append(tree.symbol(node))
        elif not tree.is_leaf(node):
            pending.append(tree.first_child(node))
            if tree.kind(node) != SEQUENCE:
                numbers.add(tree.production(node))
    vanishing, seen = vanishing_productions(flat), {flat.productions[0].lhs}
    while vanished:
        if (symbol := vanished.pop()) not in seen:
            seen.add(symbol)
            numbers.add(vanishing[symbol])
            vanished += flat.productions[vanishing[symbol]].rhs
    return numbers
