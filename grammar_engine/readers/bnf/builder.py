"""BNF as people type it from a textbook."""

import re
from dataclasses import replace
from itertools import pairwise

from grammar_engine.grammar.diagnostics import Diagnostic, warning
from grammar_engine.grammar.graphs import gather
from grammar_engine.grammar.lints.general import rule_graph
from grammar_engine.grammar.model import Alternative, Grammar, Notation, Ref, Rule, Sequence, Terminal
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.wording import closest, quoted
from grammar_engine.readers.bnf.doubts import doubts
from grammar_engine.readers.bnf.indexing import index_statements
from grammar_engine.readers.bnf.pasting import TypedText
from grammar_engine.readers.bnf.words import EMPTY_WORDS, Lexeme, Statement, canonical_name
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_settings import skip_white_space

NOTATION = Notation("bnf", ("ll", "lalr"), scans_exactly=True)

_RULE_OR_REST = re.compile(r"[A-Z][₀-₉]*['′’]*|-|[^A-Z-]+")
_CHARACTER = re.compile(r".")
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
# Short names are alike by chance: `E` and `e`, `id` and `ids`.
_SHORTEST_SUSPECT = 4
_MAX_SUSPECTS = 200


def build_textbook_bnf(reading: Reading, typed: TypedText, statements: list[Statement]) -> Grammar:
    _split_run_together_words(reading, typed, statements)
    reading.diagnostics += doubts(statements, reading.text)
    builder = _Builder(reading, statements)
    for statement in statements:
        builder.add(statement)
    grammar = builder.finish()
    if reading.index is not None:
        index_statements(reading.index, grammar, statements)
    return grammar


def drop_terminators(reading: Reading, statements: list[Statement]) -> None:
    """A `;` at the end of every rule, and nowhere else, is punctuation in the manner of Yacc."""
    for statement in statements:
        texts = [piece.text for piece in statement.body]
        if texts[-1:] != [";"] or texts.count(";") > 1:
            return
    if len(statements) > 1 or any(reading.text[each.arrow.start : each.arrow.end] == ":" for each in statements):
        for statement in statements:
            statement.body.pop()


def _split_run_together_words(reading: Reading, typed: TypedText, statements: list[Statement]) -> None:
    """Books with one-letter rules write `aSb`. We read that so if the grammar never spaces two words."""
    rules = {statement.name.name for statement in statements}
    splits: dict[Lexeme, list[Lexeme]] = {}
    for piece in (piece for statement in statements for piece in statement.body):
        if piece.kind == "word" and canonical_name(piece.text) not in rules:
            parts = _parts(typed, piece, _RULE_OR_REST)
            capitals = [canonical_name(part.text) for part in parts if part.text[0].isupper()]
            if len(parts) > 1 and capitals and rules.issuperset(capitals):
                splits[piece] = parts
    pairs = (pair for statement in statements for pair in pairwise(statement.body))
    if any(left.kind == right.kind == "word" and left.span.end < right.span.start for left, right in pairs):
        for piece, parts in splits.items():
            spaced = " ".join(part.text for part in parts)
            message = f"{quoted(piece.text)} is one terminal; if you mean {quoted(spaced)}, add the spaces"
            reading.report(warning(piece.span, "undefined", message))
    elif splits:
        for statement in statements:
            statement.body = [part for piece in statement.body for part in splits.get(piece, [piece])]
        alone = {piece.text for statement in statements for piece in statement.body if piece.text not in rules}
        for statement in statements:
            statement.body = [
                part
                for piece in statement.body
                for part in (
                    _parts(typed, piece, _CHARACTER)
                    if piece.kind == "word" and alone.issuperset(piece.text)
                    else [piece]
                )
            ]


def _parts(typed: TypedText, piece: Lexeme, pattern: re.Pattern[str]) -> list[Lexeme]:
    parts = pattern.finditer(typed.text, piece.offset, piece.offset + len(piece.text))
    return [Lexeme("word", part[0], typed.span(*part.span()), part.start()) for part in parts]


