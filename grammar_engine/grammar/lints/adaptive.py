"""The lints as they hold for ANTLR, which starts at any rule, and refuses some grammars that LR can run."""

from collections.abc import Iterator
from dataclasses import replace

from grammar_engine.grammar.diagnostics import Diagnostic, Related, error, warning
from grammar_engine.grammar.flat import END_NAME, FlatGrammar
from grammar_engine.grammar.graphs import cycles, reachable
from grammar_engine.grammar.lints import general as lints
from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Sequence
from grammar_engine.grammar.sets import leading_symbols, nullable_symbols
from grammar_engine.grammar.wording import listed, quoted


def adaptive_mistakes(grammar: Grammar, flat: FlatGrammar) -> Iterator[Diagnostic]:
    yield from (replace(found, severity="hint") for found in lints.unused_names(grammar))
    yield from _tokens_of_code(grammar)
    baseless = {
        rule.span
        for symbol, rule in enumerate(flat.nonterminals, flat.terminal_count)
        if all(flat.productions[number].rhs[:1] == (symbol,) for number in flat.alternatives[symbol])
    }
    for found in lints.unproductive_rules(flat):
        yield replace(found, severity="error" if found.span in baseless else "warning")
    cyclic = [replace(found, severity="error") for found in lints.cyclic_rules(flat)]
    yield from cyclic
    reported = {found.span for found in cyclic}
    yield from (found for found in _indirect_left_recursion(flat) if found.span not in reported)
    if not cyclic:
        yield from _Repeats(grammar, flat).mistakes()


class _Repeats:
    """What a loop or an optional part may not hold."""

    def __init__(self, grammar: Grammar, flat: FlatGrammar) -> None:
        self._grammar = grammar
        nullable = nullable_symbols(flat)
        starters: list[list[int]] = [[] for _ in range(flat.symbol_count)]
        for production in flat.productions:
            for symbol in leading_symbols(production.rhs, nullable):
                starters[symbol].append(production.lhs)
        at_end = reachable(starters, [each for each in range(flat.terminal_count) if flat.name(each) == END_NAME])
        self._nullable = {flat.name(each) for each in range(flat.symbol_count) if nullable[each]}
        self._at_end = {flat.name(each) for each in range(flat.symbol_count) if at_end[each]}
        self._found: list[Diagnostic] = []

    def mistakes(self) -> list[Diagnostic]:
        for rule in self._grammar.rules.values():
            for alternative in rule.alternatives:
                self._visit(alternative.body)
        return self._found

    def _visit(self, expression: Expression) -> tuple[bool, bool]:
        """Whether it can be empty, and whether it can start with `EOF`."""
        match expression:
            case Ref():
                return expression.name in self._nullable, expression.name in self._at_end
            case Choice():
                options = [self._visit(option) for option in expression.options]
                return any(is_empty for is_empty, _ in options), any(is_at_end for _, is_at_end in options)
            case Sequence():
                is_empty, is_at_end = True, False
                for can_be_empty, can_be_at_end in map(self._visit, expression.items):
                    is_empty, is_at_end = is_empty and can_be_empty, is_at_end or (is_empty and can_be_at_end)
                return is_empty, is_at_end
            case Repeat():
                is_empty, is_at_end = self._visit(expression.item)
                if is_at_end and expression.maximum is None:
                    message = "this can repeat `EOF` for ever; move `EOF` after the loop"
                    self._found.append(error(expression.span, "cycle", message))
                elif is_empty and expression.maximum == 1:
                    message = "this part can be empty without its `?`, so it has two ways to match nothing"
                    self._found.append(warning(expression.span, "empty", message))
                return is_empty or not expression.minimum, is_at_end
        return False, False


def _tokens_of_code(grammar: Grammar) -> Iterator[Diagnostic]:
    if grammar.lexer is None:
        return
    made = {result for rule in grammar.lexer.rules for result in rule.results}
    if indent := grammar.settings.indent:
        made.update((indent.indent, indent.dedent))
    used = {use.name for rule in grammar.rules.values() for use in rule.references()}
    for name in grammar.lexer.declared:
        if name in used and name not in made:
            advice = "give a pattern in the `tokens` setting"
            if name.strip("_") in ("INDENT", "DEDENT", "OUTDENT"):
                advice = "set `indent`, as `parsewright init` does"
            message = f"only code can make {quoted(name)}, so text that needs it is an error here; {advice}"
            yield warning(grammar.terminals[name].span, "token-unseen", message)


def _indirect_left_recursion(flat: FlatGrammar) -> Iterator[Diagnostic]:
    nullable = nullable_symbols(flat)
    corners: list[list[int]] = [[] for _ in range(flat.symbol_count)]
    for production in flat.productions:
        if production.rhs[:1] != (production.lhs,):
            corners[production.lhs].extend(leading_symbols(production.rhs, nullable))
    for members in cycles(corners):
        rules = [flat.nonterminal(symbol) for symbol in sorted(members) if not flat.is_helper(symbol)]
        if not rules:
            continue  # A loop over something empty, which has its own error.
        first, *others = rules
        way = listed([quoted(other.name) for other in others], "and") or "a group or an optional part"
        message = (
            f"{quoted(first.name)} is left-recursive through {way}; "
            "ANTLR allows that only where an alternative starts with the rule itself"
        )
        related = (Related(other.span, f"{quoted(other.name)} is in the cycle") for other in others)
        yield error(first.span, "left-recursion", message, *related)
