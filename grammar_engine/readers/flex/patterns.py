"""Flex patterns as Python's regular expressions. As in flex, a definition's text takes the place of its name."""

import re
from dataclasses import dataclass
from itertools import groupby

from grammar_engine.grammar.model import MAX_NESTING
from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.grammar.wording import did_you_mean, quoted
from grammar_engine.lexer.actions.values import CHARACTER_CLASSES, first_byte
from grammar_engine.readers.c_code import unescaped
from grammar_engine.readers.flex.layout import END_OF_FILE, NAME, Sections
from grammar_engine.readers.flex.utf8 import Bytes, regex_of, text_of

_MAX_LENGTH = 200_000
_MAX_EXPANSIONS = 20_000
_BYTES = frozenset(range(256))
_CHARACTER = re.compile(r"\\(?:[0-7]{1,3}|x[0-9a-fA-F]{1,2}|[\s\S])|[\s\S]")
_STRING = re.compile(r'"((?:[^"\\]|\\.)*)"')
_NAMED_CLASS = re.compile(r"\[:(\^?)([A-Za-z]+):\]")
_REPEAT = re.compile(r"[*+?]|\{(?P<least>[0-9]{1,9})(?:,(?P<most>[0-9]{0,9}))?\}")
_NAME = re.compile(rf"\{{({NAME})\}}")
_GROUP = re.compile(r"(?i)\((?:\?([isx]*)(?:-([isx]*))?:)?")
_IGNORED = re.compile(r"\(\?#[^)]*\)")
_IGNORED_IF_FREE = re.compile(r"\s+|/\*[\s\S]*?\*/")
_END_OF_SEQUENCE = re.compile(r"[|)/ \t]|\$?\Z")
_SET_OPERATOR = re.compile(r"\{([-+])\}(?=\[)")
_SHORTHANDS = {
    "d": "[0-9]",
    "s": "[[:space:]]",
    "w": "[[:alnum:]_]",
    "D": "[^0-9]",
    "S": "[^[:space:]]",
    "W": "[^[:alnum:]_]",
}


@dataclass(frozen=True, slots=True)
class Translation:
    """A rule's pattern."""

    pattern: Pattern
    needs_line_start: bool
    keeps: int | Pattern | None
    warnings: list[str]


@dataclass(frozen=True, slots=True)
class _Piece:
    regex: str
    literal: str | None = None
    row: tuple[Bytes, ...] = ()
    """If it is nothing but bytes outside ASCII."""


def translate(text: str, sections: Sections) -> Translation:
    """Raises PatternError."""
    parser = _Parser(text, sections)
    while parser.expands():
        pass
    needs_line_start = parser.takes("^")
    head = parser.alternatives()
    tail = parser.trailing_context()
    if tail is None:
        flags = "i" if "caseless" in sections.options else ""
        whole = Pattern(head.literal, True, flags) if head.literal else Pattern(head.regex, False)
        whole.widths()
        return Translation(whole, needs_line_start, None, parser.warnings)
    shortest, longest = Pattern(tail.regex, False).widths()
    keeps = -shortest if shortest == longest > 0 else Pattern(f"(?:{head.regex})(?={tail.regex})", False)
    whole = Pattern(f"(?:{head.regex})(?:{tail.regex})", False)
    whole.widths()
    return Translation(whole, needs_line_start, keeps, parser.warnings)


