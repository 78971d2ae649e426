"""Syntax errors, read from a tree: error leaves with no accepted token between them are one error."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.wording import listed, quoted, with_article
from grammar_engine.lexer.scanner import ABANDONED, UNMATCHED
from grammar_engine.syntax.cursor import first_leaf, path_to_token
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.tree import ERROR, NO_NODE, SKIPPED, SOLID, Tree

_LONGEST_EXCERPT: Final = 100
_LONGEST_ABBREVIATION: Final = 3


@dataclass(frozen=True)
class SyntaxProblem:
    start: int
    end: int
    message: str


def syntax_errors(parser: Parser, grammar: FlatGrammar) -> Iterator[SyntaxProblem]:
    """In order. Each costs O(log n), however many tokens were skipped."""
    expectations: dict[int, str] = {}
    for leaf, start, end in _error_runs(parser.tree):
        context = int(parser.tree.context(leaf))
        if context not in expectations:
            expectations[context] = listed([describe(grammar, symbol) for symbol in parser.contexts.expected(context)])
        yield _explain(parser, expectations[context], start, end)


def describe(grammar: FlatGrammar, symbol: int) -> str:
    """A symbol in words for someone who writes in the language and has not seen its grammar."""
    if symbol == END:
        return "the end of the text"
    name = grammar.name(symbol).rpartition(".")[2].strip("_<>⟨⟩")
    if grammar.is_terminal(symbol):
        terminal = grammar.terminals[symbol]
        if terminal.pattern is not None and terminal.pattern.is_literal:
            return quoted(terminal.pattern.text)
        if terminal.anonymous:
            return f"text that matches {quoted(terminal.name)}"
    if len(name) <= _LONGEST_ABBREVIATION:
        return name or grammar.name(symbol)
    return with_article(name.replace("_", " ").lower())


def _error_runs(tree: Tree) -> Iterator[tuple[int, int, int]]:
    """The first leaf of each run, and the offsets between the accepted tokens around it."""
    first = start = offset = 0
    pending = [int(tree.root)]
    while pending:
        node = pending.pop()
        if tree.thread(node) != NO_NODE:
            pending.append(tree.thread(node))
        if tree.has(node, ERROR) and tree.has(node, SOLID):
            pending.append(tree.first_child(node))
            continue
        if tree.has(node, ERROR) and first == NO_NODE:
            first, start = first_leaf(tree, node), offset
        elif tree.has(node, SOLID) and first != NO_NODE:
            yield first, start, offset
            first = NO_NODE
        offset += tree.width(node)


def _explain(parser: Parser, expected: str, start: int, end: int) -> SyntaxProblem:
    tree, text = parser.tree, parser.text
    token = path_to_token(tree, start)[0][-1] if start < text.length else NO_NODE
    if token == NO_NODE or tree.symbol(token) == END:
        return SyntaxProblem(start, start, f"expected {expected}, but the text ends")
    token_start, token_end = start + int(tree.padding(token)), start + int(tree.width(token))
    spelling = text.slice(token_start, min(token_end, token_start + _LONGEST_EXCERPT))
    found = quoted(spelling.splitlines()[0] if spelling.strip() else spelling)
    if tree.kind(token) != SKIPPED:
        if start and text.line_of(token_start) > text.line_of(start):
            return SyntaxProblem(start, start, f"expected {expected} before {found}")
        return SyntaxProblem(token_start, token_end, f"expected {expected}, found {found}")
    if tree.symbol(token) == ABANDONED:
        return SyntaxProblem(token_start, end, f"a token pattern backtracks too much on {found}; simplify it")
    if tree.symbol(token) == UNMATCHED and spelling[0] in "\"'":
        is_closed = len(spelling) > 1 and text.slice(token_end - 1, token_end) == spelling[0]
        found += ", which is not a valid string" if is_closed else ", which has no closing quote"
    return SyntaxProblem(token_start, end, f"expected {expected}, found {found}")
