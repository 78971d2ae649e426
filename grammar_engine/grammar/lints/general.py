"""Mistakes that show without a parse table."""

from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, error, warning
from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.graphs import cycles, reachable
from grammar_engine.grammar.model import Grammar, Ref, Rule, Terminal
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.sets import nullable_symbols, productive_symbols, sole_parts
from grammar_engine.grammar.wording import did_you_mean, listed, quoted

# A suggestion compares one name with hundreds of others, so a file full of unknown names gets only so many.
_MAX_SUGGESTIONS = 100


def undefined_names(grammar: Grammar) -> Iterator[Diagnostic]:
    known = [name for name, rule in grammar.rules.items() if not rule.stands_for]
    known += [name for name, terminal in grammar.terminals.items() if not terminal.anonymous]
    suggestions: dict[str, str] = {}
    for use in _all_references(grammar):
        if use.name in grammar.rules or use.name in grammar.terminals:
            continue
        if use.name not in suggestions and len(suggestions) < _MAX_SUGGESTIONS:
            suggestions[use.name] = did_you_mean(use.name, known)
        yield error(use.span, "undefined", f"{quoted(use.name)} is not defined{suggestions.get(use.name, '')}")


def indent_names(grammar: Grammar) -> Iterator[Diagnostic]:
    indent = grammar.settings.indent
    for name in (indent.newline, indent.indent, indent.dedent) if indent else ():
        if name not in grammar.terminals:
            message = f"`indent` names {quoted(name)}, which is no terminal of the grammar"
            yield error(grammar.settings.places["indent"], "undefined", message + did_you_mean(name, grammar.terminals))


def empty_patterns(grammar: Grammar) -> Iterator[Diagnostic]:
    """A terminal that is only a piece of others may match nothing; a token may not."""
    for terminal in () if grammar.lexer or grammar.notation.infers_tokens else scanned_terminals(grammar):
        if terminal.pattern and terminal.pattern.widths()[0] == 0:
            message = (
                f"{quoted(terminal.name)} can match the empty string, and a token must have at least one "
                "character; make it optional in the rules that use it instead"
            )
            yield error(terminal.span, "empty-pattern", message)


def scanned_terminals(grammar: Grammar) -> list[Terminal]:
    """Those that a scanner has to find: the ignored ones, and those in rules that can be reached."""
    roots = [grammar.start] if grammar.start else []
    used = {use.name for name in reachable_rules(grammar, roots) for use in grammar.rules[name].references()}
    return [terminal for terminal in grammar.terminals.values() if terminal.ignored or terminal.name in used]


def scanned_patterns(grammar: Grammar) -> list[tuple[Pattern, Span]]:
    """The literals and regular expressions. Shapes have a limit of their own."""
    if grammar.lexer:
        return [(rule.pattern, rule.span) for rule in grammar.lexer.rules if not rule.pattern.shape]
    return [(terminal.pattern, terminal.span) for terminal in scanned_terminals(grammar) if terminal.pattern]


def reachable_rules(grammar: Grammar, roots: list[str]) -> list[str]:
    numbers = {name: number for number, name in enumerate(grammar.rules)}
    reached = reachable(rule_graph(grammar), [numbers[root] for root in roots])
    return [name for name, number in numbers.items() if reached[number]]


def rule_graph(grammar: Grammar) -> list[list[int]]:
    numbers = {name: number for number, name in enumerate(grammar.rules)}
    return [[numbers[use.name] for use in rule.references() if use.name in numbers] for rule in grammar.rules.values()]


def unused_names(grammar: Grammar) -> Iterator[Diagnostic]:
    if grammar.start is None or grammar.start_is_guess:
        return  # A module for other grammars to import: any of its names may be wanted.
    used = {use.name for use in grammar.other_references}
    used.update(use.name for rule in grammar.rules.values() for use in rule.references() if use.name != rule.name)
    reached = set(reachable_rules(grammar, [grammar.start, *grammar.other_entries]))
    definitions: list[Rule | Terminal] = [*grammar.rules.values(), *grammar.terminals.values()]
    for definition in definitions:
        name = definition.name
        if definition.span.path != grammar.path or name in reached:
            continue
        if isinstance(definition, Terminal) and (definition.ignored or definition.anonymous):
            continue
        if isinstance(definition, Rule) and definition.stands_for:
            continue
        if name not in used:
            # A separate lexer may have its own use for a token.
            is_harmless = isinstance(definition, Terminal) and grammar.notation.has_separate_lexer
            yield Diagnostic(
                definition.span, "hint" if is_harmless else "warning", "unused", f"{quoted(name)} is never used"
            )
        elif isinstance(definition, Rule):
            message = f"{quoted(name)} cannot be reached from the start rule {quoted(grammar.start)}"
            yield warning(definition.span, "unreachable", message)


def unproductive_rules(flat: FlatGrammar) -> Iterator[Diagnostic]:
    productive = productive_symbols(flat)
    for symbol in range(flat.terminal_count, flat.symbol_count):
        if productive[symbol] or flat.is_helper(symbol):
            continue
        needed = (part for number in flat.alternatives[symbol] for part in flat.productions[number].rhs)
        names = dict.fromkeys(quoted(flat.name(part)) for part in needed if not productive[part])
        cause = f"every alternative needs {listed(list(names))}, which never ends; add one that stops the recursion"
        message = f"{quoted(flat.name(symbol))} matches no text: {cause if names else 'it has no alternatives'}"
        report = error if symbol == flat.start else warning
        yield report(flat.nonterminal(symbol).span, "unproductive", message)


def cyclic_rules(flat: FlatGrammar) -> Iterator[Diagnostic]:
    for members in cycles(sole_parts(flat, nullable_symbols(flat))):
        parts = [flat.nonterminal(symbol) for symbol in sorted(members)]
        first, *others = [part for part in parts if not part.is_helper] or parts[:1]
        if first.is_helper:
            cause = "repeats something that can be empty"
        else:
            through = f" through {listed([quoted(other.name) for other in others], 'and')}" if others else ""
            cause = f"can derive itself{through} without reading anything"
        message = f"{quoted(first.name)} {cause}, so one text has endlessly many trees"
        related = (Related(other.span, f"{quoted(other.name)} is in the cycle") for other in others)
        yield warning(first.span, "cycle", message, *related)


def _all_references(grammar: Grammar) -> Iterator[Ref]:
    for rule in grammar.rules.values():
        yield from rule.references()
    yield from grammar.other_references
