"""Whether a grammar needs the general parser, and what the deterministic parsers could do with it."""

from grammar_engine.analysis.checked import CheckedGrammar
from grammar_engine.explain.general import Generality
from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.grammar.flat import END
from grammar_engine.grammar.sets import follow_within_rules
from grammar_engine.tables.ll.table import left_recursive_productions

_COURSE_NOTATIONS = ("bnf", "ebnf")


def wants_general_parser(checked: CheckedGrammar) -> bool:
    """For Lark and Bison, whose authors choose. It builds tables only for a Lark grammar that does not say."""
    grammar = checked.grammar
    if grammar.notation.name != "lark":
        return grammar.is_glr
    if grammar.settings.parser:
        return grammar.settings.parser == "earley"
    return checked.k > 1 or (checked.is_whole and not _runs_deterministically(checked))


def means_whole_language(checked: CheckedGrammar) -> bool:
    """Whether no conflict makes its parser refuse a text."""
    notation = checked.grammar.notation
    is_always = notation.name in _COURSE_NOTATIONS or (notation.is_general and not notation.is_adaptive)
    return (is_always and not _is_held_to_ll(checked)) or wants_general_parser(checked)


def _is_held_to_ll(checked: CheckedGrammar) -> bool:
    return checked.grammar.settings.method == "ll" and checked.is_whole and runs_top_down(checked)


def generality_of(checked: CheckedGrammar) -> Generality | None:
    """Whoever names a method, or writes for Bison or for a course, wants to hear of every conflict."""
    grammar = checked.grammar
    if not means_whole_language(checked):
        return None
    is_lenient = not (grammar.settings.method or grammar.is_glr or grammar.notation.name in _COURSE_NOTATIONS)
    return Generality(
        grammar.is_glr,
        is_lenient,
        is_brief=is_lenient and grammar.notation.is_general,
        options_are_greedy=grammar.notation.name != "lark" and tries_every_token(checked),
    )


def tries_every_token(checked: CheckedGrammar) -> bool:
    """Whether each acceptable terminal offers its match, so that none wins over another."""
    grammar = checked.grammar
    has_one_lexer = grammar.notation.has_separate_lexer or grammar.settings.lexing == "basic" or grammar.settings.indent
    return not has_one_lexer and means_whole_language(checked)


def _runs_deterministically(checked: CheckedGrammar) -> bool:
    try:
        return runs_top_down(checked) or not checked.bottom_up.lr(lr_parser_method(checked)).reduce_reduce
    except LimitError:
        return False


def lr_parser_method(checked: CheckedGrammar) -> str:
    """LALR, unless merging states could change what the parser does. Bison merges them all the same."""
    if checked.methods[-1] in ("lor", "canonical"):
        return "lor"
    return "lor" if not _settles_as_bison(checked) and checked.bottom_up.lr("lalr").reduce_reduce else "lalr"


def _settles_as_bison(checked: CheckedGrammar) -> bool:
    """Whether LALR's first reduction wins, even where the conflict is only of LALR's making."""
    return checked.grammar.notation.prefers_first_reduction and checked.methods[-1] == "lalr"


def _has_two_reductions(checked: CheckedGrammar) -> bool:
    """A grammar that is too large for LALR can still run top-down."""
    try:
        return bool(checked.bottom_up.lr("lalr").reduce_reduce)
    except LimitError:
        return False


def bottom_up_features(checked: CheckedGrammar) -> list[str]:
    """Those of a grammar that only the LR parser knows: a scanner's modes, and Yacc's special tokens."""
    grammar, flat = checked.grammar, checked.top_down.grammar
    used = {symbol for production in flat.productions for symbol in production.rhs}
    features = {
        "a lexer of its own": grammar.lexer,
        "indentation": grammar.settings.indent,
        "the token `error`": any(map(flat.is_error, used)),
        "the end of the input in a rule": END in used,
    }
    return [feature for feature, is_used in features.items() if is_used]


def runs_top_down(checked: CheckedGrammar) -> bool:
    tables = checked.top_down
    if bottom_up_features(checked):
        return False
    if left_recursive_productions(tables.grammar, tables.sets):
        return False
    conflicts = tables.conflicts("ll")
    if any(conflict.kind != "first-follow" for conflict in conflicts):
        return False
    if _settles_as_bison(checked) and _has_two_reductions(checked):
        return False
    return checked.grammar.settings.method == "ll" or enters_as_lalr_shifts(checked)


def enters_as_lalr_shifts(checked: CheckedGrammar) -> bool:
    """Entering an optional part settles a conflict only where an LR parser could do no better than shift.

    It can do better if the token also follows inside the same rule, as it then keeps both ways open.
    """
    tables = checked.top_down
    if not (conflicts := tables.conflicts("ll")):
        return True
    inner_follow = follow_within_rules(tables.grammar, tables.sets)
    if any(
        inner_follow[tables.grammar.productions[cell.productions[0]].lhs] >> cell.lookahead[0] & 1 for cell in conflicts
    ):
        return False
    lalr = checked.bottom_up.lr("lalr")
    return not lalr.reduce_reduce and not lalr.needs_precedence
