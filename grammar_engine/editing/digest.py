"""The highlights, folds and names in one piece of a tree."""

from collections.abc import Iterator
from dataclasses import dataclass

from grammar_engine.editing.answers import Fold
from grammar_engine.editing.folding import LINE_BREAK, foldable_productions
from grammar_engine.editing.mentions import NameRules
from grammar_engine.editing.scopes import Mention, Part
from grammar_engine.editing.styles import Run, Stylist
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import components
from grammar_engine.grammar.naming import Naming
from grammar_engine.syntax.tree import LINK, STEP
from grammar_engine.syntax.view import Node


@dataclass(slots=True)
class Digest:
    """Its offsets count from the start of the piece, so it holds wherever the piece moves."""

    run: Run
    folds: list[Fold]
    names: Part


class Conventions:
    """What is the same for all documents of a language."""

    def __init__(self, grammar: FlatGrammar, naming: Naming | None) -> None:
        self.names = NameRules(naming or Naming((), ()), grammar)
        self.stylist = Stylist(grammar)
        self.foldable = foldable_productions(grammar)
        self.whole_lists = {
            (kind, symbol) for kind, side in ((LINK, 0), (STEP, -1)) for symbol in self._nesting(grammar, side)
        }

    def _nesting(self, grammar: FlatGrammar, side: int) -> Iterator[int]:
        """The symbols of the lists, recursive at one side, in which a round can be a fold or matter to names."""
        edges: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        telling = set()
        for number, production in enumerate(grammar.productions):
            edges[production.lhs] += production.rhs[side:][:1]
            rule = grammar.nonterminal(production.lhs if production.shown_as is None else production.shown_as)
            is_shown = production.alias is not None or rule.display != "hidden"
            is_round = production.rhs or production.is_prefix
            if (
                is_shown
                and is_round
                and (number in self.foldable or (production.alias or rule.name) in self.names.rules)
            ):
                telling.add(number)
        for members in map(set, components(edges)):
            productions = (
                grammar.productions[each]
                for symbol in members
                for each in grammar.alternatives[symbol]
                if each in telling
            )
            if any(each.is_prefix or each.rhs[side] in members for each in productions):
                yield from members


def in_preorder(nodes: list[Node]) -> Iterator[Node]:
    pending = nodes[::-1]
    while pending:
        node = pending.pop()
        yield node
        pending += node.children[::-1]


def run_of(leaves: list[Node], start: int, end: int, text: str, names: dict[int, Mention], stylist: Stylist) -> Run:
    run = Run(end - start)
    for leaf in leaves:
        stylist.add(run, start, leaf, text, names.get(leaf.start))
    return run


def folds_in(nodes: list[Node], text: str, foldable: set[int]) -> list[Fold]:
    """Of nodes in preorder. Comments on lines that follow each other make one fold."""
    found: list[Fold] = []
    previous: Node | None = None
    for node in nodes:
        if node.kind == "comment":
            gap = text[previous.end : node.start] if previous and previous.kind == "comment" else "\n\n"
            is_next_line = max(gap.count("\n"), gap.count("\r")) <= 1 and found[-1].is_comment
            found.append(Fold(found.pop().start if is_next_line else node.start, node.end, True))
        elif node.kind == "rule" and node.number in foldable:
            found.append(Fold(node.start, node.end))
        previous = node
    return [fold for fold in found if LINE_BREAK.search(text, fold.start, fold.end)]
