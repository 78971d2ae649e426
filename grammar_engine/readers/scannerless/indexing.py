"""The statements to the index."""

from collections.abc import Mapping, Sequence

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Definition, Index, Mark, MarkKind, Role, Symbol, SymbolKind
from grammar_engine.grammar.model import Grammar
from grammar_engine.readers.scannerless.statements import Statement
from grammar_engine.readers.terms import Loop, Options, Series, walk
from grammar_engine.readers.token_stream import Token

_MARKS: dict[str, MarkKind] = {
    "string": "string",
    "value": "number",
    "class": "pattern",
    "any": "pattern",
    "prose": "pattern",
    "token": "pattern",
    "list": "list",
}


def index_statements(
    index: Index, grammar: Grammar, statements: Sequence[Statement], literals: Mapping[Span, str]
) -> None:
    for statement in statements:
        head = statement.head
        terms = [term for part in statement.body.parts for term in walk(part)] if statement.body else []
        index.phrases += [term.span for term in terms if isinstance(term, Series | Options | Loop)]
        for token in statement.tokens:
            if token.kind == "name":
                _index_name(index, grammar, token, "definition" if token is head else "use")
            elif token.kind == "string" and (terminal := literals.get(token.span)):
                meaning = index.mention(token.span, Symbol(grammar.path, terminal), "use", "literal")
                meaning.model_name = terminal
                meaning.fixed_because = "A string is its own spelling, so a new name would change the language."
            elif token.kind != "bad":
                index.marks.append(Mark(token.span, _MARKS.get(token.kind, "operator")))
        if head:
            symbol = Symbol(grammar.path, head.text)
            index.definitions.append(Definition(symbol, head.span, statement.extent))
            index.removals.setdefault(symbol, []).append(statement.extent)


def _index_name(index: Index, grammar: Grammar, token: Token, role: Role) -> None:
    name, span = token.text, token.span
    if grammar.sources[span.path].startswith("<", span.start):
        span = Span(span.path, span.start + 1, span.end - 1)
    kind: SymbolKind = "terminal" if name in grammar.terminals else "rule"
    meaning = index.mention(span, Symbol(grammar.path, name), role, kind)
    meaning.model_name = name if name in grammar.rules or name in grammar.terminals else None
