"""What highlighting, folding and names have in common for all documents of a language."""

from collections.abc import Iterator

from grammar_engine.editing.folding import foldable_productions
from grammar_engine.editing.names.rules import NameRules
from grammar_engine.editing.styles import Stylist
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import components
from grammar_engine.grammar.naming import Naming
from grammar_engine.syntax.tree import LINK, STEP


class Conventions:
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
