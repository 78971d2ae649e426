"""What `parser = "lalr"` asks for: Lark's own refusals, and its verdicts."""

from dataclasses import replace

from grammar_engine.analysis.checked import CheckedGrammar
from grammar_engine.analysis.general import enters_as_lalr_shifts, runs_top_down
from grammar_engine.grammar.diagnostics import Diagnostic, LimitError, Related, error
from grammar_engine.grammar.graphs import in_several
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.lexer.lexicon import build_lexicon
from grammar_engine.lexer.overlaps import takers
from grammar_engine.tables.lr.table import LRTable
from grammar_engine.tables.scanning import scanning_states


def is_held_to_lark(checked: CheckedGrammar) -> bool:
    return checked.grammar.notation.name == "lark" and checked.grammar.settings.parser == "lalr"


def needs_table_of_lark(checked: CheckedGrammar) -> bool:
    """Whether another table could give another verdict, or a parser where Lark has none. Raises LimitError."""
    if not is_held_to_lark(checked):
        return False
    table = checked.bottom_up.as_in_lark
    if has_rivals(checked, table) or any(in_several([*row.reductions.values()]) for row in table.inadequate.values()):
        return True
    return checked.grammar.settings.method == "ll" and runs_top_down(checked) and not enters_as_lalr_shifts(checked)


def has_rivals(checked: CheckedGrammar, table: LRTable) -> bool:
    """Whether the contextual lexer ever looks for two terminals of which one may take the other's text."""
    lexicon = build_lexicon(checked.grammar, table.grammar)
    if not lexicon.is_contextual:
        return False
    rivals = [(rule.terminal, each) for rule, each in zip(lexicon.rules, takers(lexicon), strict=True) if each]
    contexts = {table.rows[state].acceptable() | lexicon.always_sought for state in scanning_states(table)}
    return any(context >> terminal & 1 and context & each for context in contexts for terminal, each in rivals)


def with_refusals(checked: CheckedGrammar, conflicts: list[Diagnostic]) -> list[Diagnostic]:
    """Lark builds no parser for a grammar with a reduce-reduce conflict, so each is an error."""
    if not is_held_to_lark(checked) or not checked.is_whole:
        return conflicts
    try:
        table = checked.bottom_up.as_in_lark
    except LimitError:
        return conflicts
    cell = next((cell for cell in table.conflicts if len(cell.productions) > 1), None)
    if cell is None:
        return conflicts
    if any(found.code == "reduce-reduce" for found in conflicts):
        return [replace(found, severity="error") if found.code == "reduce-reduce" else found for found in conflicts]
    flat = table.grammar
    rules = listed([quoted(rule) for rule in dict.fromkeys(map(flat.rule_of, cell.productions))], "and")
    message = (
        f"Lark's LALR refuses this grammar for a reduce-reduce conflict on {quoted(flat.name(cell.lookahead[0]))} "
        f"in {rules}; give one rule a priority, such as `.2` after its name, or use Earley"
    )
    first, *others = [flat.productions[number].span for number in cell.productions]
    return [*conflicts, error(first, "reduce-reduce", message, *(Related(span, "or this") for span in others))]
