"""Symbols as text with placeholders, for completion."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto
from weakref import WeakKeyDictionary

from grammar_engine.editing.completion.bodies import Bodies
from grammar_engine.grammar.flat import END, Production
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.words import gap_between, plain_name

_MAX_INLINED = 3


@dataclass(frozen=True, slots=True)
class Part:
    text: str
    is_placeholder: bool = False
    """One without text is only a stop for the cursor."""


@dataclass(frozen=True, slots=True)
class Margins:
    """How the file starts a new line at the cursor."""

    line_break: str = "\n"
    indentation: str = ""
    step: str = "    "


class _Mark(Enum):
    BODY_START = auto()
    STOP = auto()
    BODY_END = auto()


class Templates:
    """Of one language."""

    def __init__(self, language: Language) -> None:
        self._grammar, self._shortest = language.grammar, language.shortest
        self._layout = language.dfa.lexicon.layout
        self.bodies = Bodies(language)
        self.has_gaps = not language.grammar.skips_nothing
        line_break, space = _read_as(language, "\n"), _read_as(language, " ")
        self.allows_line_breaks = line_break == END and self._layout is None
        self.newline = line_break if line_break > END and line_break != space else None
        """The terminal that ends a line, if the language has one."""
        if self._layout:
            self.newline = self._layout.newline

    def parts_of(self, symbols: Sequence[int], margins: Margins) -> list[Part]:
        parts: list[Part] = []
        depth, is_line_over = 0, False
        body_starts: list[int] = []
        spelt = self._spelt_out(symbols, 0)
        if len(spelt) > 1 and spelt[-1] in self.bodies.rules:
            spelt.insert(-1, _Mark.BODY_START)
        for each in spelt:
            if each == self.newline:
                is_line_over = True
            elif self._layout and each in (self._layout.indent, self._layout.dedent):
                depth = depth + 1 if each == self._layout.indent else max(0, depth - 1)
            elif each is _Mark.BODY_START:
                body_starts.append(len(parts))
                depth, is_line_over = depth + 1, is_line_over or self.allows_line_breaks
            elif each is _Mark.BODY_END:
                is_on_lines = parts[body_starts.pop()].text.startswith(margins.line_break)
                depth, is_line_over = depth - 1, is_line_over or is_on_lines
            else:
                part = self._part(each)
                if is_line_over:
                    parts.append(Part(margins.line_break + margins.indentation + margins.step * depth))
                elif parts and self.has_gaps and gap_between(sample_of(parts[-1]), sample_of(part)):
                    parts.append(Part(" "))
                parts.append(part)
                is_line_over = False
        return parts

    def _part(self, symbol: int | _Mark) -> Part:
        if isinstance(symbol, _Mark):
            return Part("", True)
        literal = self._grammar.literal(symbol)
        return Part(literal) if literal else Part(plain_name(self._grammar, symbol), True)

    def _spelt_out(self, symbols: Sequence[int], depth: int) -> list[int | _Mark]:
        """Without operators, and with marks around each body."""
        required = self.bodies.required(symbols)
        if not self.has_gaps:  # What can be empty is then mostly the grammar's own white space.
            required = tuple(each for each in required if self._shortest.length[each])
        spelt = [self._inside_of(symbol, depth) for symbol in required]
        for end in range(len(required)):
            if (start := self.bodies.start_before(required, end)) is not None:
                is_empty = all(each == self.newline for inside in spelt[start:end] for each in inside)
                spelt[end][:0] = [_Mark.STOP, _Mark.BODY_END] if is_empty else [_Mark.BODY_END]
                spelt[start - 1].append(_Mark.BODY_START)
        return [each for inside in spelt for each in inside]

    def _inside_of(self, symbol: int, depth: int) -> list[int | _Mark]:
        """A rule that has one form made of punctuation, such as `( ... )`, is written out."""
        grammar = self._grammar
        if grammar.is_helper(symbol):
            return self._spelt_out(self._shortest.sketch(symbol), depth)
        forms = [grammar.productions[number] for number in grammar.alternatives[symbol]]
        has_one_form = len({form.span for form in forms}) == 1 and all(
            map(grammar.literal, (form.rhs[0] for form in forms if form.rhs))
        )
        if has_one_form and self._shortest.length[symbol] and depth < _MAX_INLINED:
            longest = max(forms, key=lambda form: len(form.rhs))
            return self._spelt_out(self._without_repetitions(longest.rhs, forms), depth + 1)
        return [] if symbol == END else [symbol]

    def _without_repetitions(self, rhs: Sequence[int], forms: Sequence[Production]) -> list[int]:
        """Without the operators that another LR form of the same alternative does without."""
        return [each for each in rhs if not self._grammar.is_helper(each) or all(each in form.rhs for form in forms)]


_templates: WeakKeyDictionary[Language, Templates] = WeakKeyDictionary()


def templates_of(language: Language) -> Templates:
    if language not in _templates:
        _templates[language] = Templates(language)
    return _templates[language]


def as_text(parts: Sequence[Part]) -> str:
    return "".join(part.text for part in parts)


def sample_of(part: Part) -> str:
    """Text that needs the same spaces around it."""
    return "x" if part.is_placeholder else part.text


def _read_as(language: Language, text: str) -> int:
    scanner = Scanner(language.dfa, StringSource(text))
    scanner.scan(0)
    return scanner.terminal
