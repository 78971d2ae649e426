"""The lines of textbook BNF to statements."""

import re
from itertools import chain, pairwise

from grammar_engine.grammar.model import Ref
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bnf.pasting import INVISIBLE, TypedText
from grammar_engine.readers.bnf.words import ANGLE, ARROW, SURE_ARROW, WORD, Lexeme, Statement, canonical_name
from grammar_engine.readers.reading import Reading

_NAME = rf"(?P<name>{ANGLE}|{WORD})"
_BULLET = r"[•◦▪▫■□●○‣·►▶①-⒛]"
_NUMBER = r"(?:(?:[Rr]ule ?|[A-Za-z])?\d{1,9}(?:\.\d{1,9}){0,3}[a-z]?|[a-z]|[ivx]{2,5})"
# A label that could also be a name or a terminal counts only before a name and an arrow that is sure.
_LABEL = rf"\(?\d+[.)]|(?:[(\[]?{_NUMBER}[.:)\]]+|\d+(?:\.\d+)*\s|[-*+>]\s)(?=\s*(?:{ANGLE}|{WORD})\s*(?:{SURE_ARROW}))"
_LINE = re.compile(r"[^\r\n]+")
_HEAD = re.compile(rf"\s*+(?P<label>{_BULLET}|{_LABEL})?\s*+{_NAME}\s*(?P<arrow>{ARROW})")
_LABEL_OF_ALTERNATIVE = re.compile(rf"\s*+(?:{_BULLET}|[-*+>]|[(\[]?{_NUMBER}[.:)\]]*)\s*(?=\||{SURE_ARROW})")
_LAST_NUMBER = re.compile(r"(?<=\s)\((?:\d{1,9}\.)?(\d{1,9})\)\s*$")
_LONE_NAME = re.compile(rf"\s*{_NAME}\s*(?=[\r\n]\s*(?P<arrow>{ARROW})\s)")
_LEADING_ARROW = re.compile(rf"\s*(?P<arrow>{ARROW})(?=\s|$)")
_WRONG_ARROW = re.compile(rf"(?P<label>\(?\d+[.)]\s*)?{_NAME}\s*(?P<arrow>=>|<-|:=|=|[←⟵®]|-(?!\S))")
_EQUALS_HEAD = re.compile(rf"\s*+(?P<label>{_LABEL})?\s*+{_NAME}\s*(?P<arrow>:?=)(?![=>])")
_MARKED_EQUATION = re.compile(rf"""^[ \t]*+(?:(?:{ANGLE})\s*+:?=|{WORD}\s*+:?=.*["'].*["'])""", re.MULTILINE)
_SURE_ARROW = re.compile(SURE_ARROW)
_COMMENT_LINE = re.compile(r"\s*(?:#|//)")
_LATEX_COMMAND = re.compile(r"\\[A-Za-z]+")
_PIECE = re.compile(
    rf"""(?P<comment>(?<!\S)(?://\s+\w|\#\s+(?:\w+\s+\w|\w{{5}})|/\*.*\*/\s*$|(?://|\#)\s*parsewright:).*)
    |(?P<prose>(?<!\S)!!\s+[A-Z(a-z]\w*\s\w.*)
    |(?P<angle>{ANGLE})
    |(?P<word>{WORD})
    |(?P<quoted>"[^\s“”"]+”(?!")|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|"\\"|'\\'
        |[“”„][^\s“”"]+[“”"]|[‘’‚][^\s‘’']+[‘’']|“[^”]*”|‘[^’]*’|«[^\s«»]+»|``[^\s`']+'{{2}}|`[^\s`']+[`'])
    |(?P<unclosed>["'“‘„]\S+)
    |(?P<bar>\|(?!\|))
    |(?P<sign>\|\||[()\[\]{{}},;"']|(?:(?!{ANGLE})[^\w\s()\[\]{{}},;|"'“‘„])+|\S)""",
    re.VERBOSE,
)
_PIECE_WITHOUT_ESCAPES = re.compile(_PIECE.pattern.replace("(?P<quoted>", r"""(?P<quoted>"\\"|'\\'|"""), re.VERBOSE)
_WITH_PRIMES = (_PIECE, _PIECE_WITHOUT_ESCAPES)
# Unless a rule is named like `<a>'`, the quote in `<a>'='<b>` opens a terminal.
_WITHOUT_PRIMES = tuple(re.compile(each.pattern.replace(">['′’]*", ">"), re.VERBOSE) for each in _WITH_PRIMES)
_PRIMED_HEAD = re.compile(rf"^[^<\n]{{0,20}}<[^<>\n]+>['′’]+\s*+(?:{SURE_ARROW}|[⇒⟹⇨↦⟼≔]|[:=]+\s)", re.MULTILINE)


def read_statements(reading: Reading, typed: TypedText) -> list[Statement]:
    reader = _Reader(reading, typed)
    lines = []
    for line in _LINE.finditer(typed.text):
        if _COMMENT_LINE.match(line[0]):
            reading.comments.append(typed.span(*line.span()))
        elif not line[0].isspace():
            lines.append(line.span())
    for start, end in _without_equation_numbers(typed.text, lines):
        reader.line(start, end)
    return reader.statements


