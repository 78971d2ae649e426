"""The smallest classes that a grammar is in: one top-down, one bottom-up."""

from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import LimitError
from grammar_engine.tables.ll.table import left_recursive_productions
from grammar_engine.tables.methods import Tables, method_name

MAX_K_TRIED = 3
# More lookahead is tried only while the grammar's size times the number of lookahead strings stays below this.
_MAX_EFFORT = 5_000_000


def smallest_ll_class(tables: Tables) -> tuple[str | None, str]:
    """The class, if there is one, and the same in words."""
    if left_recursive_productions(tables.grammar, tables.sets):
        return None, "not LL(k) for any k: it is left-recursive"
    return _first_without_conflicts(tables, [("ll", k) for k in _affordable(tables)], "LL")


def smallest_lr_class(tables: Tables) -> tuple[str | None, str]:
    try:
        lalr = tables.lr("lalr")
    except LimitError:
        return None, "too large to try LALR(1)"
    # With precedence, a weaker method can be free of conflicts and yet parse differently.
    methods = ["lalr", "lor"] if lalr.inadequate else ["lr0", "slr", "lalr"]
    candidates = [(method, 1) for method in methods]
    if lalr.conflicts:
        methods = ["lalr", "lor"] if lalr.needs_precedence else ["slr", "lalr", "lor"]
        candidates += [(method, k) for k in _affordable(tables) if k > 1 for method in methods]
    name, words = _first_without_conflicts(tables, candidates, "LR")
    if name and lalr.needs_precedence:
        words += " with precedence"
    return name or None, words


def _affordable(tables: Tables) -> Iterator[int]:
    for k in range(1, MAX_K_TRIED + 1):
        if k == 1 or len(tables.items.next_symbol) * tables.grammar.terminal_count**k <= _MAX_EFFORT:
            yield k


def _first_without_conflicts(tables: Tables, candidates: list[tuple[str, int]], family: str) -> tuple[str | None, str]:
    ruled_out = 0
    for method, k in candidates:
        try:
            if tables.is_free_of_conflicts(method, k):
                name = f"LR({k})" if method == "lor" else method_name(method, k)
                return name, name
        except LimitError:
            break
        ruled_out = k if method in ("ll", "lor") else ruled_out
    if ruled_out:
        return None, f"not {family}({ruled_out})"
    return None, "too large to try LL(1)" if family == "LL" else "not LALR(1), and too large to try LR(1)"
