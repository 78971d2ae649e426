"""FIRST and FOLLOW, and the parsing tables, as text in cells. They show one token of lookahead."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache

from grammar_engine.course.notation import is_accepting, production_text, state_numbers, symbol_texts, with_end_last
from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.graphs import in_several, members_of
from grammar_engine.grammar.sets import SymbolSets
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.values import value

MAX_ENTRIES = 5_000_000
_MAX_PRIMES = 8


@value
class RuleSets:
    rule: str
    is_nullable: bool
    first: list[str]
    follow: list[str]


@value
class Sheet:
    columns: list[str]
    terminal_count: int
    """The first so many columns are terminals; the others are those of GOTO."""
    rows: dict[str, dict[int, list[str]]]
    """By rule or state, and then by column. A cell with several entries is a conflict. Equal cells may be one list."""
    productions: list[str]
    """By the numbers that reductions use; the first is the added one."""


def rule_sets(grammar: FlatGrammar, sets: SymbolSets) -> Iterator[RuleSets]:
    """Raises LimitError, as the tables do."""
    names = symbol_texts(grammar)
    shown = [symbol for symbol in _nonterminals(grammar) if not grammar.is_helper(symbol)]
    _check_size(bits[symbol] for symbol in shown for bits in (sets.first, sets.follow))
    for symbol in shown:
        first, follow = ([names[each] for each in with_end_last(bits[symbol])] for bits in (sets.first, sets.follow))
        yield RuleSets(names[symbol], sets.nullable[symbol], first, follow)


def ll_sheet(grammar: FlatGrammar, sets: SymbolSets) -> Sheet:
    chosen_on = [predictors(grammar, sets, number) for number in range(len(grammar.productions))]
    _check_size(chosen_on)
    names, terminals = symbol_texts(grammar), _terminals(grammar)
    columns_of = _column_finder({terminal: index for index, terminal in enumerate(terminals)})
    productions = [production_text(grammar, names, number) for number in range(len(grammar.productions))]
    rows: dict[str, dict[int, list[str]]] = {}
    repeats: Counter[str] = Counter()
    for symbol in _nonterminals(grammar):
        label = names[symbol]
        while label in rows:  # Two helpers may stand for the same text.
            repeats[names[symbol]] += 1
            count = repeats[names[symbol]]
            label = names[symbol] + ("′" * count if count <= _MAX_PRIMES else f"′{count}")
        row = rows[label] = {}
        contested = in_several([chosen_on[number] for number in grammar.alternatives[symbol]])
        for number in grammar.alternatives[symbol]:
            cell = [productions[number]]
            row.update(dict.fromkeys(columns_of(chosen_on[number] & ~contested), cell))
            for column in columns_of(chosen_on[number] & contested):
                row.setdefault(column, []).append(productions[number])
    return Sheet([names[each] for each in terminals], len(terminals), rows, productions)


def predictors(grammar: FlatGrammar, sets: SymbolSets, production: int) -> int:
    """The terminals on which an LL(1) parser chooses a production."""
    lhs, rhs = grammar.productions[production].lhs, grammar.productions[production].rhs
    return sets.first_of(rhs) | (sets.follow[lhs] if sets.can_vanish(rhs) else 0)


def lr_sheet(table: LRTable) -> Sheet:
    """After precedence."""
    _check_size(row.acceptable() for row in table.rows)
    grammar, numbers = table.grammar, state_numbers(table)
    names, terminals = symbol_texts(grammar), _terminals(grammar)
    symbols = [*terminals, *_nonterminals(grammar)]
    columns = {symbol: index for index, symbol in enumerate(symbols)}
    columns_of = _column_finder(columns)
    shifts = {state: [f"s{number}"] for state, number in numbers.items()}
    gotos = {state: [str(number)] for state, number in numbers.items()}
    rows: dict[str, dict[int, list[str]]] = {}
    for state, number in numbers.items():
        actions, transitions = table.rows[state], table.automaton.transitions[state]
        row = rows[str(number)] = {}
        contested = actions.contested() & ~actions.forbidden
        for production, lookaheads in actions.reductions.items():
            cell = [f"r{production}"]
            row.update(dict.fromkeys(columns_of(lookaheads & ~contested & ~actions.forbidden), cell))
        for terminal in members_of(contested):
            row[columns[terminal]] = [f"r{each}" for each in actions.reductions_on(grammar, terminal)]
        for terminal in members_of(actions.shifts & ~actions.forbidden):
            column, target = columns[terminal], transitions[terminal]
            shift = ["acc"] if is_accepting(table, target) else shifts[target]
            row[column] = shift + row[column] if column in row else shift
        row.update({columns[each]: gotos[transitions[each]] for each in table.automaton.gotos[state]})
    productions = [production_text(grammar, names, number) for number in range(len(grammar.productions))]
    return Sheet([names[each] for each in symbols], len(terminals), rows, productions)


def _column_finder(columns: dict[int, int]) -> Callable[[int], list[int]]:
    """From a set of terminals to their columns. A large table has the same sets again and again."""
    return cache(lambda terminals: [columns[terminal] for terminal in members_of(terminals)])


def _check_size(terminal_sets: Iterable[int]) -> None:
    if (entries := sum(terminals.bit_count() for terminals in terminal_sets)) > MAX_ENTRIES:
        raise LimitError(f"the table to show would have {entries:,} entries, and the limit is {MAX_ENTRIES:,}")


def _terminals(grammar: FlatGrammar) -> list[int]:
    """Those in rules, as they first appear."""
    used = (symbol for each in grammar.productions for symbol in each.rhs if END < symbol < grammar.terminal_count)
    return [*dict.fromkeys(used), END]


def _nonterminals(grammar: FlatGrammar) -> list[int]:
    """A start rule that matches no text has no production left."""
    return list(dict.fromkeys([*(production.lhs for production in grammar.productions[1:]), grammar.start]))
