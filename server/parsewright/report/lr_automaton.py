"""The LR automaton, drawn where it is small enough to read."""

from collections.abc import Iterator

from grammar_engine.course.notation import closure_in_order, production_text
from grammar_engine.grammar.wording import counted
from grammar_engine.tables.items import COMPLETE
from parsewright.report.drawing.graphs import State, draw_automaton
from parsewright.report.markup import Markup, note, shortened, tag, visible
from parsewright.report.sheets import BottomUpTable

MAX_STATES = 40
MAX_TRANSITIONS = 100
_MAX_STATES_WITH_CLOSURE = 16
_MAX_LINES = 9
_LONGEST_LINE = 36
_LONGEST_LOOKAHEAD = 14


def lr_automaton(table: BottomUpTable) -> Iterator[Markup]:
    count = len(table.numbers)
    transitions = sum(len(table.table.successors(state)) for state in table.numbers) - 1
    if count > MAX_STATES or transitions > MAX_TRANSITIONS:
        yield note(
            f"With {count:,} states and {transitions:,} transitions, the automaton is too large to read as a drawing; "
            f"the limits are {MAX_STATES} and {MAX_TRANSITIONS}. Follow the links between its states below."
        )
        return
    has_closure = count <= _MAX_STATES_WITH_CLOSURE
    states = [_state(table, state, has_closure) for state in table.numbers]
    yield note(
        f"A state shows its {'items' if has_closure else 'kernel items'}, and in braces the tokens on which it reduces."
        " A double frame accepts, and a red one has a conflict. Amber edges lead back or sideways."
        " Point at a state to pick out its edges."
    )
    yield tag("div", draw_automaton(states, f"The {table.name} automaton"), class_="scroller")


def _state(table: BottomUpTable, state: int, has_closure: bool) -> State:
    automaton, items, number = table.table.automaton, table.tables.items, table.numbers[state]
    row, kernel = table.sheet.rows[str(number)], automaton.kernels[state]
    lines = []
    for item in closure_in_order(items, kernel):
        production, is_complete = items.production[item], items.next_symbol[item] == COMPLETE
        if has_closure or is_complete or item in kernel:
            line = _around_dot(production_text(items.grammar, table.names, production, items.dot(item)))
            if is_complete and table.method != "lr0":
                tokens = [table.sheet.columns[column] for column in sorted(row) if f"r{production}" in row[column]]
                spelt = visible(" ".join(tokens))
                line += f" {{{spelt if len(spelt) <= _LONGEST_LOOKAHEAD else counted(len(tokens), 'token')}}}"
            lines.append(line)
    if len(lines) > _MAX_LINES:
        lines[_MAX_LINES - 1 :] = [f"and {len(lines) - _MAX_LINES + 1} more"]
    kept = set(table.table.successors(state)) & table.numbers.keys()
    moves = {
        table.numbers[target]: table.names[symbol]
        for symbol, target in automaton.transitions[state].items()
        if target in kept
    }
    return State(
        str(number),
        dict(sorted(moves.items())),
        lines,
        is_accepting=any("acc" in cell for cell in row.values()),
        has_conflict=any(len(cell) > 1 for cell in row.values()),
        anchor=f"state-{number}",
    )


def _around_dot(item: str) -> str:
    """A long item keeps the part that tells where the parser is."""
    item = visible(item)
    start = min(item.find("•") - _LONGEST_LINE // 2, len(item) - _LONGEST_LINE)
    return shortened(f"…{item[start + 1 :]}" if start > 0 else item, _LONGEST_LINE)