class _Parser:
    def __init__(self, text: str, sections: Sections) -> None:
        self.text = text
        self.sections = sections
        self.flags = frozenset("i" if "caseless" in sections.options else "")
        self.offset = self.depth = self.expansions = 0
        self.is_in_tail = False
        self.last_name = ""
        self.warnings: list[str] = []

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.offset)
        self.offset = match.end() if match else self.offset
        return match

    def takes(self, text: str) -> bool:
        is_there = self.text.startswith(text, self.offset)
        if is_there:
            self.offset += len(text)
        return is_there

    def expands(self) -> bool:
        if not (found := self.take(_NAME)):
            return False
        name, definitions, rest = found[1], self.sections.definitions, self.text[self.offset :]
        if name not in definitions:
            raise PatternError(f"{quoted(name)} is not defined{did_you_mean(name, definitions)}")
        self.expansions, self.last_name = self.expansions + 1, name
        if self.expansions > _MAX_EXPANSIONS or len(rest) > _MAX_LENGTH:
            raise PatternError(f"written out, it is longer than the limit of {_MAX_LENGTH:,} characters")
        body = self.sections.text[definitions[name].start : definitions[name].end]
        is_bare = (
            body[0] == "^" or body[-1] == "$" or "lex-compat" in self.sections.options or (self.is_in_tail and not rest)
        )
        if body[0] == "^" and (self.offset > len(found[0]) or self.depth):
            raise PatternError(f"{quoted(name)} starts with `^`, so it can only stand first in a rule")
        self.text, self.offset = (body if is_bare else f"({body})") + rest, 0
        return True

    def trailing_context(self) -> _Piece | None:
        self.is_in_tail = self.takes("/")
        tail = self.alternatives() if self.is_in_tail else None
        rest = self.text[self.offset :]
        if rest == "$" and not tail:
            return _Piece(r"\n")
        if rest[:1] == ")":
            raise PatternError('a `)` closes nothing; to match one, write `")"`')
        if rest[:1] in ("/", "$"):
            raise PatternError('it can have only one `/` or final `$`, which look ahead; to match a slash, write `"/"`')
        return tail

    def alternatives(self) -> _Piece:
        if self.depth > MAX_NESTING:
            raise PatternError(f"its groups and definitions nest more than {MAX_NESTING} deep, or use themselves")
        options = [self.sequence()]
        while self.takes("|"):
            options.append(self.sequence())
        if len(options) > 1 and all(len(option.row) == 1 for option in options):
            return _of_bytes(frozenset().union(*(option.row[0] for option in options)))
        return options[0] if len(options) == 1 else _Piece("|".join(option.regex for option in options))

    def sequence(self) -> _Piece:
        pieces: list[_Piece] = []
        length = 0
        while True:
            if self.take(_IGNORED) or ("x" in self.flags and self.take(_IGNORED_IF_FREE)) or self.expands():
                continue
            if _END_OF_SEQUENCE.match(self.text, self.offset):
                break
            if pieces and (repeat := self.take(_REPEAT)):
                is_posix = repeat["least"] and self.sections.options.keys() & {"lex-compat", "posix-compat"}
                pieces = [_in_a_row(pieces)] if is_posix else pieces
                pieces[-1] = _repeated(pieces[-1], repeat)
            else:
                pieces.append(self.atom())
                length += len(pieces[-1].regex)
            if length > _MAX_LENGTH:
                raise PatternError(f"written out, it is longer than the limit of {_MAX_LENGTH:,} characters")
        if not pieces:
            sign = self.text[self.offset : self.offset + 1].strip() or self.text[self.offset - 1 : self.offset]
            raise PatternError(f'something is missing beside {quoted(sign)}; to match that sign, write `"{sign}"`')
        return _in_a_row(pieces)

    def atom(self) -> _Piece:
        if group := self.take(_GROUP):
            return self.group((group[1] or "").lower(), (group[2] or "").lower())
        if quotation := self.take(_STRING):
            return _in_a_row([self.character(part[0]) for part in _CHARACTER.finditer(quotation[1])])
        if self.takes("["):
            members = self.character_class()
            while operator := self.take(_SET_OPERATOR):
                self.offset += 1
                members = members - self.character_class() if operator[1] == "-" else members | self.character_class()
            return _of_bytes(members) if members and min(members) >= 0x80 else _Piece(regex_of([members]))
        if self.takes("."):
            return _Piece(r"[\s\S]" if "s" in self.flags else r"[^\n]")
        if (sign := self.text[self.offset]) in '*+?{}"' or self.text.startswith(END_OF_FILE, self.offset):
            raise PatternError(_misplaced(sign, self.text[: self.offset].endswith("(")))
        written = self.take(_CHARACTER)
        assert written
        return self.character(written[0])

    def group(self, added: str, removed: str) -> _Piece:
        outer = self.flags
        self.flags, self.depth = outer.union(added).difference(removed), self.depth + 1
        piece = self.alternatives()
        is_plain = self.flags == outer
        self.flags, self.depth = outer, self.depth - 1
        if self.takes("/"):
            raise PatternError('`/` looks ahead, and cannot stand in a group or definition; to match it, write `"/"`')
        if self.takes(" ") or self.takes("\t"):
            advice = "write only its pattern after the name, with no `=` or comment, and put spaces in quotes"
            raise PatternError(f"a space in the definition of {quoted(self.last_name)} ends it; {advice}")
        if not self.takes(")"):
            raise PatternError("a `(` is not closed")
        return _Piece(f"(?:{piece.regex})", piece.literal if is_plain else None, piece.row)

    def character(self, written: str) -> _Piece:
        char = self.meaning(written)
        if len(written) > 2 and not char.isascii():
            return _of_bytes(frozenset([ord(char) & 0xFF]))
        return _Piece(f"(?i:{char})" if "i" in self.flags and char.isalpha() else re.escape(char), char)

    def meaning(self, written: str) -> str:
        if written[1:] in _SHORTHANDS:
            self.warnings.append(
                f"to flex, `{written}` is the letter `{written[1]}`; write `{_SHORTHANDS[written[1]]}`"
            )
        char, options = unescaped(written), self.sections.options
        if not char.isascii() and "8bit" not in options and options.keys() & {"7bit", "full", "fast"}:
            raise PatternError("with these options, a character outside ASCII needs `%option 8bit`")
        return char

    def character_class(self) -> Bytes:
        """After its `[`. A character outside ASCII counts as its first byte."""
        is_negated, start = self.takes("^"), self.offset
        members: set[int] = set()
        while self.offset == start or not self.takes("]"):
            if named := self.take(_NAMED_CLASS):
                if named[2].lower() not in CHARACTER_CLASSES:
                    raise PatternError(f"{quoted(named[0])} is no character class")
                codes = frozenset(map(ord, CHARACTER_CLASSES[named[2].lower()]))
                members |= _BYTES - codes if named[1] else codes
                continue
            first, low = self.offset, self.byte()
            high = self.byte() if self.text[self.offset : self.offset + 2] != "-]" and self.takes("-") else low
            if high < low and self.text[first : self.offset].isascii():
                raise PatternError(
                    f"the range {quoted(self.text[first : self.offset])} runs backwards; to match `-`, put it last"
                )
            members.update(range(low, high + 1))
        if _NAMED_CLASS.fullmatch(written := self.text[start - 1 : self.offset]):
            self.warnings.append(f"{quoted(written)} matches one of these letters; write {quoted(f'[{written}]')}")
        if "i" in self.flags:
            members |= {ord(chr(code).swapcase()) for code in members if code < 0x80}
        return _BYTES - members if is_negated else frozenset(members)

    def byte(self) -> int:
        written = self.take(_CHARACTER)
        if not written:
            raise PatternError("a `[` is not closed")
        char = self.meaning(written[0])
        return ord(char) & 0xFF if len(written[0]) > 2 else first_byte(char)


