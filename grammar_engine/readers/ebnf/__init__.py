"""EBNF in the W3C and ISO 14977 styles: tokens, then rules, then which of those are tokens, then the model."""

from grammar_engine.grammar.diagnostics import Related, warning
from grammar_engine.grammar.model import Grammar, Notation, Terminal
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.directive import read_directives
from grammar_engine.readers.ebnf.builder import END_NAMES, Builder
from grammar_engine.readers.ebnf.indexing import index_statements
from grammar_engine.readers.ebnf.layers import Layers
from grammar_engine.readers.ebnf.outside import body_in_comment, outside_tokens
from grammar_engine.readers.ebnf.parser import RuleParser
from grammar_engine.readers.ebnf.statements import Statement, statements_of
from grammar_engine.readers.ebnf.style import Flavour
from grammar_engine.readers.ebnf.tokens import Tokenizer
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Options
from grammar_engine.readers.token_stream import NotationError

NOTATION = Notation("ebnf", ("lalr",), is_general=True, infers_tokens=True, scans_exactly=True)


def read_ebnf(reading: Reading) -> Grammar:
    grammar = Grammar(reading.path, NOTATION, reading.sources)
    style = Flavour(reading.text)
    tokenizer = Tokenizer(reading, style)
    statements = statements_of(tokenizer.run(), reading.text, style)
    bodies = _bodies(reading, statements, style)
    _check_terminators(reading, statements, style)
    settings = reading.settings.over(read_directives(reading))
    layers = Layers(bodies, settings.start, tokenizer.lexical_part)
    builder = Builder(reading, grammar, bodies, layers)
    builder.run()
    for use in outside_tokens(bodies, {*END_NAMES, *(name for name, _ in settings.tokens or ())}):
        grammar.terminals[use.name] = Terminal(use.name, use.span, None)
        message = f"{quoted(use.name)} has no rule, so it is taken as a token; the `tokens` setting can give its text"
        reading.report(warning(use.span, "undefined", message))
    if reading.index is not None:
        index_statements(reading.index, grammar, statements, builder.by_value)
    return grammar


def _bodies(reading: Reading, statements: list[Statement], style: Flavour) -> dict[str, Options]:
    """The span of each is that of its name. One with a syntax error has no alternatives."""
    bodies: dict[str, Options] = {}
    for statement in statements:
        try:
            RuleParser(statement, style).run()
        except NotationError as problem:
            reading.malformed(problem.span, str(problem))
        if not (head := statement.head or (statement.tokens[0] if statement.tokens[0].kind == "name" else None)):
            continue
        earlier = bodies.get(head.text, Options((), head.span))
        statement.body = statement.body and (body_in_comment(reading, statement) or statement.body)
        if earlier.parts and statement.body:
            message = f"{quoted(head.text)} is defined twice; the alternatives of both count"
            reading.report(warning(head.span, "duplicate", message, Related(earlier.span, "the first definition")))
        bodies[head.text] = Options(earlier.parts + (statement.body.parts if statement.body else ()), earlier.span)
    return bodies


def _check_terminators(reading: Reading, statements: list[Statement], style: Flavour) -> None:
    """They are optional, but where nearly all rules have one, the rule without is a slip."""
    ends = [statement.tokens[-1] for statement in statements if statement.body]
    terminators = [token for token in ends if token.kind == ";"]
    if style.sign == "=" and terminators and 2 * len(terminators) >= len(ends):
        for statement in statements:
            if statement.body and all(token.kind != ";" for token in statement.tokens):
                message = f"expected {quoted(terminators[0].text)} after this, to end the rule as the others do"
                reading.malformed(statement.tokens[-1].span, message)