class _Builder:
    def __init__(self, reading: Reading, statements: list[Statement]) -> None:
        self.reading = reading
        self.grammar = Grammar(reading.path, NOTATION, reading.sources)
        self.terminal_names: dict[str, str] = {}
        self.suspects = 0
        for statement in statements:
            self.grammar.rules.setdefault(statement.name.name, Rule(statement.name.name, statement.name.span, ()))
        self.alternatives: dict[str, list[Alternative]] = {name: [] for name in self.grammar.rules}

    def add(self, statement: Statement) -> None:
        separator = statement.arrow
        pieces: list[Lexeme] = []
        for piece in [*statement.body, Lexeme("bar", "|", separator)]:
            if piece.kind != "bar":
                pieces.append(piece)
                continue
            span = pieces[0].span.through(pieces[-1].span) if pieces else separator
            items = tuple(self.reference(part) for part in pieces if not self.means_empty(part, pieces))
            self.alternatives[statement.name.name].append(Alternative(Sequence(items, span)))
            separator, pieces = piece.span, []

    def means_empty(self, piece: Lexeme, alternative: list[Lexeme]) -> bool:
        if piece.text == "λ" and any(other.text == "." for other in alternative):
            return False  # As in `λ x . E`.
        if piece.kind == "quoted":
            return len(piece.text) == 2
        return piece.text in EMPTY_WORDS and piece.text not in self.grammar.rules

    def reference(self, piece: Lexeme) -> Ref:
        name = piece.text if piece.kind == "quoted" else canonical_name(piece.text)
        if name in self.grammar.rules:
            return Ref(name, piece.span)
        spelling = unquoted(name) if piece.kind == "quoted" else name
        if spelling not in self.terminal_names:
            self.terminal_names[spelling] = name
            self.grammar.terminals[name] = Terminal(name, piece.span, Pattern(spelling, True), anonymous=True)
            self.suspect_misspelling(piece)
        return Ref(self.terminal_names[spelling], piece.span)

    def suspect_misspelling(self, piece: Lexeme) -> None:
        """Any name without a rule is a terminal here, so a typo would otherwise pass in silence."""
        message = f"{quoted(piece.text)} has no rule, so it is a terminal that matches its own spelling"
        if piece.kind == "angle":
            message += self.reading.did_you_mean(piece.text, self.grammar.rules)
            self.reading.report(warning(piece.span, "undefined", message))
        elif piece.kind == "word" and len(piece.text) >= _SHORTEST_SUSPECT and self.suspects < _MAX_SUSPECTS:
            self.suspects += 1
            rule = closest(piece.text, self.grammar.rules, likeness=0.75)
            if rule and rule.casefold() != piece.text.casefold():
                message += f"; did you mean {quoted(rule)}?"
                self.reading.report(Diagnostic(piece.span, "information", "undefined", message))

    def finish(self) -> Grammar:
        grammar = self.grammar
        for name, alternatives in self.alternatives.items():
            grammar.rules[name] = replace(grammar.rules[name], alternatives=tuple(alternatives))
        longest_first = sorted(self.terminal_names, key=len, reverse=True)
        for rank, spelling in enumerate(longest_first):
            name = self.terminal_names[spelling]
            grammar.terminals[name] = replace(grammar.terminals[name], rank=rank)
        skip_white_space(grammar, len(longest_first), priority=-1)
        grammar.start = self.start()
        return grammar

    def start(self) -> str | None:
        """The first rule, unless that is a small part of another one, as in a grammar that is written bottom-up."""
        names = list(self.grammar.rules)
        if not names or is_start_name(names[0]):
            return next(iter(names), None)
        reach = gather(rule_graph(self.grammar), [1 << number for number in range(len(names))])
        top = max(range(len(names)), key=lambda number: (reach[number] & 1, reach[number].bit_count()))
        if len(names[0].rstrip("'")) == 1 and not is_start_name(names[top]):
            return names[0]  # A book's exercise may have a useless rule on top of the first.
        first, most = reach[0].bit_count(), reach[top].bit_count()
        return names[top if most >= min(2 * first, first + 3) else 0]


def is_start_name(name: str) -> bool:
    return name.strip("<>").lower() in ("s", "s'", "start", "goal", "program")


def unquoted(text: str) -> str:
    return re.sub(r"""\\([\\'"ntr])""", lambda match: _ESCAPES.get(match[1], match[1]), text[1:-1])
