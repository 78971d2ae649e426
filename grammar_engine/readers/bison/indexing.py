"""Declarations and alternatives to the index."""

from itertools import groupby

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Definition, Index, Mark, MarkKind, Role, Symbol
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bison.actions import REFERENCE
from grammar_engine.readers.bison.parser import (
    ASSOCIATIVITIES,
    SYMBOL_KINDS,
    TOKEN_LINES,
    Declaration,
    Statements,
    WrittenAlternative,
)
from grammar_engine.readers.bison.symbols import BUILT_IN, TokenTable
from grammar_engine.readers.bison.tokens import LABEL_NAME, spelling
from grammar_engine.readers.token_stream import Token

_MARKS: dict[str, MarkKind] = {
    "string": "string",
    "character": "string",
    "number": "number",
    "directive": "directive",
    "%%": "directive",
    "tag": "type",
    "code": "code",
    "prologue": "code",
    **dict.fromkeys((*":|;=", "label"), "operator"),
}
_CODE_LINES = ("%destructor", "%printer")
_SYMBOL_LINES = (*TOKEN_LINES, *ASSOCIATIVITIES, *_CODE_LINES, "%type", "%nterm")


def index_statements(index: Index, grammar: Grammar, statements: Statements, table: TokenTable) -> None:
    _Indexer(index, grammar, statements, table).run()