def _misplaced(sign: str, opens_group: bool) -> str:
    if sign in '"<':
        return 'a `"` is not closed' if sign == '"' else "`<<EOF>>` must be the whole pattern"
    if sign == "?" and opens_group:
        return "flex has no such group; to look ahead, write `r/s`"
    problem = "is neither in `{name}` nor in `{2,5}`" if sign in "{}" else "has nothing to repeat"
    return f'`{sign}` {problem}; to match it, write `"{sign}"`'


def _repeated(piece: _Piece, repeat: re.Match[str]) -> _Piece:
    if repeat["least"] and not max(1, int(repeat["least"])) <= int(repeat["most"] or repeat["least"]):
        raise PatternError(f"in {quoted(repeat[0])}, the last number must be above 0, and not below the first")
    if piece.row and repeat[0] in ("{2}", "{3}") and len(piece.row) == 1:
        return _of_bytes(*piece.row * int(repeat["least"]))
    return _Piece(f"(?:{piece.regex}){repeat[0]}")


def _of_bytes(*row: Bytes) -> _Piece:
    return _Piece(regex_of(row), text_of(row), row)


def _in_a_row(written: list[_Piece]) -> _Piece:
    pieces: list[_Piece] = []
    for is_bytes, group in groupby(written, lambda piece: bool(piece.row)):
        alike = list(group)
        pieces += [_of_bytes(*(members for piece in alike for members in piece.row))] if is_bytes else alike
    literals = [piece.literal for piece in pieces if piece.literal is not None]
    literal = "".join(literals) if len(literals) == len(pieces) else None
    return pieces[0] if len(pieces) == 1 else _Piece("".join(piece.regex for piece in pieces), literal)
