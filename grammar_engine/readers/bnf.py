"""BNF as people type it from a textbook."""

import re
from dataclasses import replace
from itertools import pairwise

from grammar_engine.grammar.diagnostics import Diagnostic, Span, warning
from grammar_engine.grammar.model import Alternative, Grammar, Notation, Ref, Rule, Sequence, Terminal
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.wording import closest, did_you_mean, quoted
from grammar_engine.readers.bnf_indexing import index_statements
from grammar_engine.readers.bnf_words import ANGLE, ARROW, EMPTY_WORDS, PRIMES, WORD, Piece, Statement
from grammar_engine.readers.reading import Reading

NOTATION = Notation("bnf", ("ll", "lalr"))

_RULE_OR_REST = re.compile(r"[A-Z]['′’]*|-|[^A-Z-]+")
_CHARACTER = re.compile(r".")
_LINE = re.compile(r"[^\r\n]+")
_HEAD = re.compile(rf"\s*(?:\(?\d+[.)]\s*)?(?P<name>{ANGLE}|{WORD})\s*(?P<arrow>{ARROW})")
_LONE_NAME = re.compile(rf"\s*(?P<name>{ANGLE}|{WORD})\s*(?=[\r\n]\s*(?:{ARROW})\s)")
_LEADING_ARROW = re.compile(rf"\s*(?P<arrow>{ARROW})(?=\s|$)")
_WRONG_ARROW = re.compile(rf"(?P<name>{ANGLE}|{WORD})\s*(?P<arrow>=>|:=|=|⇒|-(?!\S))")
_COMMENT_LINE = re.compile(r"\s*(?:#|//)")
_PIECE = re.compile(
    rf"""(?P<comment>(?<!\S)(?://\s+\w|\#\s+(?:\w+\s+\w|\w{{5}})|/\*.*\*/\s*$|(?://|\#)\s*parsewright:).*)
    |(?P<angle>{ANGLE})
    |(?P<word>{WORD})
    |(?P<quoted>"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|"\\"|'\\'|“[^”]*”|‘[^’]*’)
    |(?P<unclosed>["'“‘]\S+)
    |(?P<bar>\|(?!\|))
    |(?P<sign>\|\||[()\[\]{{}},;"']|(?:(?!{ANGLE})[^\w\s()\[\]{{}},;|"'“‘])+|\S)""",
    re.VERBOSE,
)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
# Short names are alike by chance: `E` and `e`, `id` and `ids`.
_SHORTEST_SUSPECT = 4
_MAX_SUSPECTS = 200


def read_bnf(reading: Reading) -> Grammar:
    statements = _statements(reading)
    _drop_terminators(reading, statements)
    _split_run_together_words(reading, statements)
    builder = _Builder(reading, statements)
    for statement in statements:
        builder.add(statement)
    grammar = builder.finish()
    if reading.index is not None:
        index_statements(reading.index, grammar, statements)
    return grammar


def _statements(reading: Reading) -> list[Statement]:
    statements: list[Statement] = []
    text, path = reading.text, reading.path
    margin, awaits_arrow = 0, False
    for line in _LINE.finditer(text):
        start, end = line.span()
        indent = len(line[0]) - len(line[0].lstrip())
        if indent == len(line[0]):
            continue
        if _COMMENT_LINE.match(text, start, end):
            reading.comments.append(Span(path, start, end))
            continue
        if lone_name := _LONE_NAME.match(text, start):
            name = Ref(lone_name["name"].translate(PRIMES), Span(path, *lone_name.span("name")))
            statements.append(Statement(name, name.span, []))
            margin, awaits_arrow = indent, True
            continue
        if statements and (arrow := _LEADING_ARROW.match(text, start, end)) and (awaits_arrow or arrow["arrow"] != ":"):
            if not awaits_arrow:
                statements.append(Statement(statements[-1].name, statements[-1].arrow, []))
            statements[-1].arrow, awaits_arrow = Span(path, *arrow.span("arrow")), False
            statements[-1].body.extend(_pieces(reading, arrow.end(), end))
            continue
        head = _HEAD.match(text, start, end)
        continues = bool(statements) and indent > margin
        if head and continues and head["arrow"] == ":":
            head = None  # As in a continuation line `id : type`.
        if not head and not continues and (head := _WRONG_ARROW.match(text, start + indent, end)):
            reading.malformed(Span(path, *head.span("arrow")), "write `->`, `→`, `::=` or `:` after a rule's name")
        if head:
            name = Ref(head["name"].translate(PRIMES), Span(path, *head.span("name")))
            statements.append(Statement(name, Span(path, *head.span("arrow")), []))
            start, margin = head.end(), indent
        pieces = _pieces(reading, start, end)
        if statements:
            statements[-1].body.extend(pieces)
        elif pieces:
            reading.malformed(pieces[0].span.through(pieces[-1].span), "expected a rule, such as `S -> a S | b`")
    return statements


