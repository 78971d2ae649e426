"""What can come next at a place in a document: tokens, whole statements, and the rest of the current one."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, takewhile
from typing import Literal

from grammar_engine.editing.completion.cursor_word import (
    CursorWord,
    as_spelt,
    context_at,
    ignores_case,
    is_in_comment,
    is_keyword,
    word_at,
)
from grammar_engine.editing.completion.finishing import rest_of_statement
from grammar_engine.editing.completion.templates import Margins, Part, as_text, sample_of, templates_of
from grammar_engine.grammar.flat import END, FlatGrammar, Production
from grammar_engine.grammar.graphs import members_of
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.errors.blocks import indentation
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.tree import TOKEN
from grammar_engine.syntax.words import gap_between

_MAX_ERRORS = 1000
_MAX_FORMS = 3
_LINES_SEARCHED = 200


@dataclass(frozen=True, slots=True)
class Suggestion:
    parts: tuple[Part, ...]
    kind: Literal["finish", "keyword", "sign", "placeholder", "statement"]
    """A placeholder is the name of a token that has many spellings."""
    start: int
    end: int
    """It replaces the text between these, which holds the cursor."""

    @property
    def label(self) -> str:
        return " ".join(as_text(self.parts).split())


def suggestions(document: Document, offset: int) -> list[Suggestion]:
    """The likeliest come first. At a word, they are what that word can become; elsewhere, what can come next."""
    if is_in_comment(document, offset):
        return []
    if word := word_at(document, offset):
        return _for_word(document, word)
    if not offset:
        return _next(document, 0, 0)
    tree, layout = document.parser.tree, document.language.dfa.lexicon.layout
    path, position = path_to_token(tree, offset - 1)
    token = path[-1]
    start, end = position + tree.padding(token), position + tree.width(token)
    if offset <= start:
        return _next(document, position, offset)
    typed = document.source.slice(start, offset)
    if tree.symbol(token) == templates_of(document.language).newline:
        line = typed.rpartition("\n")[2]  # The token holds blank lines and comments.
        column = len(line.replace("\t", " " * layout.tab_width)) if layout else -1
        return [] if line.strip() else _next(document, end, offset, column)
    fits = document.parser.contexts.advance(context_at(document, position), tree.symbol(token)) != REJECTED
    is_whole = offset == end and tree.kind(token) == TOKEN and fits
    found = [
        replace(each, end=end if tree.symbol(token) > END else offset)
        for each in _next(document, position, start)
        if not each.parts[0].is_placeholder
        and each.label.startswith(typed)
        and (not is_whole or (len(each.parts) == 1 and each.label != typed))
    ]
    if is_whole or (offset == end and tree.symbol(token) > END and not found):
        found += [_kept_apart(document, typed, each) for each in _next(document, end, end)]
    return found


def is_finished_keyword(document: Document, word: CursorWord) -> bool:
    """Whether the cursor is after a keyword that fits. Any list there would take the Enter that ends the line."""
    grammar = document.language.grammar
    _, terminals = _terminals_after(document, word.position, word.start)
    return word.start + len(word.typed) == word.end and any(
        _rest_of_keyword(grammar, terminal, word.typed) == "" for terminal in terminals
    )


def _for_word(document: Document, word: CursorWord) -> list[Suggestion]:
    if is_finished_keyword(document, word):
        return []
    grammar = document.language.grammar
    context, terminals = _terminals_after(document, word.position, word.start)
    keywords = [each for each in terminals if _rest_of_keyword(grammar, each, word.typed) is not None]
    if not keywords:
        return []
    in_capitals = {grammar.literal(each) for each in keywords if word.typed.isupper() and ignores_case(grammar, each)}
    return [
        replace(each, parts=_capitalised(each.parts) if each.parts[0].text in in_capitals else each.parts, end=word.end)
        for each in _starting_with(document, context, keywords, word.start, [])
    ]


def _rest_of_keyword(grammar: FlatGrammar, terminal: int, typed: str) -> str | None:
    """None unless the terminal is a keyword that starts as typed."""
    literal = as_spelt(grammar, terminal, grammar.literal(terminal) or "")
    is_begun = is_keyword(literal) and literal.startswith(as_spelt(grammar, terminal, typed))
    return literal[len(typed) :] if is_begun else None


def _capitalised(parts: tuple[Part, ...]) -> tuple[Part, ...]:
    return tuple(part if part.is_placeholder else Part(part.text.upper()) for part in parts)


def _terminals_after(document: Document, position: int, start: int, column: int = -1) -> tuple[int, list[int]]:
    """The context after the token that ends at a position, and the terminals to offer at `start`."""
    context = context_at(document, position, column)
    earlier = [*takewhile(lambda problem: problem.start < start, islice(document.each_error(), _MAX_ERRORS))]
    if earlier and earlier[-1].hides_the_rest:
        return context, []
    since = max((problem.end for problem in earlier if problem.end < position), default=None)
    # A repair may have guessed the context wrong, so we add what can follow the text since the error anywhere.
    more = 0 if since is None else document.fragments.acceptable_after(since, position)
    acceptable = document.parser.contexts.acceptable(context)
    return context, members_of(acceptable) + members_of(more & ~acceptable)


def _next(document: Document, position: int, start: int, column: int = -1) -> list[Suggestion]:
    """All that can follow the token that ends at a position."""
    context, terminals = _terminals_after(document, position, start, column)
    if not terminals:
        return []
    missing, opener = rest_of_statement(document, position)
    finish = _finish(document, missing, opener, position, start)
    found = [Suggestion(tuple(finish), "finish", start, start)] if finish else []
    return [*found, *_starting_with(document, context, terminals, start, missing)]


def _starting_with(
    document: Document, context: int, terminals: list[int], start: int, missing: list[int]
) -> Iterator[Suggestion]:
    """Each token, and the statements that it starts. A closer comes last, unless the text is missing it."""
    grammar, templates = document.language.grammar, templates_of(document.language)
    contexts = document.parser.contexts
    offered = [
        each
        for each in terminals
        if each not in (END, templates.newline)
        and grammar.terminals[each].pattern is not None
        and not (grammar.literal(each) or "").isspace()
    ]
    closers = [each for each in offered if templates.bodies.is_closer(each) and each not in missing]
    yield from (_token(grammar, each, start) for each in offered if each not in closers)
    margins = _margins(document, start)
    for terminal in filter(grammar.literal, offered):
        if contexts.acceptable(context) >> terminal & 1:
            for parts in _statements(document, context, terminal, margins):
                yield Suggestion(tuple(parts), "statement", start, start)
    yield from (_token(grammar, each, start) for each in closers)


def _token(grammar: FlatGrammar, terminal: int, start: int) -> Suggestion:
    if literal := grammar.literal(terminal):
        return Suggestion((Part(literal),), "keyword" if is_keyword(literal) else "sign", start, start)
    return Suggestion((Part(grammar.name(terminal), True),), "placeholder", start, start)


def _statements(document: Document, context: int, terminal: int, margins: Margins) -> Iterator[list[Part]]:
    grammar, templates = document.language.grammar, templates_of(document.language)
    started = [grammar.productions[each] for each in document.parser.contexts.started(context, terminal)]
    forms: dict[object, tuple[int, ...]] = {}
    for production in sorted(started or _first_rounds(grammar, terminal), key=lambda each: len(each.rhs)):
        rhs = templates.bodies.required(production.rhs)
        # Most groups are mere tails of statements, such as `("or" term)*`.
        is_tail = grammar.is_helper(production.lhs) and not (
            is_keyword(grammar.literal(terminal)) and templates.bodies.is_closer(rhs[-1])
        )
        if len(production.rhs) > 1 and not production.is_prefix and not is_tail:
            forms.setdefault(production.span, rhs)
    for rhs in islice(forms.values(), _MAX_FORMS):
        parts = templates.parts_of(rhs, margins)
        if len(parts) > 1 and (is_keyword(parts[0].text) or not parts[-1].is_placeholder):
            yield parts


def _first_rounds(grammar: FlatGrammar, terminal: int) -> list[Production]:
    """In LR, a later round of `("state" ... "end")*` starts with the list. It looks as the first one does."""
    users = [each for each in grammar.productions if terminal in each.rhs]
    is_one_list = len({each.lhs for each in users}) == 1 and all(
        each.rhs[: each.rhs.index(terminal)] in ((), (each.lhs,)) for each in users
    )
    return [each for each in users if each.rhs[0] == terminal] if is_one_list else []


def _finish(document: Document, symbols: list[int], opener: int, position: int, start: int) -> list[Part]:
    """A last closer goes on a line of its own, under its opener, if that is on an earlier line."""
    text, templates = document.source, templates_of(document.language)
    margins = _margins(document, start)
    is_below = bool(symbols) and text.line_of(opener) < text.line_of(position) == text.line_of(start)
    is_closer = is_below and document.language.grammar.literal(symbols[-1]) not in (None, ")", "]", ";")
    if is_closer and templates.allows_line_breaks:
        margins = replace(margins, indentation=indentation(text, opener))
        rest = templates.parts_of(symbols, margins)[:-1]
        if rest and rest[-1].text.isspace():
            rest.pop()
        closer = templates.parts_of(symbols[-1:], margins)
        return [*rest, Part(margins.line_break + margins.indentation), *closer] if rest else []
    parts = templates.parts_of(symbols, margins)
    return parts if len(parts) > 1 else []


def _margins(document: Document, offset: int) -> Margins:
    text = document.source
    margins = Margins(text.slice(text.line_end(0), text.line_start(1)) or "\n", indentation(text, offset))
    indents = (indentation(text, text.line_start(line)) for line in range(_LINES_SEARCHED))
    # One space is more likely to line up a comment than to be a step.
    return replace(margins, step=next((each for each in indents if each not in ("", " ")), margins.step))


def _kept_apart(document: Document, typed: str, suggestion: Suggestion) -> Suggestion:
    """With a space before it, if it would otherwise run into the token before."""
    if not templates_of(document.language).has_gaps:
        return suggestion
    following = sample_of(suggestion.parts[0])
    scanner = Scanner(document.language.dfa, StringSource(typed + following))
    scanner.scan(0)
    would_fuse = scanner.end != len(typed) or scanner.terminal < END or (typed[-1] + following[:1]).isalnum()
    if would_fuse or (suggestion.kind == "finish" and gap_between(typed, following)):
        return replace(suggestion, parts=(Part(" "), *suggestion.parts))
    return suggestion
