"""Runs a grammar on the LL(1) parser through its cover, and gives back the original grammar's trees."""

from dataclasses import replace

from grammar_engine.analysis import Analysis
from grammar_engine.analysis.general import bottom_up_features
from grammar_engine.grammar.diagnostics import GrammarError, errors_among
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.lexicon import build_lexicon
from grammar_engine.loading import NoParserError, blueprint_of
from grammar_engine.syntax.language import Blueprint, Document, Language
from grammar_engine.syntax.tree import ERROR
from grammar_engine.syntax.view import Node, Viewer, dump, root_of, view
from grammar_engine.tables.ll.reuse import find_reuse_points
from grammar_engine.tables.ll.table import build_ll_table, ll_conflicts
from grammar_engine.transform.cover import build_cover
from grammar_engine.transform.draft import Body, Draft


class CoveredLanguage:
    def __init__(
        self, language: Language, original: FlatGrammar | None = None, bodies: list[Body] | None = None
    ) -> None:
        """Without an original, the language's grammar needed no cover."""
        self.language = language
        self._original = original
        self._bodies = bodies or []
        cover = language.grammar
        self._all_shown = replace(cover, nonterminals=[replace(each, display="shown") for each in cover.nonterminals])

    def dump(self, document: Document) -> str:
        return dump(self.view(document), document.source)

    def view(self, document: Document) -> Node:
        """A repair has no meaning in the original grammar, so a text with errors shows the cover's own tree."""
        tree = document.parser.tree
        if self._original is None or tree.has(tree.root, ERROR):
            return view(tree, document.language.grammar)
        nodes = Viewer(tree, self._all_shown).inside(tree.root, 0)
        return root_of(self._original, self._replayed(nodes, Viewer(tree, self._original)), document.source.length)

    def _replayed(self, nodes: list[Node], builder: Viewer) -> list[Node]:
        """Read from left to right, tokens and marks are the shifts and reductions of an LR parser."""
        productions = builder.grammar.productions
        starts: list[int] = []
        comments: list[Node] = []
        pending: list[Node | int] = list(reversed(nodes))
        while pending:
            step = pending.pop()
            if isinstance(step, int):
                bottom = len(starts) - len(productions[step].rhs)
                starts[bottom:] = [starts[bottom] if bottom < len(starts) else len(builder.done)]
                builder.reduce(step, starts[-1])
            elif step.kind == "comment":
                comments.append(step)
            elif step.kind == "token":
                starts.append(len(builder.done))
                builder.done.extend([*comments, step])
                builder.offset, comments = step.end, []
            else:
                pending += reversed(_with_marks(step.children, self._bodies[step.number]))
        return builder.done + comments


def _with_marks(children: list[Node], body: Body) -> list[Node | int]:
    steps: list[Node | int] = []
    rest = iter(children)
    for part in body:
        if part < 0:
            steps.append(~part)
            continue
        for child in rest:
            steps.append(child)
            if child.kind != "comment":
                break
    return [*steps, *rest]


def covered_language(analysis: Analysis) -> CoveredLanguage:
    """Raises GrammarError if the grammar has errors or no LL(1) cover."""
    try:
        return CoveredLanguage(Language(blueprint_of(analysis, "ll")))
    except NoParserError:
        _check_scanner(analysis)
    try:
        return language_of_cover(analysis, build_cover(analysis, 1))
    except GrammarError as problem:
        raise NoParserError(f"{analysis.grammar.path}: no LL(1) cover: {problem}") from None


def language_of_cover(analysis: Analysis, draft: Draft) -> CoveredLanguage:
    """Raises GrammarError unless the cover is LL(1)."""
    assert not errors_among(analysis.mistakes)
    _check_scanner(analysis)
    grammar = analysis.grammar
    flat, bodies = draft.flattened()
    sets = SymbolSets(flat)
    if ll_conflicts(flat, sets):
        raise NoParserError(f"{grammar.path}: the LL(1) parser cannot run a cover that needs more lookahead")
    table = build_ll_table(flat, sets)
    tables = (table, find_reuse_points(flat, table))
    language = Language(Blueprint(flat, build_lexicon(grammar, flat), tables, None, grammar.sources))
    return CoveredLanguage(language, draft.source, bodies)


def _check_scanner(analysis: Analysis) -> None:
    grammar, flat = analysis.grammar, analysis.top_down.grammar
    if features := bottom_up_features(analysis):
        raise NoParserError(f"{grammar.path}: only the LR parser runs a grammar with {features[0]}")
    used = {symbol for production in flat.productions for symbol in production.rhs}
    for symbol in sorted(used) if grammar.notation.is_general else ():
        if flat.is_terminal(symbol) and flat.terminals[symbol].pattern is None:
            raise NoParserError(f"{grammar.path}: the grammar does not say what text is {quoted(flat.name(symbol))}")
