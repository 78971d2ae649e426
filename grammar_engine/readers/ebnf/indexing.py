"""The statements of EBNF to the index."""

from collections.abc import Mapping, Sequence

from grammar_engine.grammar.index import Definition, Index, Mark, MarkKind, Role, Symbol, SymbolKind
from grammar_engine.grammar.model import Grammar
from grammar_engine.readers.ebnf.statements import Statement
from grammar_engine.readers.terms import Loop, Options, Quoted, Series, walk

_MARKS: dict[str, MarkKind] = {
    "string": "string",
    "class": "pattern",
    "special": "pattern",
    "regex": "pattern",
    "any": "pattern",
    "code": "number",
    "number": "number",
    "label": "label",
    "empty": "directive",
}


def index_statements(
    index: Index, grammar: Grammar, statements: Sequence[Statement], by_value: Mapping[str, str]
) -> None:
    for statement in statements:
        terms = [term for part in statement.body.parts for term in walk(part)] if statement.body else []
        index.phrases += [term.span for term in terms if isinstance(term, Series | Options | Loop)]
        is_phrase = statement.head is not None and statement.head.text in grammar.rules
        literals = {term.span: by_value.get(term.value) for term in terms if isinstance(term, Quoted) and is_phrase}
        for token in statement.tokens:
            name = token.text
            if token.kind == "name":
                kind: SymbolKind = "terminal" if name in grammar.terminals else "rule"
                role: Role = "definition" if token is statement.head else "use"
                meaning = index.mention(token.span, Symbol(grammar.path, name), role, kind)
                meaning.model_name = name if name in grammar.rules or name in grammar.terminals else None
            elif terminal := literals.get(token.span):
                meaning = index.mention(token.span, Symbol(grammar.path, name), "use", "literal")
                meaning.model_name = terminal
                meaning.fixed_because = "A string is its own spelling, so a new name would change the language."
            elif token.kind != "bad":
                index.marks.append(Mark(token.span, _MARKS.get(token.kind, "operator")))
        if statement.head:
            symbol = Symbol(grammar.path, statement.head.text)
            index.definitions.append(Definition(symbol, statement.head.span, statement.extent))
            index.removals.setdefault(symbol, []).append(statement.extent)