def _without_equation_numbers(text: str, lines: list[tuple[int, int]]) -> list[tuple[int, int]]:
    """`(1)`, `(2)` and so on, if they end all lines."""
    numbers = [found for line in lines if (found := _LAST_NUMBER.search(text, *line))]
    if len(numbers) < max(2, len(lines)) or any(int(left[1]) + 1 != int(right[1]) for left, right in pairwise(numbers)):
        return lines
    return [(start, number.start()) for (start, _), number in zip(lines, numbers, strict=True)]


def _pieces_of(patterns: tuple[re.Pattern[str], ...], text: str, start: int, end: int) -> list[re.Match[str]]:
    """`"\\"` is a backslash if that pairs up the quotes of its line, and an escaped quote would not."""
    readings = (list(pattern.finditer(text, start, end)) for pattern in patterns)
    usual = next(readings)
    return next((each for each in chain([usual], readings) if not any(map(_is_stray_quote, each))), usual)


def _is_stray_quote(piece: re.Match[str]) -> bool:
    return piece.lastgroup == "unclosed" or piece[0] in ('"', "'")


class _Reader:
    def __init__(self, reading: Reading, typed: TypedText) -> None:
        self.reading = reading
        self.typed = typed
        self.statements: list[Statement] = []
        self.margin = 0
        self.arrow = ""
        """That of the latest rule."""
        self.has_label = False
        self.awaits_arrow = False
        has_arrows = any(_HEAD.match(typed.text, *line.span()) for line in _LINE.finditer(typed.text))
        self.patterns = _WITH_PRIMES if _PRIMED_HEAD.search(typed.text) else _WITHOUT_PRIMES
        self.has_equations = not has_arrows and bool(_MARKED_EQUATION.search(typed.text))
        """Whether its rules have `=` or `:=`, which takes quotes or angles to be sure of."""

    def line(self, start: int, end: int) -> None:
        text, statements = self.typed.text, self.statements
        indent = end - start - len(text[start:end].lstrip())
        if self.has_label and (label := _LABEL_OF_ALTERNATIVE.match(text, start, end)):
            start = label.end()
        if lone_name := _LONE_NAME.match(text, start):
            self.start_rule(lone_name, indent)
            self.awaits_arrow = True
            return
        arrow = _LEADING_ARROW.match(text, start, end) if statements else None
        if arrow and (self.awaits_arrow or self.is_sure(arrow["arrow"])):
            if not self.awaits_arrow:
                statements.append(Statement(statements[-1].name, self.typed.span(*arrow.span("arrow")), []))
            start, self.awaits_arrow = arrow.end(), False
        elif head := self.head(start, end, indent):
            self.start_rule(head, indent)
            start = head.end()
        pieces = self.pieces(start, end)
        if statements:
            statements[-1].body.extend(pieces)
        elif pieces:
            self.reading.malformed(pieces[0].span.through(pieces[-1].span), "expected a rule, such as `S -> a S | b`")

    def is_sure(self, arrow: str) -> bool:
        """Others can be terminals, as in a continuation line `id : type` or `p ⇒ q`."""
        return bool(_SURE_ARROW.fullmatch(arrow)) or arrow == self.arrow != ":"

    def head(self, start: int, end: int, indent: int) -> re.Match[str] | None:
        head = (_EQUALS_HEAD if self.has_equations else _HEAD).match(self.typed.text, start, end)
        if self.statements and indent > self.margin:
            return head if head and self.is_sure(head["arrow"]) else None
        if not head and (head := _WRONG_ARROW.match(self.typed.text, start + indent, end)):
            message = "write `->`, `→`, `::=` or `:` after a rule's name"
            self.reading.malformed(self.typed.span(*head.span("arrow")), message)
        return head

    def start_rule(self, head: re.Match[str], indent: int) -> None:
        name = Ref(canonical_name(head["name"]), self.typed.span(*head.span("name")))
        self.statements.append(Statement(name, self.typed.span(*head.span("arrow")), []))
        self.margin, self.arrow, self.has_label = indent, head["arrow"], bool(head.groupdict().get("label"))

    def pieces(self, start: int, end: int) -> list[Lexeme]:
        reading, pieces = self.reading, []
        for command in _LATEX_COMMAND.finditer(self.typed.text, start, end) if self.typed.is_latex else ():
            message = f"{quoted(command[0])} is left over from LaTeX; write the sign or word itself"
            reading.malformed(self.typed.span(*command.span()), message)
        for match in _pieces_of(self.patterns, self.typed.text, start, end):
            kind, span = match.lastgroup or "", self.typed.span(*match.span())
            if kind == "comment":
                reading.comments.append(span)
            elif kind == "unclosed":
                reading.malformed(span, "this quoted terminal has no closing quote")
                reading.mark(span, "string")
            elif match[0] in ("→", "⟶", "::=") or (match[0] == self.arrow and not self.arrow.isascii()):
                reading.malformed(span, "a rule needs a line of its own, with one name before the arrow")
            else:
                text = self.literal(match) if kind == "quoted" else match[0]
                pieces.append(Lexeme(kind, text, span, match.start()))
        return pieces

    def literal(self, match: re.Match[str]) -> str:
        """Quotes keep a sign that looks like another, and an invisible one that stands alone."""
        if match[0].startswith("``"):
            return f"“{match[0][2:-2]}”"
        if self.typed.is_latex:
            return match[0]
        opener, closer = (self.typed.span(offset, offset + 1) for offset in (match.start(), match.end() - 1))
        saved = self.reading.text[opener.end : closer.start]
        return match[0][0] + (INVISIBLE.sub("", saved) or saved) + match[0][-1]
