"""The steps of the textbook's table-driven parsers, up to the first error."""

from collections.abc import Iterator
from typing import NamedTuple

from grammar_engine.course.notation import is_accepting, production_text, state_numbers, symbol_texts
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.sets import SymbolSets, vanishing_productions
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.tree import EMPTY, MISSING, NO_NODE, RULE, SKIPPED, STEP
from grammar_engine.syntax.view import view
from grammar_engine.tables.ll.table import build_ll_table
from grammar_engine.tables.lr.cells import SHIFT
from grammar_engine.tables.lr.table import LRTable

# More would make the output grow with the square of the input.
_SHOWN_INPUT = 16
SHOWN_STACK = 41
# A grammar with a cycle can reduce for ever.
_IDLE_STEPS_PER_ENTRY = 1000
_UNKNOWN = -1


class Step(NamedTuple):
    stack: str
    """With its top at the right."""
    input: str
    action: str


class Input:
    """The tokens that the real parser was given, as it may have chosen among them by context."""

    def __init__(self, document: Document, grammar: FlatGrammar, names: list[str]) -> None:
        numbers = {terminal.name: number for number, terminal in enumerate(grammar.terminals)}
        self._tokens: list[tuple[int, str]] = []
        self.index = 0
        pending = [view(document.parser.tree, document.language.grammar)]
        while pending:
            node = pending.pop()
            pending += node.children[::-1]
            if node.kind in ("token", "skipped"):
                symbol = numbers[node.name] if node.number > END else _UNKNOWN
                text = (
                    names[symbol] if symbol > END else document.source.slice(node.start, min(node.end, node.start + 20))
                )
                self._tokens.append((symbol, text))
        self._tokens.append((END, names[END]))

    @property
    def next(self) -> int:
        return self._tokens[self.index][0]

    def advance(self) -> None:
        self.index += self.next != END

    def step(self, stack: list[str], action: str) -> Step:
        rest = [text for _, text in self._tokens[self.index : self.index + _SHOWN_INPUT]]
        below = "… " if len(stack) > SHOWN_STACK else ""
        beyond = " …" if self.index + _SHOWN_INPUT < len(self._tokens) else ""
        return Step(below + " ".join(stack[-SHOWN_STACK:]), " ".join(rest) + beyond, action)


def ll_trace(document: Document) -> Iterator[Step]:
    """Of a document whose engine is `ll`. A conflict is settled as there, by the production that takes the token."""
    grammar = document.language.grammar
    sets, names = SymbolSets(grammar), symbol_texts(grammar)
    choices, tokens = build_ll_table(grammar, sets).choices, Input(document, grammar, names)
    taken = _leftmost_productions(document) if document.language.is_adaptive else None
    stack, shown = [END, grammar.start], [names[END], names[grammar.start]]
    while True:
        top, terminal = stack[-1], tokens.next
        if top == terminal:
            yield tokens.step(shown, "accept" if len(stack) == 1 else f"match {names[top]}")
            if len(stack) == 1:
                return
            tokens.advance()
            rhs: tuple[int, ...] = ()
        else:
            may_vanish = terminal != _UNKNOWN and sets.follow[top] >> terminal & 1
            empty = (each for each in grammar.alternatives[top] if sets.can_vanish(grammar.productions[each].rhs))
            number = choices[top].get(terminal) or (next(empty, None) if may_vanish else None)
            if taken is not None:
                number = None if grammar.is_terminal(top) else next(taken, None)
            yield tokens.step(shown, "error" if number is None else production_text(grammar, names, number))
            if number is None:
                return
            rhs = grammar.productions[number].rhs[::-1]
        stack[-1:], shown[-1:] = rhs, [names[symbol] for symbol in rhs]


def _leftmost_productions(document: Document) -> Iterator[int]:
    """Those of its tree, up to the first error."""
    tree, grammar = document.parser.tree, document.language.grammar
    pending = [tree.first_child(tree.root)]
    while pending:
        node = pending.pop()
        if node == NO_NODE:
            continue
        kind = tree.kind(node)
        if kind in (SKIPPED, MISSING) or (kind == STEP and tree.production(node) <= 0):
            return
        if kind in (RULE, STEP):
            yield tree.production(node)
        vanishing = [tree.symbol(node)] if kind == EMPTY else []
        while vanishing:
            yield (production := vanishing_productions(grammar)[vanishing.pop()])
            vanishing += grammar.productions[production].rhs[::-1]
        pending += [tree.thread(node), NO_NODE if tree.is_leaf(node) else tree.first_child(node)]


def general_trace(document: Document) -> Iterator[Step]:
    """The shifts and reductions of the reading that the general parser chose, by the nodes that its tree shows."""
    grammar = document.language.grammar
    names = symbol_texts(grammar)
    tokens, shown = Input(document, grammar, names), list[str]()
    pending = [(view(document.parser.tree, grammar), -1)]
    while pending:
        node, base = pending.pop()
        if node.kind in ("skipped", "missing"):
            yield tokens.step(shown, "error")
            return
        if node.kind == "token":
            yield tokens.step(shown, "shift")
            tokens.advance()
            shown.append(names[node.number])
        elif node.kind == "rule" and base < 0:
            pending += [(node, len(shown)), *((child, -1) for child in reversed(node.children))]
        elif node.kind == "rule":
            yield tokens.step(shown, f"reduce {node.name} → {' '.join(shown[base:]) or 'ε'}")
            shown[base:] = [node.name]
    yield tokens.step(shown, "accept")


def lr_trace(document: Document, table: LRTable) -> Iterator[Step]:
    """States have the numbers that the table is printed with."""
    grammar, transitions = table.grammar, table.automaton.transitions
    names, numbers = symbol_texts(grammar), state_numbers(table)
    tokens = Input(document, grammar, names)
    states, shown, patience = [0], ["0"], _IDLE_STEPS_PER_ENTRY
    while patience:
        patience -= 1
        symbol = tokens.next
        action = table.rows[states[-1]].winner(grammar, symbol) if symbol != _UNKNOWN else None
        if action == SHIFT:
            target = transitions[states[-1]][symbol]
            if is_accepting(table, target):
                yield tokens.step(shown, "accept")
                return
            yield tokens.step(shown, f"shift {numbers[target]}")
            tokens.advance()
            patience = patience if symbol == END else _IDLE_STEPS_PER_ENTRY * len(states)
        elif action is not None and action >= 0:
            yield tokens.step(shown, f"reduce {production_text(grammar, names, action)}")
            symbol, kept = grammar.productions[action].lhs, len(states) - len(grammar.productions[action].rhs)
            del states[kept:], shown[2 * kept - 1 :]
            target = transitions[states[-1]][symbol]
        else:
            yield tokens.step(shown, "error")
            return
        states.append(target)
        shown += [names[symbol], str(numbers[target])]
    yield tokens.step(shown, "error: the parser goes round without reading anything")
