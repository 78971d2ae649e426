"""BNF as people type it from a textbook."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from grammar_engine.grammar.diagnostics import Diagnostic, Span, warning
from grammar_engine.grammar.model import Alternative, Grammar, Notation, Ref, Rule, Sequence, Terminal
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.wording import closest, did_you_mean, quoted
from grammar_engine.readers.reading import Reading

NOTATION = Notation("bnf", ("ll", "lalr"))

_EMPTY_WORDS = {"ε", "ϵ", "ɛ", "𝜀", "𝜖", "λ", "𝜆", "eps", "epsilon"}
_PRIMES = str.maketrans("′’", "''")
_ANGLE = r"<(?:\d*[^\W\d])(?:[\w '′’-]*[\w'′’])?>['′’]*|⟨[^⟨⟩\r\n]+⟩['′’]*"
_WORD = r"\w+(?:-\w+)*['′’]*"
_RULE_OR_REST = re.compile(r"[A-Z]['′’]*|-|[^A-Z-]+")
_CHARACTER = re.compile(r".")
_ARROW = r"-+>|→|⟶|::=|:(?!=)"
_LINE = re.compile(r"[^\r\n]+")
_HEAD = re.compile(rf"\s*(?:\(?\d+[.)]\s*)?(?P<name>{_ANGLE}|{_WORD})\s*(?P<arrow>{_ARROW})")
_LONE_NAME = re.compile(rf"\s*(?P<name>{_ANGLE}|{_WORD})\s*(?=[\r\n]\s*(?:{_ARROW})\s)")
_LEADING_ARROW = re.compile(rf"\s*(?P<arrow>{_ARROW})(?=\s|$)")
_WRONG_ARROW = re.compile(rf"(?P<name>{_ANGLE}|{_WORD})\s*(?P<arrow>=>|:=|=|⇒|-(?!\S))")
_COMMENT_LINE = re.compile(r"\s*(?:#|//)")
_PIECE = re.compile(
    rf"""(?P<comment>(?<!\S)(?://\s+\w|\#\s+(?:\w+\s+\w|\w{{5}})|/\*.*\*/\s*$|(?://|\#)\s*parsewright:).*)
    |(?P<angle>{_ANGLE})
    |(?P<word>{_WORD})
    |(?P<quoted>"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|"\\"|'\\'|“[^”]*”|‘[^’]*’)
    |(?P<unclosed>["'“‘]\S+)
    |(?P<bar>\|(?!\|))
    |(?P<sign>\|\||[()\[\]{{}},;"']|(?:(?!{_ANGLE})[^\w\s()\[\]{{}},;|"'“‘])+|\S)""",
    re.VERBOSE,
)
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}
# Short names are alike by chance: `E` and `e`, `id` and `ids`.
_SHORTEST_SUSPECT = 4
_MAX_SUSPECTS = 200


@dataclass(frozen=True, slots=True)
class _Piece:
    kind: str
    text: str
    span: Span


@dataclass(slots=True)
class _Statement:
    name: Ref
    arrow: Span
    body: list[_Piece]


def read_bnf(reading: Reading) -> Grammar:
    statements = _statements(reading)
    _drop_terminators(reading, statements)
    _split_run_together_words(reading, statements)
    builder = _Builder(reading, statements)
    for statement in statements:
        builder.add(statement)
    return builder.finish()


def _statements(reading: Reading) -> list[_Statement]:
    statements: list[_Statement] = []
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
            name = Ref(lone_name["name"].translate(_PRIMES), Span(path, *lone_name.span("name")))
            statements.append(_Statement(name, name.span, []))
            margin, awaits_arrow = indent, True
            continue
        if statements and (arrow := _LEADING_ARROW.match(text, start, end)) and (awaits_arrow or arrow["arrow"] != ":"):
            if not awaits_arrow:
                statements.append(_Statement(statements[-1].name, statements[-1].arrow, []))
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
            name = Ref(head["name"].translate(_PRIMES), Span(path, *head.span("name")))
            statements.append(_Statement(name, Span(path, *head.span("arrow")), []))
            start, margin = head.end(), indent
        pieces = _pieces(reading, start, end)
        if statements:
            statements[-1].body.extend(pieces)
        elif pieces:
            reading.malformed(pieces[0].span.through(pieces[-1].span), "expected a rule, such as `S -> a S | b`")
    return statements


def _pieces(reading: Reading, start: int, end: int) -> list[_Piece]:
    pieces = []
    for match in _PIECE.finditer(reading.text, start, end):
        span = Span(reading.path, *match.span())
        if match.lastgroup == "comment":
            reading.comments.append(span)
        elif match.lastgroup == "unclosed":
            reading.malformed(span, "this quoted terminal has no closing quote")
        elif match[0] in ("→", "⟶", "::="):
            reading.malformed(span, "a rule needs a line of its own, with one name before the arrow")
        else:
            pieces.append(_Piece(match.lastgroup or "", match[0], span))
    return pieces


def _drop_terminators(reading: Reading, statements: list[_Statement]) -> None:
    """A `;` at the end of every rule, and nowhere else, is punctuation in the manner of Yacc."""
    for statement in statements:
        texts = [piece.text for piece in statement.body]
        if texts[-1:] != [";"] or texts.count(";") > 1:
            return
    if len(statements) > 1 or any(reading.text[each.arrow.start : each.arrow.end] == ":" for each in statements):
        for statement in statements:
            statement.body.pop()


def _split_run_together_words(reading: Reading, statements: list[_Statement]) -> None:
    """Books with one-letter rules write `aSb`. We read that so if the grammar never spaces two words."""
    rules = {statement.name.name for statement in statements}
    splits: dict[_Piece, list[_Piece]] = {}
    for piece in (piece for statement in statements for piece in statement.body):
        if piece.kind == "word" and piece.text.translate(_PRIMES) not in rules:
            parts = _parts(piece, _RULE_OR_REST)
            capitals = [part.text.translate(_PRIMES) for part in parts if part.text[0].isupper()]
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


def _parts(piece: _Piece, pattern: re.Pattern[str]) -> list[_Piece]:
    path, start = piece.span.path, piece.span.start
    return [
        _Piece("word", part[0], Span(path, start + part.start(), start + part.end()))
        for part in pattern.finditer(piece.text)
    ]


class _Builder:
    def __init__(self, reading: Reading, statements: list[_Statement]) -> None:
        self.reading = reading
        self.grammar = Grammar(reading.path, NOTATION, reading.sources)
        self.terminal_names: dict[str, str] = {}
        for statement in statements:
            self.grammar.rules.setdefault(statement.name.name, Rule(statement.name.name, statement.name.span, ()))
        self.alternatives: dict[str, list[Alternative]] = {name: [] for name in self.grammar.rules}

    def add(self, statement: _Statement) -> None:
        separator = statement.arrow
        pieces: list[_Piece] = []
        for piece in [*statement.body, _Piece("bar", "|", separator)]:
            if piece.kind != "bar":
                pieces.append(piece)
                continue
            span = pieces[0].span.through(pieces[-1].span) if pieces else separator
            items = tuple(self.reference(part) for part in pieces if not self.means_empty(part))
            self.alternatives[statement.name.name].append(Alternative(Sequence(items, span)))
            separator, pieces = piece.span, []

    def means_empty(self, piece: _Piece) -> bool:
        if piece.kind == "quoted":
            return len(piece.text) == 2
        return piece.text in _EMPTY_WORDS and piece.text not in self.grammar.rules

    def reference(self, piece: _Piece) -> Ref:
        name = piece.text if piece.kind == "quoted" else piece.text.translate(_PRIMES)
        if name in self.grammar.rules:
            return Ref(name, piece.span)
        spelling = _unquoted(name) if piece.kind == "quoted" else name
        if spelling not in self.terminal_names:
            self.terminal_names[spelling] = name
            self.grammar.terminals[name] = Terminal(name, piece.span, Pattern(spelling, True), anonymous=True)
            self.suspect_misspelling(piece)
        return Ref(self.terminal_names[spelling], piece.span)

    def suspect_misspelling(self, piece: _Piece) -> None:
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
