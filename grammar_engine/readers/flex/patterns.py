"""Flex patterns as Python's regular expressions.

Flex reads bytes and we read characters. So a byte that starts a UTF-8 sequence stands for all the
characters that start with it, and one that can only continue a sequence stands for nothing.
"""

import re
import string
from dataclasses import dataclass

from grammar_engine.grammar.model import MAX_NESTING
from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.grammar.wording import did_you_mean, quoted
from grammar_engine.readers.c_code import ESCAPE, unescaped
from grammar_engine.readers.flex.sections import Sections

_MAX_LENGTH = 200_000
_BYTES = frozenset(range(256))
_CONTINUATION_BYTES = frozenset(range(0x80, 0xC0))
_NAMED_CLASSES = {
    "alnum": string.ascii_letters + string.digits,
    "alpha": string.ascii_letters,
    "blank": " \t",
    "cntrl": "".join(map(chr, [*range(32), 127])),
    "digit": string.digits,
    "graph": string.ascii_letters + string.digits + string.punctuation,
    "lower": string.ascii_lowercase,
    "print": string.ascii_letters + string.digits + string.punctuation + " ",
    "punct": string.punctuation,
    "space": string.whitespace,
    "upper": string.ascii_uppercase,
    "xdigit": string.hexdigits,
}
_CHARACTER = re.compile(rf"{ESCAPE}|[\s\S]")
_STRING = re.compile(r'"((?:[^"\\]|\\.)*)"')
_NAMED_CLASS = re.compile(r"\[:(\^?)(\w+):\]")
_REPEAT = re.compile(r"[*+?]|\{\d+(?:,\d*)?\}")
_NAME = re.compile(r"\{([A-Za-z_][\w-]*)\}")
_GROUP = re.compile(r"\((?:\?([isx]*)(?:-([isx]*))?:)?")
_IGNORED = re.compile(r"\(\?#[^)]*\)")
_IGNORED_IF_FREE = re.compile(r"\s+|/\*[\s\S]*?\*/")
_END_OF_SEQUENCE = re.compile(r"[|)/]|\$?\Z")
_SET_OPERATOR = re.compile(r"\{([-+])\}(?=\[)")


@dataclass(frozen=True, slots=True)
class Translation:
    pattern: Pattern
    needs_line_start: bool
    keeps: int | Pattern | None


@dataclass(frozen=True, slots=True)
class _Piece:
    regex: str
    literal: str | None = None


def translate(text: str, sections: Sections) -> Translation:
    """Raises PatternError."""
    flags = frozenset("i" if sections.options & {"case-insensitive", "caseless"} else "")
    only_name = _NAME.fullmatch(text)
    if only_name and only_name[1] in sections.definitions:
        text = _definition(sections, only_name[1])  # Here alone, a definition may hold `^`, `/` or `$`.
    parser = _Parser(text.removeprefix("^"), sections, flags, 0)
    head = parser.alternatives()
    tail = _Piece(r"\n") if parser.text[parser.offset :] == "$" else parser.trailing_context()
    if tail is None:
        whole = Pattern(head.literal, True, "".join(flags)) if head.literal else Pattern(head.regex, False)
        whole.widths()
        return Translation(whole, text.startswith("^"), None)
    shortest, longest = Pattern(tail.regex, False).widths()
    keeps = -shortest if shortest == longest > 0 else Pattern(f"(?:{head.regex})(?={tail.regex})", False)
    whole = Pattern(f"(?:{head.regex})(?:{tail.regex})", False)
    whole.widths()
    return Translation(whole, text.startswith("^"), keeps)


def _definition(sections: Sections, name: str) -> str:
    span = sections.definitions[name]
    return re.sub(r"(?<!\\)\s+(?:/\*.*)?$", "", sections.text[span.start : span.end])


