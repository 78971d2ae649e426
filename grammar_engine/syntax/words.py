"""Symbols as someone who writes in a language would say them, and as text to insert."""

import re
from typing import Final

from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.grammar.wording import LONGEST_LIST, listed, quoted, with_article
from grammar_engine.syntax.contexts import Contexts
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.text import Text
from grammar_engine.syntax.tree import NO_SYMBOL, Tree

LONGEST_EXCERPT: Final = 100
_LONGEST_ABBREVIATION: Final = 3
_WORD_BREAK: Final = re.compile(r"_|(?<=[a-z])(?=[A-Z])")
_NOTHING_FITS: Final = "nothing, as the grammar's conflicts are settled"
_TIGHT_BEFORE: Final = (")", "]", ",", ";", ".", ":")
_TIGHT_AFTER: Final = "([.\n"


def plain_name(grammar: FlatGrammar, symbol: int) -> str:
    name = grammar.name(_most_general(grammar, symbol))
    is_regex = grammar.is_terminal(symbol) and grammar.terminals[symbol].anonymous
    return name if is_regex or grammar.is_helper(symbol) else name.rpartition(".")[2].strip('_<>⟨⟩"') or name


def _most_general(grammar: FlatGrammar, symbol: int) -> int:
    """To a writer, each level of operators is simply an expression: the loosest level, which starts the same way."""
    seen = {symbol}
    while not grammar.is_terminal(symbol) and grammar.nonterminal(symbol).display == "hidden-if-single":
        parents = [each.lhs for each in grammar.productions if each.rhs == (symbol,) and each.lhs not in seen]
        levels = [
            parent
            for parent in parents
            if grammar.nonterminal(parent).display == "hidden-if-single" and _is_level(grammar, parent, symbol)
        ]
        if not levels:
            break
        symbol = levels[0]
        seen.add(symbol)
    return symbol


def _is_level(grammar: FlatGrammar, rule: int, operand: int) -> bool:
    productions = [grammar.productions[number] for number in grammar.alternatives[rule]]
    return all([each.has_prefix or each.rhs[:1] in ((rule,), (operand,)) for each in productions])


def describe(grammar: FlatGrammar, symbol: int) -> str:
    known = grammar.descriptions
    if symbol not in known:
        known[symbol] = _description(grammar, symbol)
    return known[symbol]


def _description(grammar: FlatGrammar, symbol: int) -> str:
    if symbol == END:
        return "the end of the text"
    literal, name = grammar.literal(symbol), plain_name(grammar, symbol)
    if literal is not None:
        return "a line break" if literal == "\n" else quoted(literal)
    if grammar.is_terminal(symbol) and grammar.terminals[symbol].anonymous and grammar.terminals[symbol].pattern:
        return f"text that matches {quoted(name)}"
    return name if len(name) <= _LONGEST_ABBREVIATION else with_article(_WORD_BREAK.sub(" ", name).lower())


def visible_end(tree: Tree, text: Text, end: int) -> int:
    """Of a token. A pattern that stops at LF has taken the CR of a CRLF, which a fix leaves unless it is the token."""
    if not text.splits_crlf(end):
        return end
    path, position = path_to_token(tree, end - 1)
    return end if position + tree.padding(path[-1]) == end - 1 else end - 1


def excerpt(text: Text, start: int, end: int) -> str:
    spelling = text.slice(start, min(end, start + LONGEST_EXCERPT))
    if spelling[:1] not in ("", "\r", "\n"):
        return quoted(spelling.splitlines()[0] or spelling)
    return "the CR of a CRLF" if end == start + 1 and text.splits_crlf(end) else "the end of the line"


def expectation(grammar: FlatGrammar, contexts: Contexts, context: int, likeliest: int = NO_SYMBOL) -> str:
    """Of a long list, what would end or separate something is named, and the signs that go on are summed up.

    Where it would still have to be cut short, the likeliest symbol, if one is given, is named instead.
    """
    symbols = contexts.expected(context)
    summary: list[str] = []
    blanks = [each for each in symbols if (grammar.literal(each) or "").isspace()]
    if len(blanks) > 2:
        symbols, summary = [each for each in symbols if each not in blanks], ["white space"]
    if len(symbols) > LONGEST_LIST:
        ends = [each for each in symbols if _ends_something(grammar, contexts, context, each)]
        signs = [each for each in symbols if each not in ends and not (grammar.literal(each) or "a")[0].isalpha()]
        if ends and 2 * len(signs) > len(symbols) - len(ends):
            symbols, summary = ends, ["an operator", *summary]
        else:
            symbols = ends + [each for each in symbols if each not in ends]
    words = list(dict.fromkeys([describe(grammar, symbol) for symbol in symbols])) + summary
    if len(words) > LONGEST_LIST and likeliest != NO_SYMBOL:
        return describe(grammar, likeliest)
    return listed(words) or _NOTHING_FITS


def _ends_something(grammar: FlatGrammar, contexts: Contexts, context: int, symbol: int) -> bool:
    if symbol == END or not grammar.is_terminal(symbol) or contexts.is_separator(symbol):
        return True
    return contexts.advance(context, symbol) == contexts.supply(context)


def written(grammar: FlatGrammar, symbol: int) -> str:
    """A token's spelling, or a placeholder."""
    return grammar.literal(symbol) or f"‹{plain_name(grammar, symbol)}›"


def gap_between(left: str, right: str) -> str:
    """A space between two pieces of text, except inside brackets and before punctuation."""
    if not left or not right or left[-1].isspace() or right[0].isspace():
        return ""
    is_tight = left[-1] in _TIGHT_AFTER or (right[0] in _TIGHT_BEFORE and right[1:2] not in (":", "=", "."))
    could_be_number = (left[-1] + right[0]).replace(".", "0").isdigit()
    return "" if is_tight and not could_be_number else " "


def joined(pieces: list[str]) -> str:
    text = ""
    for piece in pieces:
        text += gap_between(text, piece) + piece
    return text
