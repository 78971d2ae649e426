"""A family of ANTLR files to the index."""

import os
import re
from functools import cache

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END_NAME
from grammar_engine.grammar.index import Definition, Index, Mark, MarkKind, Role, Symbol, SymbolKind
from grammar_engine.grammar.model import Grammar
from grammar_engine.readers.antlr.family import Family
from grammar_engine.readers.antlr.statements import BUILT_IN_NAMES, EOF, GrammarFile, RuleText
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.terms import Options, Quoted, Series, names_in, walk
from grammar_engine.readers.token_stream import Token

_MARKS: dict[str, MarkKind] = {
    "string": "string",
    "set": "pattern",
    "number": "number",
    "block": "directive",
    "code": "code",
    "arguments": "code",
    "name": "label",
}
_VALUE = re.compile(r"(?<!\\)\$(\w+)")
_SPACES = {"mode": "modes", "pushMode": "modes", "channel": "channels"}


class Indexer:
    def __init__(self, index: Index, grammar: Grammar, family: Family, by_literal: dict[str, str]) -> None:
        self.index = index
        self.grammar = grammar
        self.family = family
        self.by_literal = by_literal
        self.real_path = cache(os.path.realpath)
        self.recorded: set[Span] = set()
        # A rule and those that override it are one symbol, which belongs to the file that all of them can see.
        self.homes = {("", name): span.path for name, span in family.listed_tokens.items()}
        for file in family.files:
            names = [*file.declared, *(rule.name for rule in file.rules)]
            for space, tokens in (("", names), ("modes", file.modes), ("channels", file.channels)):
                self.homes.update({(space, token.text): file.path for token in tokens})

    def run(self) -> None:
        index = self.index
        for name, path in self.family.modules.items():
            symbol = Symbol(self.real_path(path), "", "modules")
            if symbol not in index.meanings:
                index.mention(Span(path, 0, 0), symbol, "definition", "module")
            index.mention(name.span, symbol, "use").fixed_because = "To rename a grammar, rename its file."
            self.recorded.add(name.span)
        for file in self.family.files:
            self.file(file)
        levels = {each.precedence.level: each.span for each in self.grammar.terminals.values() if each.precedence}
        highest = max(levels, default=0)
        index.precedence_lines += [levels.get(level, levels[highest]) for level in range(1, highest + 1)]

    def symbol(self, name: str, space: str = "") -> Symbol:
        return Symbol(self.real_path(self.homes.get((space, name), self.grammar.path)), name, space)

    def mention(self, name: str, span: Span, role: Role, space: str = "") -> Symbol:
        symbol = self.symbol(name, space)
        kind: SymbolKind = "condition" if space else "terminal" if is_token_name(name) else "rule"
        meaning = self.index.mention(span, symbol, role, kind)
        self.recorded.add(span)
        if name in BUILT_IN_NAMES and (space, name) not in self.homes:
            meaning.fixed_because = f"`{name}` is ANTLR's own name."
            meaning.model_name = END_NAME if name == EOF else None
        elif not space and (space, name) in self.homes:
            meaning.model_name = name
            if name in self.family.listed_tokens:
                meaning.fixed_because = "This token comes from a `.tokens` file; rename it in its lexer."
        return symbol

    def define(self, name: Token, extent: Span, space: str = "") -> Symbol:
        symbol = self.mention(name.text, name.span, "definition", space)
        self.index.definitions.append(Definition(symbol, name.span, extent))
        return symbol

    def file(self, file: GrammarFile) -> None:
        self.index.blocks += file.blocks
        for number, name in enumerate(file.declared):
            if name.text in self.family.rules:
                symbol = self.mention(name.text, name.span, "declaration")
            else:
                symbol = self.define(name, name.span)
            self.index.removals.setdefault(symbol, []).append(_with_its_comma(file.declared, number))
        for space, names in (("modes", file.modes), ("channels", file.channels)):
            for name in names:
                self.define(name, name.span, space)
        for rule in file.rules:
            self.rule(rule)
        keywords = set(file.keywords)
        for token in file.tokens:
            if token.span not in self.recorded and token.kind != "bad":
                kind = "directive" if token in keywords else "type" if token is file.name else _MARKS.get(token.kind)
                self.index.marks.append(Mark(token.span, kind or "operator"))

    def rule(self, rule: RuleText) -> None:
        self.index.removals.setdefault(self.define(rule.name, rule.extent), []).append(rule.extent)
        uses = [(use.name, use.span) for use in names_in(rule.body)] if rule.branches else _likely_uses(rule)
        uses += [(EOF, token.span) for token in rule.tokens if token.text == EOF and rule.is_lexical and rule.branches]
        for name, span in uses:
            self.mention(name, span, "use")
        for term in walk(rule.body):
            if isinstance(term, Series | Options) and term.span != rule.name.span:
                self.index.phrases.append(term.span)
            elif isinstance(term, Quoted) and not rule.is_lexical and term.value in self.by_literal:
                self.literal(term)
        for command in (command for branch in rule.branches for command in branch.commands):
            name_span, argument = command.name.span, command.argument
            self.index.marks.append(Mark(name_span, "directive"))
            self.recorded.add(name_span)
            if argument and argument.kind == "name" and argument.span not in self.recorded:
                self.mention(argument.text, argument.span, "use", _SPACES.get(command.action, ""))
        self.values(rule, {rule.name.text, *(name for name, _ in uses)} - {label.name.text for label in rule.labels})

    def literal(self, literal: Quoted) -> None:
        name, span = self.by_literal[literal.value], literal.span
        symbol = Symbol(self.real_path(self.grammar.path), self.grammar.sources[span.path][span.start : span.end])
        meaning = self.index.mention(span, symbol, "use", "literal")
        meaning.model_name = name
        meaning.stands_for = self.symbol(name) if name in self.family.rules else None
        meaning.fixed_because = "A literal is its own spelling, so a new name would change the language."
        self.recorded.add(span)

    def values(self, rule: RuleText, names: set[str]) -> None:
        """`$name` in the rule's code."""
        for token in (token for token in rule.tokens if token.kind in ("code", "arguments")):
            path, start = token.span.path, token.span.start
            for match in _VALUE.finditer(token.text):
                self.index.marks.append(Mark(Span(path, start + match.start(), start + match.end()), "value"))
                if match[1] in names:
                    self.mention(match[1], Span(path, start + match.start(1), start + match.end()), "value")


def _likely_uses(rule: RuleText) -> list[tuple[str, Span]]:
    """In a rule that could not be parsed."""
    tokens, uses = rule.tokens, []
    is_in_body = False
    for number, token in enumerate(tokens):
        is_in_body = token.kind in (":", "|") or (is_in_body and token.kind not in ("#", "->", ";"))
        is_label = any(each.kind in ("=", "+=") for each in tokens[number + 1 : number + 2])
        if is_in_body and token.kind == "name" and not is_label and token is not rule.name:
            uses.append((token.text, token.span))
    return uses


def _with_its_comma(names: list[Token], number: int) -> Span:
    own = names[number].span
    if number:
        return Span(own.path, names[number - 1].span.end, own.end)
    return Span(own.path, own.start, names[1].span.start) if len(names) > 1 else own