class _Parser:
    def __init__(self, text: str, sections: Sections, flags: frozenset[str], depth: int) -> None:
        self.text = text
        self.sections = sections
        self.flags = flags
        self.depth = depth
        self.offset = 0

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self.text, self.offset)
        self.offset = match.end() if match else self.offset
        return match

    def takes(self, text: str) -> bool:
        is_there = self.text.startswith(text, self.offset)
        if is_there:
            self.offset += len(text)
        return is_there

    def trailing_context(self) -> _Piece | None:
        tail = self.alternatives() if self.takes("/") else None
        if tail and self.takes("$"):
            tail = _Piece(rf"(?:{tail.regex})\n")
        if self.offset < len(self.text):
            raise PatternError(f"{quoted(self.text[self.offset])} cannot stand here")
        return tail

    def alternatives(self) -> _Piece:
        if self.depth > MAX_NESTING:
            raise PatternError(f"its groups and definitions nest more than {MAX_NESTING} deep, or use themselves")
        options = [self.sequence()]
        while self.takes("|"):
            options.append(self.sequence())
        return options[0] if len(options) == 1 else _Piece("|".join(option.regex for option in options))

    def sequence(self) -> _Piece:
        pieces, length = [], 0
        while True:
            if self.take(_IGNORED) or ("x" in self.flags and self.take(_IGNORED_IF_FREE)):
                continue
            if _END_OF_SEQUENCE.match(self.text, self.offset):
                break
            piece = self.atom()
            while repeat := self.take(_REPEAT):
                piece = _Piece(f"(?:{piece.regex}){repeat[0]}")
            pieces.append(piece)
            length += len(piece.regex)
            if length > _MAX_LENGTH:
                raise PatternError(f"written out, it is longer than the limit of {_MAX_LENGTH:,} characters")
        return _in_a_row(pieces)

    def atom(self) -> _Piece:
        if name := self.take(_NAME):
            return self.named(name[1])
        if group := self.take(_GROUP):
            return self.group(group[1] or "", group[2] or "")
        if quotation := self.take(_STRING):
            return _in_a_row([self.character(part[0]) for part in _CHARACTER.finditer(quotation[1])])
        if self.takes("["):
            members = self.character_class()
            while operator := self.take(_SET_OPERATOR):
                self.offset += 1
                members = members - self.character_class() if operator[1] == "-" else members | self.character_class()
            return _Piece(_class_regex(members))
        if self.takes("."):
            return _Piece(r"[\s\S]" if "s" in self.flags else r"[^\n]")
        if self.text[self.offset] in '*+?"':
            raise PatternError('a `"` is not closed' if self.takes('"') else "a repetition has nothing to repeat")
        written = self.take(_CHARACTER)
        assert written
        return self.character(written[0])

    def named(self, name: str) -> _Piece:
        definitions = self.sections.definitions
        if name not in definitions:
            raise PatternError(f"{quoted(name)} is not defined{did_you_mean(name, definitions)}")
        inner = _Parser(_definition(self.sections, name), self.sections, self.flags, self.depth + 1)
        piece = inner.alternatives()
        if inner.offset < len(inner.text):
            raise PatternError(f"in the definition of {quoted(name)}, {quoted(inner.text[inner.offset])} cannot stand")
        return _Piece(f"(?:{piece.regex})", piece.literal)

    def group(self, added: str, removed: str) -> _Piece:
        outer = self.flags
        self.flags, self.depth = outer.union(added).difference(removed), self.depth + 1
        piece = self.alternatives()
        is_plain = self.flags == outer
        self.flags, self.depth = outer, self.depth - 1
        if not self.takes(")"):
            raise PatternError("a `(` is not closed")
        return _Piece(f"(?:{piece.regex})", piece.literal if is_plain else None)

    def character(self, written: str) -> _Piece:
        char = unescaped(written)
        if len(written) > 2 and not char.isascii():
            return _Piece(_class_regex(frozenset([ord(char) & 0xFF])))
        return _Piece(f"(?i:{char})" if "i" in self.flags and char.isalpha() else re.escape(char), char)

    def character_class(self) -> frozenset[int]:
        """After its `[`. A set of bytes, in which a character outside ASCII counts as its first byte."""
        is_negated, start = self.takes("^"), self.offset
        members: set[int] = set()
        while self.offset == start or not self.takes("]"):
            if named := self.take(_NAMED_CLASS):
                if named[2].lower() not in _NAMED_CLASSES:
                    raise PatternError(f"{quoted(named[0])} is no character class")
                codes = frozenset(map(ord, _NAMED_CLASSES[named[2].lower()]))
                members |= _BYTES - codes if named[1] else codes
                continue
            low = high = self.byte()
            if self.text[self.offset : self.offset + 2] != "-]" and self.takes("-"):
                high = self.byte()
            members.update(range(low, high + 1))
        if "i" in self.flags:
            members |= {ord(chr(code).swapcase()) for code in members if code < 0x80}
        return _BYTES - members if is_negated else frozenset(members)

    def byte(self) -> int:
        written = self.take(_CHARACTER)
        if not written:
            raise PatternError("a `[` is not closed")
        char = unescaped(written[0])
        return ord(char) & 0xFF if len(written[0]) > 2 else char.encode("utf-8", "replace")[0]


def _in_a_row(pieces: list[_Piece]) -> _Piece:
    literals = [piece.literal for piece in pieces if piece.literal is not None]
    return _Piece("".join(piece.regex for piece in pieces), "".join(literals) if len(literals) == len(pieces) else None)


def _class_regex(members: frozenset[int]) -> str:
    if members and members <= _CONTINUATION_BYTES:
        return "(?:)"
    ranges: list[list[int]] = []
    for low, high in filter(None, map(_characters_starting_with, sorted(members))):
        if ranges and ranges[-1][1] + 1 == low:
            ranges[-1][1] = high
        else:
            ranges.append([low, high])
    return "[" + ("".join(f"\\U{low:08x}-\\U{high:08x}" for low, high in ranges) or r"^\s\S") + "]"


def _characters_starting_with(byte: int) -> tuple[int, int] | None:
    if byte < 0x80:
        return byte, byte
    for first, last, bits, lowest in ((0xC2, 0xDF, 6, 0x80), (0xE0, 0xEF, 12, 0x800), (0xF0, 0xF4, 18, 0x10000)):
        if first <= byte <= last:
            low = (byte - (first & 0xF0)) << bits
            return max(low, lowest), min(low + (1 << bits) - 1, 0x10FFFF)
    return None
