"""Symbols, productions and states as a textbook writes and numbers them."""

from grammar_engine.explain.names import DOT
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import members_of
from grammar_engine.tables.items import COMPLETE, Items
from grammar_engine.tables.lr.table import LRTable

# A group's name is in each of its productions, which would make them grow with the square of the group.
_LONGEST_HELPER = 500


def symbol_text(grammar: FlatGrammar, symbol: int) -> str:
    """A helper is the source that it stands for, in brackets."""
    if symbol == END:
        return "$" if all(terminal.name != "$" for terminal in grammar.terminals) else grammar.name(END)
    if symbol == grammar.productions[0].lhs:
        name = grammar.name(grammar.start) + "'"
        while any(other.name == name for other in grammar.nonterminals):
            name += "'"
        return name
    name = grammar.name(symbol)
    if not grammar.is_helper(symbol):
        return name
    if len(name) > _LONGEST_HELPER:
        name = f"{name[: _LONGEST_HELPER // 2]} … {name[-_LONGEST_HELPER // 2 :]}"
    return f"⟨{name}⟩" if " " in name else name


def symbol_texts(grammar: FlatGrammar) -> list[str]:
    return [symbol_text(grammar, symbol) for symbol in range(grammar.symbol_count)]


def production_text(grammar: FlatGrammar, names: list[str], number: int, dot: int | None = None) -> str:
    production = grammar.productions[number]
    right = [names[symbol] for symbol in production.rhs]
    if dot is not None:
        right.insert(dot, DOT)
    return f"{names[production.lhs]} → {' '.join(right) or 'ε'}"


def with_end_last(terminals: int) -> list[int]:
    return members_of(terminals & ~(1 << END)) + [END] * (terminals >> END & 1)


def closure_in_order(items: Items, kernel: tuple[int, ...]) -> list[int]:
    """As one finds the items by hand."""
    found, predicted = list(kernel), {COMPLETE}
    for item in found:
        symbol = items.next_symbol[item]
        if symbol not in predicted:
            predicted.add(symbol)
            found += [items.first_item[number] for number in items.grammar.alternatives[symbol]]
    return found


def state_numbers(table: LRTable) -> dict[int, int]:
    """The textbook number of each state, in that order: breadth first, by the items as one finds them.

    The state after the end of the input has none, and nor has one that precedence made unreachable.
    """
    automaton, items = table.automaton, table.automaton.items
    order, numbers = [0], {0: 0}
    for state in order:
        transitions = automaton.transitions[state]
        if not any(target not in numbers for target in transitions.values()):
            continue
        for item in closure_in_order(items, automaton.kernels[state]):
            target = transitions.get(items.next_symbol[item], 0)
            if target not in numbers and table.is_reachable[target] and not is_accepting(table, target):
                numbers[target] = len(order)
                order.append(target)
    return numbers


def is_accepting(table: LRTable, state: int) -> bool:
    return table.automaton.kernels[state][0] == table.automaton.items.last_item(0)
