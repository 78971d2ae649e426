"""EBNF in the W3C and ISO 14977 styles: tokens, then rules, then which of those are tokens, then the model."""

from grammar_engine.grammar.diagnostics import Related, warning
from grammar_engine.grammar.model import Grammar, Notation, Terminal
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.directive import read_directives
from grammar_engine.readers.ebnf.builder import END_NAMES, Builder
from grammar_engine.readers.ebnf.indexing import index_statements
from grammar_engine.readers.ebnf.layers import Layers
from grammar_engine.readers.ebnf.outside import body_in_comment, outside_tokens, unknown_names
from grammar_engine.readers.ebnf.parser import RuleParser
from grammar_engine.readers.ebnf.prose import without_list_marks, without_prose
from grammar_engine.readers.ebnf.rex import AT_END, without_rex_extras
from grammar_engine.readers.ebnf.slips import explained
from grammar_engine.readers.ebnf.statements import Statement, statements_of
from grammar_engine.readers.ebnf.style import Flavour, canonical_name
from grammar_engine.readers.ebnf.tokens import Tokenizer
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Options, Special, bare
from grammar_engine.readers.token_stream import NotationError

NOTATION = Notation("ebnf", ("lalr",), is_general=True, infers_tokens=True, scans_exactly=True)


def read_ebnf(reading: Reading) -> Grammar:
    return read_ebnf_text(reading, without_prose(reading, has_bare_signs=False))


def read_ebnf_text(reading: Reading, text: str, spells_unknown_names: bool = False) -> Grammar:
    text = without_list_marks(reading, text)
    style = Flavour(text)
    tokenizer = Tokenizer(reading, text, style)
    statements = statements_of(without_rex_extras(reading, tokenizer.run(), tokenizer.lexical_part), text, style)
    reading.comments.sort()
    return build_ebnf(reading, statements, style, tokenizer.lexical_part, spells_unknown_names)


def build_ebnf(
    reading: Reading, statements: list[Statement], style: Flavour, lexical_part: int, spells_unknown_names: bool
) -> Grammar:
    """In a `.bnf` file, a name that has no rule matches its own spelling."""
    grammar = Grammar(reading.path, NOTATION, reading.sources)
    bodies = _bodies(reading, statements, style)
    _check_terminators(reading, statements, style)
    ends = {name for name, body in bodies.items() if isinstance(only := bare(body), Special) and only.regex == AT_END}
    bodies = {name: body for name, body in bodies.items() if name not in ends}
    ends.update(END_NAMES)
    settings = reading.settings.over(read_directives(reading))
    layers = Layers(bodies, settings.start and canonical_name(settings.start), lexical_part)
    builder = Builder(reading, grammar, bodies, layers, ends)
    builder.run()
    known = {*ends, *(name for name, _ in settings.tokens or ())}
    for use in unknown_names(bodies, known) if spells_unknown_names else outside_tokens(bodies, known):
        pattern = Pattern(use.name, True) if spells_unknown_names else None
        grammar.terminals[use.name] = Terminal(use.name, use.span, pattern)
        meaning = "a terminal that matches its own spelling" if pattern else "a token"
        advice = (pattern and reading.did_you_mean(use.name, bodies)) or "; the `tokens` setting can give its text"
        reading.report(
            warning(use.span, "undefined", f"{quoted(use.name)} has no rule, so it is taken as {meaning}{advice}")
        )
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
            reading.malformed(problem.span, explained(problem, reading.text, style))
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
