"""The statements of textbook BNF to the index."""

import re
from collections.abc import Sequence
from itertools import groupby

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Definition, Index, Mark, Symbol, SymbolKind
from grammar_engine.grammar.lines import line_start
from grammar_engine.grammar.model import Grammar
from grammar_engine.readers.bnf.words import Lexeme, Statement, canonical_name

_TERMINATOR = re.compile(r"(?:\s*;)?")


def index_statements(index: Index, grammar: Grammar, statements: Sequence[Statement]) -> None:
    text = grammar.sources[grammar.path]
    names = {use.span: use.name for rule in grammar.rules.values() for use in rule.references()}
    for head, group in groupby(statements, key=lambda statement: statement.name):
        end = head.span.end
        for statement in group:
            if statement.arrow != head.span:
                index.marks.append(Mark(statement.arrow, "operator"))
            end = (statement.body[-1].span if statement.body else statement.arrow).end
            for piece in statement.body:
                if piece.span in names:
                    _record_use(index, grammar, piece, names[piece.span])
                else:
                    index.marks.append(Mark(piece.span, "operator" if piece.kind == "bar" else "directive"))
            if (terminator := _TERMINATOR.match(text, end)) and terminator[0]:
                end = terminator.end()
                index.marks.append(Mark(Span(grammar.path, end - 1, end), "operator"))
        symbol, extent = Symbol(grammar.path, head.name), Span(grammar.path, head.span.start, end)
        index.mention(head.span, symbol, "definition", "rule").model_name = head.name
        index.definitions.append(Definition(symbol, head.span, extent))
        index.removals.setdefault(symbol, []).append(_with_its_number(text, extent))
    index.phrases += [alternative.body.span for rule in grammar.rules.values() for alternative in rule.alternatives]


def _record_use(index: Index, grammar: Grammar, piece: Lexeme, name: str) -> None:
    span, is_quoted = piece.span, piece.kind == "quoted"
    symbol = Symbol(span.path, piece.text if is_quoted else canonical_name(piece.text))
    kind: SymbolKind = "rule" if name in grammar.rules else "literal" if is_quoted else "terminal"
    meaning = index.mention(span, symbol, "use", kind)
    meaning.model_name = name
    if name not in grammar.rules:
        meaning.stands_for = Symbol(span.path, name) if name != symbol.name else None
        meaning.fixed_because = "A terminal is its own spelling here, so a new name would change the language."


def _with_its_number(text: str, extent: Span) -> Span:
    """Nothing else can stand before a rule on its line."""
    return Span(extent.path, line_start(text, extent.start), extent.end)
