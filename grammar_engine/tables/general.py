"""The table of the general parser: LALR's, with the cells that precedence does not settle left open."""

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.tables.left_lists import contested_rules, right_lists, turn_lists, with_turned
from grammar_engine.tables.lr.plan import LRPlan
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.tables.methods import Tables


def general_plan(tables: Tables) -> tuple[LRPlan, list[list[int]]]:
    """Also gives the lists that were turned to the left. Raises LimitError.

    A conflict does not keep a list from being turned: each of its items would then fork, and pop all before it.
    """
    table = tables.lalr_without_limit
    contested = contested_rules(table)
    lists = [
        each for each in right_lists(tables.grammar) if contested.isdisjoint(each) or is_flat(tables.grammar, each)
    ]
    return _open_plan(Tables(with_turned(tables.grammar, lists)).lalr_without_limit if lists else table), lists


def glr_plan(tables: Tables, method: str) -> tuple[LRPlan, list[list[int]]]:
    """For Bison, where precedence and `%dprec` go by the rules as they were written."""
    with_dprec = {each.lhs for each in tables.grammar.productions if each.dynamic_precedence}
    table, lists = turn_lists(tables.lr(method), method, with_dprec)
    return _open_plan(table), lists


def _open_plan(table: LRTable) -> LRPlan:
    shifts = [row.shifts & ~row.forbidden for row in table.rows]
    reductions = [{number: each & ~row.forbidden for number, each in row.reductions.items()} for row in table.rows]
    return LRPlan(table.automaton.kernels, table.automaton.transitions, shifts, reductions, is_general=True)


def is_flat(grammar: FlatGrammar, rules: list[int]) -> bool:
    """Unlike statements with a dangling `else`, whose nesting is the very choice."""
    bodies = [grammar.productions[number].rhs for rule in rules for number in grammar.alternatives[rule]]
    return not any(symbol in rules for body in bodies for symbol in body[:-1])
