"""A flex file to the index: its own names, and the tokens of its grammar in its code."""

import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Definition, Index, Mark, MarkKind, Mention, Symbol
from grammar_engine.grammar.model import Grammar
from grammar_engine.readers.c_code import OPAQUE
from grammar_engine.readers.files import Files
from grammar_engine.readers.flex.layout import CLASS, STRING, UNCLOSED, Sections
from grammar_engine.readers.flex.sections import read_sections
from grammar_engine.readers.reading import Reading

_WORD_IN_CODE = re.compile(rf"{OPAQUE}|\#[ \t]*include[^\r\n]*|(?:\.|->)\s*\w+|(?P<word>\w+)")
_PART_OF_PATTERN = re.compile(
    rf"\\.|(?P<string>{STRING})|{CLASS}|{UNCLOSED}"
    r"|\{(?P<name>[A-Za-z_][\w-]*)\}|(?P<comment>(?<=\s)/\*.*)"
)
_ARGUMENT = re.compile(r'(?P<comment>/\*.*?(?:\*/|$))|(?P<string>"[^"]*")|(?P<label>[\w+-]+)')
_PLAIN_MARKS: dict[str, MarkKind] = {"comment": "comment", "directive": "directive", "operator": "operator"}


def index_lexer(index: Index, grammar: Grammar, path: str, files: Files) -> None:
    """The index has the grammar already. Raises GrammarError."""
    _Indexer(index, grammar, read_sections(Reading(path, files), path)).run()


class _Indexer:
    def __init__(self, index: Index, grammar: Grammar, sections: Sections) -> None:
        self.index = index
        self.sections = sections
        self.path, self.text = sections.path, sections.text
        # A macro may paste the prefix on; otherwise a name without it is something else.
        prefixes = ["make_", grammar.token_prefix]
        if "##" in self.text:
            prefixes.append("")
        self.tokens = {
            prefix + symbol.name: symbol
            for symbol, meaning in index.meanings.items()
            if meaning.kind == "terminal" and not meaning.fixed_because
            for prefix in prefixes
        }

    def run(self) -> None:
        for kind, span in self.sections.layout:
            if kind in _PLAIN_MARKS:
                self.index.marks.append(Mark(span, _PLAIN_MARKS[kind]))
            elif kind == "code":
                self.code(span)
            elif kind == "pattern":
                self.pattern(span)
            elif kind == "definition":
                self.definition(span)
            elif kind == "block":
                self.index.blocks.append(span)
            else:
                self.arguments(kind, span)

    def definition(self, line: Span) -> None:
        name = self.text[line.start : line.end].split()[0]
        span, symbol = Span(self.path, line.start, line.start + len(name)), Symbol(self.path, name, "patterns")
        self.index.mention(span, symbol, "definition", "fragment")
        self.index.definitions.append(Definition(symbol, span, line))

    def pattern(self, span: Span) -> None:
        self.index.marks.append(Mark(span, "pattern"))
        for part in _PART_OF_PATTERN.finditer(self.text, span.start, span.end):
            place = Span(self.path, *part.span(part.lastgroup or 0))
            if part["name"]:
                self.index.mention(place, Symbol(self.path, part["name"], "patterns"), "use", "fragment")
            elif part.lastgroup:
                self.index.marks.append(Mark(place, "string" if part["string"] else "comment"))

    def arguments(self, kind: str, span: Span) -> None:
        for word in _ARGUMENT.finditer(self.text, span.start, span.end):
            place = Span(self.path, *word.span())
            if word["label"] and kind != "options":
                symbol = self.condition(place, is_new=kind == "new conditions")
                if kind == "new conditions":
                    self.index.definitions.append(Definition(symbol, place, place))
            else:
                self.index.marks.append(
                    Mark(place, "comment" if word["comment"] else "string" if word["string"] else "label")
                )

    def condition(self, span: Span, is_new: bool = False) -> Symbol:
        # They are names in C, as tokens are, so the two share a space.
        symbol = Symbol(self.path, self.text[span.start : span.end])
        meaning = self.index.mention(span, symbol, "definition" if is_new else "use", "condition")
        meaning.fixed_because = "`INITIAL` is flex's own start condition." if symbol.name == "INITIAL" else None
        return symbol

    def code(self, span: Span) -> None:
        self.index.marks.append(Mark(span, "code"))
        for found in _WORD_IN_CODE.finditer(self.text, span.start, span.end):
            word, (start, end) = found["word"], found.span()
            if word in self.sections.conditions:
                self.condition(Span(self.path, start, end))
            elif symbol := self.tokens.get(word):
                prefix = len(word) - len(symbol.name)
                self.index.mentions.append(Mention(Span(self.path, start + prefix, end), symbol, "code", prefix))
