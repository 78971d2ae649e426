"""Syntax errors, read from a tree: error leaves with no accepted token between them are one error."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.wording import LONGEST_LIST, listed, quoted, with_article
from grammar_engine.lexer.scanner import ABANDONED, BAD_INDENT, UNMATCHED
from grammar_engine.syntax.contexts import Contexts
from grammar_engine.syntax.cursor import first_leaf, first_token
from grammar_engine.syntax.parser import Parser
from grammar_engine.syntax.tree import ERROR, NO_NODE, SCANNED, SKIPPED, SOLID, Tree

_LONGEST_EXCERPT: Final = 100
_NOTHING_FITS: Final = "nothing, as the grammar's conflicts are settled"
_SEPARATORS: Final = ("`;`", "`,`")
_LONGEST_ABBREVIATION: Final = 3


@dataclass(frozen=True)
class SyntaxProblem:
    start: int
    end: int
    message: str


def syntax_errors(parser: Parser, grammar: FlatGrammar) -> Iterator[SyntaxProblem]:
    """In order. Each costs O(log n), however many tokens were skipped."""
    expectations: dict[int, str] = {}
    for leaf, token, start, end in _error_runs(parser.tree):
        context = int(parser.tree.context(leaf))
        if context not in expectations:
            expectations[context] = _expectation(grammar, parser.contexts, context)
        yield _explain(parser, grammar, expectations[context], token, start, end)


def _expectation(grammar: FlatGrammar, contexts: Contexts, context: int) -> str:
    """What would finish something comes first, so that a long list that is cut short still has it."""
    symbols = contexts.expected(context)
    if len(symbols) > LONGEST_LIST:
        symbols = sorted(symbols, key=lambda symbol: not _finishes(grammar, contexts, context, symbol))
    return listed(list(dict.fromkeys([describe(grammar, symbol) for symbol in symbols]))) or _NOTHING_FITS


def _finishes(grammar: FlatGrammar, contexts: Contexts, context: int, symbol: int) -> bool:
    if not grammar.is_terminal(symbol):
        return True
    return (
        symbol == END
        or contexts.advance(context, symbol) == contexts.supply(context)
        or describe(grammar, symbol) in _SEPARATORS
    )


def describe(grammar: FlatGrammar, symbol: int) -> str:
    """A symbol in words for someone who writes in the language and has not seen its grammar."""
    if symbol == END:
        return "the end of the text"
    name = grammar.name(symbol).rpartition(".")[2].strip('_<>⟨⟩"')
    if grammar.is_terminal(symbol):
        terminal = grammar.terminals[symbol]
        if terminal.pattern is not None and terminal.pattern.is_literal:
            return "a line break" if terminal.pattern.text == "\n" else quoted(terminal.pattern.text)
        if terminal.anonymous and terminal.pattern:
            return f"text that matches {quoted(terminal.name)}"
    if len(name) <= _LONGEST_ABBREVIATION:
        return name or grammar.name(symbol)
    return with_article(name.replace("_", " ").lower())


def _error_runs(tree: Tree) -> Iterator[tuple[int, int, int, int]]:
    """The first leaf of each run, the first token from there on, and the offsets between the accepted tokens."""
    first = token = start = offset = 0
    pending = [int(tree.root)]
    while pending:
        node = pending.pop()
        if tree.thread(node) != NO_NODE:
            pending.append(tree.thread(node))
        if tree.has(node, ERROR) and tree.has(node, SOLID):
            pending.append(tree.first_child(node))
            continue
        if tree.has(node, ERROR) and first == NO_NODE:
            first, token, start = first_leaf(tree, node), NO_NODE, offset
        if first != NO_NODE and token == NO_NODE and tree.has(node, SCANNED):
            token = first_token(tree, node)
        if first != NO_NODE and tree.has(node, SOLID):
            yield first, token, start, offset
            first = NO_NODE
        offset += tree.width(node)


def _explain(parser: Parser, grammar: FlatGrammar, expected: str, token: int, start: int, end: int) -> SyntaxProblem:
    tree, text = parser.tree, parser.text
    symbol = int(tree.symbol(token))
    token_start, token_end = start + int(tree.padding(token)), start + int(tree.width(token))
    if symbol == END or token_start == text.length:
        return SyntaxProblem(start, start, f"expected {expected}, but the text ends")
    if symbol == BAD_INDENT:
        return SyntaxProblem(start, end, "this line is not indented like any of the blocks around it")
    spelling = text.slice(token_start, min(token_end, token_start + _LONGEST_EXCERPT))
    found = quoted(spelling.splitlines()[0] or spelling) if spelling else describe(grammar, symbol)
    if spelling[:1] in ("\r", "\n"):
        found, token_end = "the end of the line", token_start
    if tree.kind(token) != SKIPPED:
        if start and text.line_of(token_start) > text.line_of(start):
            return SyntaxProblem(start, start, f"expected {expected} before {found}")
        return SyntaxProblem(token_start, token_end, f"expected {expected}, found {found}")
    if symbol == ABANDONED:
        return SyntaxProblem(token_start, end, f"a token pattern backtracks too much on {found}; simplify it")
    if symbol == UNMATCHED and spelling[0] in "\"'":
        is_closed = len(spelling) > 1 and text.slice(token_end - 1, token_end) == spelling[0]
        found += ", which is not a valid string" if is_closed else ", which has no closing quote"
    return SyntaxProblem(token_start, end, f"expected {expected}, found {found}")
