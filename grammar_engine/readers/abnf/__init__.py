"""ABNF, as in RFC 5234 and RFC 7405, with the `#` lists of HTTP."""

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Index, Symbol
from grammar_engine.grammar.model import Grammar, Notation, Ref
from grammar_engine.readers.abnf.core import CORE_NAMES, core_term
from grammar_engine.readers.abnf.definitions import bodies_of, unify_names, with_heads_in_angles
from grammar_engine.readers.abnf.entries import note_entries
from grammar_engine.readers.abnf.layout import statements_of
from grammar_engine.readers.abnf.parser import RuleParser
from grammar_engine.readers.abnf.tokens import tokens_of
from grammar_engine.readers.directive import read_directives
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.scannerless.builder import Builder, unspelt_terminals
from grammar_engine.readers.scannerless.indexing import index_statements
from grammar_engine.readers.scannerless.statements import Statement, report_bad_names
from grammar_engine.readers.terms import Options, Series, names_in

NOTATION = Notation("abnf", ("lalr",), is_general=True, infers_tokens=True, scans_exactly=True, names_ignore_case=True)


def read_abnf(reading: Reading) -> Grammar:
    grammar = Grammar(reading.path, NOTATION, reading.sources)
    statements = statements_of(reading, with_heads_in_angles(tokens_of(reading)))
    spellings = unify_names(statements)
    _report_foreign_signs(reading, statements)
    for statement in statements:
        RuleParser(reading, statement, spellings["wsp"]).run()
    bodies = bodies_of(reading, statements, spellings)
    settings = reading.settings.over(read_directives(reading))
    chosen = spellings.get((settings.start or "").lower())
    grammar.start = chosen if chosen in bodies else next(iter(bodies), None)
    builder = Builder(grammar)
    builder.run(bodies, [grammar.start])
    _add_core_rules(grammar, builder, bodies, spellings)
    if all(statement.body for statement in statements):
        note_entries(reading, grammar, bodies, chosen in bodies)
    given = {grammar.defined_name(name) for name, _ in settings.tokens or ()}
    reading.diagnostics += unspelt_terminals(grammar, given, "is only described in prose")
    if reading.index is not None:
        index_statements(reading.index, grammar, statements, builder.literals)
        _fix_core_names(reading.index, grammar.path, statements, spellings)
    return grammar


def _report_foreign_signs(reading: Reading, statements: list[Statement]) -> None:
    rules = [statement for statement in statements if statement.head]
    tokens = [token for statement in rules for token in statement.tokens]
    report_bad_names(reading, tokens, "a name in ABNF has only ASCII letters, digits and `-`")
    signs = [sign.span for sign in (statement.tokens[1] for statement in rules) if sign.text not in ("=", "=/")]
    reading.slips(signs, "ABNF defines a rule with `=`", "=")
    bars = [token.span for token in tokens if (token.kind, token.text) == ("bar", "|")]
    reading.slips(bars, "ABNF separates alternatives with `/`", "/")


def _add_core_rules(grammar: Grammar, builder: Builder, bodies: dict[str, Options], spellings: dict[str, str]) -> None:
    """Those in use, each placed at its first use. While a name is undefined, all can be suggested for it."""
    places: dict[str, Span] = {}
    for use in (use for body in bodies.values() for use in names_in(body) if use.name not in bodies):
        places.setdefault(use.name, use.span)
    if span := places.pop("LWSP", None):
        term = core_term("LWSP", span, spellings)
        builder.run({"LWSP": Options((Series((term,), span),), span)}, [])
        places = {use.name: span for use in names_in(term) if use.name not in bodies} | places
    nowhere = Span(grammar.path, 0, 0)
    is_any_undefined = any(name not in CORE_NAMES for name in places)
    for name in CORE_NAMES:
        if name in places or (is_any_undefined and name != "LWSP" and spellings[name.lower()] not in bodies):
            span = places.get(name, nowhere)
            builder.add_terminal(name, core_term(name, span, spellings), span)
            grammar.other_references.append(Ref(name, span))


def _fix_core_names(index: Index, path: str, statements: list[Statement], spellings: dict[str, str]) -> None:
    own = {each.head.text for each in statements if each.head and each.tokens[1].text != "=/"}
    for name in (spellings[each.lower()] for each in CORE_NAMES):
        if name not in own and (meaning := index.meanings.get(Symbol(path, name))):
            meaning.fixed_because = "This is one of ABNF's core rules, which are built in."
