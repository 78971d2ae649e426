"""GBNF, with which llama.cpp constrains the output of a model. What llama.cpp refuses is an error."""

from collections.abc import Mapping

from grammar_engine.grammar.diagnostics import Related, error, warning
from grammar_engine.grammar.index import Correction
from grammar_engine.grammar.model import Grammar, Notation
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.directive import read_directives
from grammar_engine.readers.gbnf.parser import RuleParser
from grammar_engine.readers.gbnf.recursion import empty_loops, left_recursive_rules
from grammar_engine.readers.gbnf.tokens import statements_of, tokens_of
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.scannerless.builder import Builder, unspelt_terminals
from grammar_engine.readers.scannerless.indexing import index_statements
from grammar_engine.readers.scannerless.statements import Statement, report_bad_names
from grammar_engine.readers.terms import Options, reach_of

NOTATION = Notation("gbnf", ("lalr",), is_general=True, infers_tokens=True, scans_exactly=True)
ROOT = "root"


def read_gbnf(reading: Reading) -> Grammar:
    grammar = Grammar(reading.path, NOTATION, reading.sources)
    statements = statements_of(reading, tokens_of(reading))
    _report_foreign_signs(reading, statements)
    for statement in statements:
        RuleParser(reading, statement).run()
    builder = Builder(grammar)
    bodies = _bodies(reading, statements, builder)
    settings = reading.settings.over(read_directives(reading))
    _choose_start(reading, grammar, bodies, settings.start)
    builder.run(bodies, [grammar.start])
    if grammar.start:
        reading.diagnostics += [*left_recursive_rules(grammar), *empty_loops(bodies)]
    _report_rules_in_angles(reading, statements, bodies)
    given = {name for name, _ in settings.tokens or ()}
    reading.diagnostics += unspelt_terminals(grammar, given, "depends on a model's vocabulary")
    if reading.index is not None:
        index_statements(reading.index, grammar, statements, builder.literals)
    return grammar


def _report_foreign_signs(reading: Reading, statements: list[Statement]) -> None:
    rules = [statement for statement in statements if statement.head]
    tokens = [token for statement in rules for token in statement.tokens]
    report_bad_names(reading, tokens, "llama.cpp allows only ASCII letters, digits and `-` in a name")
    signs = [sign.span for sign in (statement.tokens[1] for statement in rules) if sign.text != "::="]
    reading.slips(signs, "GBNF defines a rule with `::=`", "::=")
    slashes = [token.span for token in tokens if (token.kind, token.text) == ("bar", "/")]
    reading.slips(slashes, "GBNF separates alternatives with `|`", "|")


def _bodies(reading: Reading, statements: list[Statement], builder: Builder) -> dict[str, Options]:
    """One with a syntax error has no alternatives."""
    bodies: dict[str, Options] = {}
    for statement in statements:
        if head := statement.head:
            if earlier := bodies.get(head.text):
                message = f"{quoted(head.text)} is defined twice, and llama.cpp keeps only the last definition"
                reading.report(warning(head.span, "duplicate", message, Related(earlier.span, "this one is lost")))
                builder.keep_names_of(earlier)
            bodies[head.text] = statement.body or Options((), head.span)
    return bodies


def _choose_start(reading: Reading, grammar: Grammar, bodies: Mapping[str, Options], wanted: str | None) -> None:
    grammar.start = next((name for name in (wanted, ROOT) if name in bodies), None)
    if grammar.start or not bodies:
        return
    reach = reach_of(bodies)
    grammar.start, grammar.start_is_guess = max(bodies, key=reach.__getitem__), True
    if wanted is None:
        span, rule = bodies[grammar.start].span, f"{ROOT} ::= {grammar.start}"
        reading.report(error(span, "start", f"there is no `root` rule, where llama.cpp starts; add {quoted(rule)}"))
        reading.correct(span, Correction(f"Add {quoted(rule)}", [(span, f"{rule}\n{grammar.start}")]))


def _report_rules_in_angles(reading: Reading, statements: list[Statement], bodies: Mapping[str, Options]) -> None:
    """As BNF writes a rule. Beside its closing token, `<think>` is meant as a token even if a rule has that name."""
    tokens = [token for statement in statements for token in statement.tokens if token.kind == "token"]
    written = {token.text.removeprefix("!") for token in tokens}
    for token in tokens:
        if (name := token.text[1:-1]) in bodies and f"</{name}>" not in written:
            message = f"{quoted(token.text)} is a token of the model; for the rule, write {quoted(name)}"
            reading.report(warning(token.span, "undefined", message))
            reading.correct(token.span, Correction(f"Change to {quoted(name)}", [(token.span, name)]))