def _pieces(reading: Reading, start: int, end: int) -> list[Piece]:
    pieces = []
    for match in _PIECE.finditer(reading.text, start, end):
        span = Span(reading.path, *match.span())
        if match.lastgroup == "comment":
            reading.comments.append(span)
        elif match.lastgroup == "unclosed":
            reading.malformed(span, "this quoted terminal has no closing quote")
            reading.mark(span, "string")
        elif match[0] in ("→", "⟶", "::="):
            reading.malformed(span, "a rule needs a line of its own, with one name before the arrow")
        else:
            pieces.append(Piece(match.lastgroup or "", match[0], span))
    return pieces


def _drop_terminators(reading: Reading, statements: list[Statement]) -> None:
    """A `;` at the end of every rule, and nowhere else, is punctuation in the manner of Yacc."""
    for statement in statements:
        texts = [piece.text for piece in statement.body]
        if texts[-1:] != [";"] or texts.count(";") > 1:
            return
    if len(statements) > 1 or any(reading.text[each.arrow.start : each.arrow.end] == ":" for each in statements):
        for statement in statements:
            statement.body.pop()


def _split_run_together_words(reading: Reading, statements: list[Statement]) -> None:
    """Books with one-letter rules write `aSb`. We read that so if the grammar never spaces two words."""
    rules = {statement.name.name for statement in statements}
    splits: dict[Piece, list[Piece]] = {}
    for piece in (piece for statement in statements for piece in statement.body):
        if piece.kind == "word" and piece.text.translate(PRIMES) not in rules:
            parts = _parts(piece, _RULE_OR_REST)
            capitals = [part.text.translate(PRIMES) for part in parts if part.text[0].isupper()]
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
                    _parts(piece, _CHARACTER) if piece.kind == "word" and alone.issuperset(piece.text) else [piece]
                )
            ]


def _parts(piece: Piece, pattern: re.Pattern[str]) -> list[Piece]:
    path, start = piece.span.path, piece.span.start
    return [
        Piece("word", part[0], Span(path, start + part.start(), start + part.end()))
        for part in pattern.finditer(piece.text)
    ]


class _Builder:
    def __init__(self, reading: Reading, statements: list[Statement]) -> None:
        self.reading = reading
        self.grammar = Grammar(reading.path, NOTATION, reading.sources)
        self.terminal_names: dict[str, str] = {}
        for statement in statements:
            self.grammar.rules.setdefault(statement.name.name, Rule(statement.name.name, statement.name.span, ()))
        self.alternatives: dict[str, list[Alternative]] = {name: [] for name in self.grammar.rules}

    def add(self, statement: Statement) -> None:
        separator = statement.arrow
        pieces: list[Piece] = []
        for piece in [*statement.body, Piece("bar", "|", separator)]:
            if piece.kind != "bar":
                pieces.append(piece)
                continue
            span = pieces[0].span.through(pieces[-1].span) if pieces else separator
            items = tuple(self.reference(part) for part in pieces if not self.means_empty(part))
            self.alternatives[statement.name.name].append(Alternative(Sequence(items, span)))
            separator, pieces = piece.span, []

    def means_empty(self, piece: Piece) -> bool:
        if piece.kind == "quoted":
            return len(piece.text) == 2
        return piece.text in EMPTY_WORDS and piece.text not in self.grammar.rules

    def reference(self, piece: Piece) -> Ref:
        name = piece.text if piece.kind == "quoted" else piece.text.translate(PRIMES)
        if name in self.grammar.rules:
            return Ref(name, piece.span)
        spelling = _unquoted(name) if piece.kind == "quoted" else name
        if spelling not in self.terminal_names:
            self.terminal_names[spelling] = name
            self.grammar.terminals[name] = Terminal(name, piece.span, Pattern(spelling, True), anonymous=True)
            self.suspect_misspelling(piece)
        return Ref(self.terminal_names[spelling], piece.span)

    def suspect_misspelling(self, piece: Piece) -> None:
        """Any name without a rule is a terminal here, so a typo would otherwise pass in silence."""
        if len(self.terminal_names) > _MAX_SUSPECTS:
            return
        message = f"{quoted(piece.text)} has no rule, so it is a terminal that matches its own spelling"
        if piece.kind == "angle":
            message += did_you_mean(piece.text, self.grammar.rules)
            self.reading.report(warning(piece.span, "undefined", message))
        elif piece.kind == "word" and len(piece.text) >= _SHORTEST_SUSPECT:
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
        grammar.terminals["white space"] = Terminal(
            "white space",
            Span(grammar.path, 0, 0),
            Pattern(r"\s", False),  # One character at a time, as a quoted terminal may begin with one.
            priority=-1,
            ignored=True,
            anonymous=True,
            rank=len(longest_first),
        )
        grammar.start = next(iter(grammar.rules), None)
        return grammar


def _unquoted(text: str) -> str:
    return re.sub(r"""\\([\\'"ntr])""", lambda match: _ESCAPES.get(match[1], match[1]), text[1:-1])