class _Indexer:
    def __init__(self, index: Index, grammar: Grammar, statements: Statements, table: TokenTable) -> None:
        self.index = index
        self.grammar = grammar
        self.path = grammar.path
        self.statements = statements
        self.table = table
        self.tokens = statements.tokens
        self.is_recorded: set[int] = set()
        self.defined: set[Symbol] = set()

    def run(self) -> None:
        declarations = self.statements.declarations
        for declaration in sorted(declarations, key=lambda each: each.directive not in TOKEN_LINES):
            self.declaration(declaration)
        for head, alternatives in groupby(self.statements.alternatives, key=lambda each: each.rule):
            self.rule(head, list(alternatives))
        for token in self.tokens:
            if token.span.start in self.is_recorded:
                continue
            if token.kind in _MARKS:
                self.index.marks.append(Mark(token.span, _MARKS[token.kind]))
            elif token.kind == "name":  # What a syntax error left over.
                self.mention(token, "use")
        self.index.declarations_end = next((token.span.start for token in self.tokens if token.kind == "%%"), None)
        epilogue = Span(self.path, self.tokens[-1].span.start, len(self.grammar.sources[self.path]))
        if epilogue.start < epilogue.end:
            self.index.marks.append(Mark(epilogue, "code"))
            self.index.marks.append(Mark(Span(self.path, epilogue.start, epilogue.start + 2), "directive"))

    def mention(self, token: Token, role: Role) -> Symbol:
        symbol = Symbol(self.path, spelling(token))
        is_new = symbol not in self.index.meanings
        meaning = self.index.mention(token.span, symbol, role)
        self.is_recorded.add(token.span.start)
        if not is_new:
            return symbol
        if token.kind == "name" and token.text in self.grammar.rules:
            meaning.kind, meaning.model_name = "rule", token.text
        elif found := self.table.known(token):
            meaning.kind, meaning.model_name = "terminal", found.name or found.first_spelling
            if found.first_spelling != symbol.name and found.span.end:
                meaning.stands_for = Symbol(self.path, found.first_spelling)
        if token.kind != "name":
            meaning.kind = "literal"
            meaning.fixed_because = "A literal is its own spelling, so it has no name to change."
        elif token.text in BUILT_IN:
            meaning.fixed_because = f"{quoted(token.text)} is one of Bison's own tokens."
        return symbol

    def declaration(self, declaration: Declaration) -> None:
        self.index.blocks.append(declaration.span)
        if declaration.directive in ASSOCIATIVITIES:
            self.index.precedence_lines.append(declaration.span)
        for token in declaration.arguments:
            if token.kind == "code" and declaration.directive in (*_CODE_LINES, "%initial-action"):
                self.values(token, {})
            elif token.kind == "name" and declaration.directive == "%start":
                self.mention(token, "use")
            elif token.kind == "name" and declaration.directive not in _SYMBOL_LINES:
                self.index.marks.append(Mark(token.span, "label"))
                self.is_recorded.add(token.span.start)
        if declaration.directive in _SYMBOL_LINES:
            self.symbol_list(declaration)

    def symbol_list(self, declaration: Declaration) -> None:
        entries = _entries(declaration)
        is_code_line = declaration.directive in _CODE_LINES
        kinds = [entry[0].kind for entry in entries]
        is_alone = len(entries) == 1 or (not is_code_line and sum(kind != "tag" for kind in kinds) == 1)
        for number, (first, *rest) in enumerate(entries):
            if first.kind == "tag":
                continue
            can_define = declaration.directive in (*TOKEN_LINES, *ASSOCIATIVITIES) and first.kind == "name"
            defines = can_define and Symbol(self.path, first.text) not in self.defined
            symbol = self.mention(first, "definition" if defines else "declaration")
            for alias in rest:
                if alias.kind == "string":
                    self.mention(alias, "declaration")
            extent = removal = first.span.through((rest or [first])[-1].span)
            is_last_of_tag = number + 1 == len(kinds) or kinds[number + 1] == "tag"
            if is_alone:
                extent, removal = declaration.span, self.with_semicolon(declaration.span, (rest or [first])[-1])
            elif not is_code_line and number and kinds[number - 1] == "tag" and is_last_of_tag:
                removal = entries[number - 1][0].span.through(extent)
            self.index.removals.setdefault(self.index.origin(symbol), []).append(removal)
            if defines:
                self.defined.add(symbol)
                self.index.definitions.append(Definition(symbol, first.span, extent))

    def rule(self, head: Token, alternatives: list[WrittenAlternative]) -> None:
        symbol = self.mention(head, "definition")
        ends = [self.last_token(alternative) for alternative in alternatives]
        extent = self.with_semicolon(head.span.through(ends[-1].span), ends[-1])
        self.index.definitions.append(Definition(symbol, head.span, extent))
        self.index.removals.setdefault(symbol, []).append(extent)
        result = self.label_of(head, head.span, extent) or symbol
        for alternative, end in zip(alternatives, ends, strict=True):
            visible = {result.name: result}
            if alternative.parts:
                self.index.phrases.append(alternative.parts[0].span.through(end.span))
            for part in alternative.parts:
                if isinstance(part, Declaration):
                    if part.directive == "%prec":
                        self.mention(part.arguments[0], "use")
                    continue
                own = self.mention(part, "use") if part.kind in SYMBOL_KINDS else None
                if named := self.label_of(part, alternative.separator, extent) or own:
                    visible[named.name] = named
            for part in alternative.parts:
                if isinstance(part, Token) and part.kind == "code":
                    self.values(part, visible)

    def label_of(self, token: Token, owner: Span, scope: Span) -> Symbol | None:
        """The `[name]` after a token, which hides the token's own name from actions."""
        label = self.after(token)
        written = LABEL_NAME.match(label.text) if label.kind == "label" else None
        if not written:
            return None
        symbol = Symbol(self.path, written[1], f"labels at {owner.start}")
        span = Span(self.path, *(label.span.start + offset for offset in written.span(1)))
        self.index.mention(span, symbol, "definition", "label").scope = scope
        return symbol

    def values(self, code: Token, visible: dict[str, Symbol]) -> None:
        start = code.span.start
        for value in REFERENCE.finditer(code.text):
            if value["target"]:
                self.index.marks.append(Mark(Span(self.path, start + value.start(), start + value.end()), "value"))
                group = "bare" if value["bare"] else "bracketed"
                if value[group] in visible:
                    span = Span(self.path, start + value.start(group), start + value.end(group))
                    self.index.mention(span, visible[value[group]], "value")

    def last_token(self, alternative: WrittenAlternative) -> Token:
        last = alternative.parts[-1] if alternative.parts else None
        if isinstance(last, Token):
            return self.after(last) if self.after(last).kind == "label" else last
        if last and last.arguments:
            return last.arguments[-1]
        return self.tokens[self.statements.number_at(last.span.start if last else alternative.separator.start)]

    def with_semicolon(self, span: Span, last: Token) -> Span:
        return span.through(self.after(last).span) if self.after(last).kind == ";" else span

    def after(self, token: Token) -> Token:
        return self.statements.around(token)[1]


def _entries(declaration: Declaration) -> list[list[Token]]:
    """Each tag, and each symbol with its number and alias."""
    entries: list[list[Token]] = []
    for token in declaration.arguments:
        is_alias = token.kind == "string" and declaration.directive in TOKEN_LINES
        if entries and (token.kind == "number" or is_alias):
            entries[-1].append(token)
        elif token.kind != "code":
            entries.append([token])
    return entries
