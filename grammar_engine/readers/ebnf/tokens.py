"""The tokens of EBNF, in either style."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.readers.ebnf.style import (
    BOUNDS,
    DEFINES,
    INSTRUCTION,
    NAME,
    PROSE_IN_ANGLES,
    QUOTED,
    RULE_NUMBER,
    Flavour,
    canonical_name,
)
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

_TOKEN = re.compile(
    rf"""(?P<space>[\s\ufeff]+)
    |(?P<code>\#x[0-9a-fA-F]+|U\+[0-9A-F]{{4,6}}|0x[0-9a-fA-F]+)
    |(?P<comment>/\*[\s\S]*?\*/|(?://|\#|(?<!\S)--(?!\S))[^\r\n]*|\[\s*(?i:wfc|vc)\s*:[^\]]{{0,300}}\])
    |(?P<label>{RULE_NUMBER}(?=[ \t]*(?:{NAME}|<[^<>\r\n]{{1,99}}>)\s*+(?:{DEFINES})))
    |(?P<instruction>{INSTRUCTION})
    |(?P<section><\?TOKENS\?>|@terminals\b)
    |(?P<empty>[εϵλ](?!\w))
    |(?P<name>{NAME}|@pass\b|<\w[^<>\r\n]{{0,98}}>)
    |(?P<number>[0-9]+)
    |(?P<defines>{DEFINES})
    |(?P<sign>\(\*|/\*|\(/|/\)|\(:|:\)|\.\.\.?|[\s\S])""",
    re.VERBOSE,
)
_OTHER_QUOTES = r"`[^`\r\n]*`|“[^”\r\n]*”|[\u2018\u2019][^\u2019\r\n]*\u2019"
_STRING = re.compile(f"{QUOTED}|{_OTHER_QUOTES}")
_ESCAPED_STRING = re.compile(rf""""(?:\\.|[^"\\\r\n]){{0,2000}}+"|'(?:\\.|[^'\\\r\n]){{0,2000}}+'|{_STRING.pattern}""")
_CLASS = re.compile(r"\[([^\]\r\n]{0,2000})\]")
_ESCAPED_CLASS = re.compile(r"\[((?:\\.|[^\]\[\\\s]|\[(?=\\)){0,2000})\]")
_REGEX = re.compile(r"""[r#](?:"(?:\\.|[^"\\\r\n])++"|'(?:\\.|[^'\\\r\n])++')|/(?![\s*/)])(?:\\.|[^/\\\r\n])++/""")
_LINK = re.compile(r"\[https?://[^\s\]]{1,500}\]")
_SPECIAL = re.compile(r"\?[^?]{0,500}\?")
_COMMENT_EDGE = re.compile(r"\(\*|\*\)")
_LINE_END = re.compile(r"[\r\n]|\Z")
_USUAL_SIGNS = {"(/": "[", "/)": "]", "(:": "{", ":)": "}", "/": "|", "!": "|", ".": ";", "...": "..", "…": ".."}
_MAX_COMMENT_DEPTH = 10
_ENDS_OPERAND = ("name", "string", "class", "code", "special", "regex", "bounds", ")", "]", "}", "*", "+")
_BEFORE_OPERAND = ("defines", "|", ",", "(", "[", "{")


class Tokenizer:
    def __init__(self, reading: Reading, text: str, style: Flavour) -> None:
        self.reading = reading
        self.style = style
        self.text = text
        self.tokens: list[Token] = []
        self.lexical_part = len(self.text)
        """Where the author says that the tokens start."""

    def run(self) -> list[Token]:
        offset = 0
        while match := _TOKEN.match(self.text, offset):
            kind, end, complaint = self.read(match)
            span = Span(self.reading.path, offset, end)
            if kind in ("comment", "instruction"):
                self.reading.comments.append(span)
            elif kind == "section":
                self.reading.mark(span, "directive")
                self.lexical_part = min(self.lexical_part, offset)
            elif match[0] == "@pass":
                self.tokens += [Token("name", match[0], span), Token("defines", "", Span(span.path, end, end))]
            elif kind != "space":
                self.tokens.append(Token(kind, complaint or self.text[offset:end], span))
            offset = end
        return self.tokens

    def read(self, match: re.Match[str]) -> tuple[str, int, str]:
        kind, start, text = match.lastgroup or "", match.start(), match[0]
        if text[0] in "r#/<[{." and (borrowed := self.borrowed(start)):
            return *borrowed, ""
        if kind == "name" and "-" in text and self.is_difference(text):
            return kind, start + text.index("-"), ""
        if kind == "label" and self.tokens and not self.starts_line(start) and self.tokens[-1].kind != ";":
            return "class", match.end(), ""
        if kind != "sign":
            return kind, match.end(), ""
        if text in ("(*", "/*"):
            end = self.end_of_comment(start) if text == "(*" else None
            closer = "*)" if text == "(*" else "*/"
            return (
                ("comment", end, "")
                if end
                else ("bad", len(self.text), f"this comment is never closed; add `{closer}`")
            )
        if text in "\"'`“\u2018\u2019":
            if string := (_ESCAPED_STRING if self.style.has_escapes else _STRING).match(self.text, start):
                return "string", string.end(), ""
            line_end = _LINE_END.search(self.text, start)
            return "bad", line_end.start() if line_end else match.end(), "this string is never closed"
        if text == "[" and (found := self.character_class(start)):
            return "class", found.end(), ""
        if text == "?" and not self.is_postfix(start) and (special := _SPECIAL.match(self.text, start)):
            return "special", special.end(), ""
        return _USUAL_SIGNS.get(text, text), match.end(), ""

    def borrowed(self, start: int) -> tuple[str, int] | None:
        """The kind and end of what neither standard has, where it could mean nothing else."""
        if not self.tokens or self.tokens[-1].kind == ";":
            return None
        text, previous = self.text, self.tokens[-1]
        if regex := _REGEX.match(text, start):
            # After an operand, `/` is ISO's other bar; `#` starts a comment there, or on a line of its own.
            is_operand = previous.kind in _BEFORE_OPERAND and not (text[start] == "#" and self.starts_line(start))
            if is_operand or (text[start] == "r" and "r" not in self.style.names):
                return "regex", regex.end()
        if prose := _LINK.match(text, start) or self.prose_in_angles(start):
            return "special", prose.end()
        if text.startswith((".*", ".+"), start):
            return "any", start + 1
        if previous.span.end == start and (bounds := BOUNDS.match(text, start)):
            return "bounds", bounds.end()
        return None

    def prose_in_angles(self, start: int) -> re.Match[str] | None:
        found = PROSE_IN_ANGLES.match(self.text, start)
        return found if found and canonical_name(found[0]) not in self.style.names else None

    def starts_line(self, offset: int) -> bool:
        return any(each in "\r\n" for each in self.text[self.tokens[-1].span.end : offset])

    def is_difference(self, word: str) -> bool:
        names = self.style.names
        return canonical_name(word) not in names and all(part in names for part in word.split("-", 1))

    def character_class(self, start: int) -> re.Match[str] | None:
        found = _CLASS.match(self.text, start)
        if found and found[1].endswith("\\") and self.style.has_escapes:
            found = _ESCAPED_CLASS.match(self.text, start) or found
        return found if found and self.style.is_class(self.text, start, found[1]) else None

    def is_postfix(self, offset: int) -> bool:
        if not self.tokens or self.tokens[-1].kind not in _ENDS_OPERAND:
            return False
        special = _SPECIAL.match(self.text, offset)
        is_prose = special is not None and re.fullmatch(r"\?[\w ,+'-]*\w[\w ,+'-]*\?", special[0]) is not None
        return self.style.is_w3c or self.tokens[-1].span.end == offset or not is_prose

    def end_of_comment(self, start: int) -> int | None:
        """They nest, unless that would leave this one open."""
        depth, first_end = 0, None
        for edge in _COMMENT_EDGE.finditer(self.text, start):
            depth += 1 if edge[0] == "(*" else -1
            first_end = first_end or (edge.end() if edge[0] == "*)" else None)
            if not depth:
                return edge.end()
            if depth > _MAX_COMMENT_DEPTH and first_end:
                break
        return first_end
