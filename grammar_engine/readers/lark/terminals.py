"""Terminal definitions to patterns, spelt as Lark spells them: its ranking depends on the spelling."""

from dataclasses import dataclass, replace

from grammar_engine.grammar.diagnostics import Span, error
from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Sequence, Terminal
from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.lark.common import COMMON
from grammar_engine.readers.lark.modules import ModuleEntry, Namespace
from grammar_engine.readers.lark.slips import advice_on_alias
from grammar_engine.readers.lark.statements import Define, Ignore, Literal, TemplateUse
from grammar_engine.readers.lark.token_names import names_in_lark
from grammar_engine.readers.reading import Reading

MAX_PATTERN_LENGTH = 200_000
# In a chain of terminals, each holds all those after it.
_MAX_TOTAL_LENGTH = 2_000_000

_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}


@dataclass(frozen=True, slots=True)
class _Spelling:
    pattern: Pattern
    longer_in_lark: int = 0
    """By how many characters, because of the `common` terminals in it."""

    @property
    def length(self) -> int:
        return len(self.pattern.text) + self.longer_in_lark


class _BrokenError(Exception):
    """A terminal has no pattern, for a reason that has been reported."""


class Terminals:
    def __init__(self, reading: Reading, grammar: Grammar, root: Namespace) -> None:
        self.reading = reading
        self.grammar = grammar
        self.root = root
        self.spellings: dict[ModuleEntry, _Spelling | None] = {}
        self.lengths: dict[str, int] = {}
        self._room = _MAX_TOTAL_LENGTH
        self.by_pattern: dict[Pattern, str] = {}
        self.met_by_lark: list[Literal] = []
        for definition in root.definitions.values():
            if definition.is_terminal:
                terminal = Terminal(definition.name, definition.span, None, definition.statement.priority)
                self.add(terminal, self.resolve(definition))

    def name_of(self, literal: Literal) -> str:
        """A literal in a rule is the same token as a terminal with the same pattern."""
        if literal.pattern in self.by_pattern:
            return self.by_pattern[literal.pattern]
        spelling = _Spelling(literal.pattern) if literal.pattern else None
        self.add(Terminal(literal.name, literal.span, None, anonymous=True), spelling)
        return literal.name

    def ignore(self, statement: Ignore) -> None:
        match [alternative.body.items for alternative in statement.alternatives]:
            case [(Ref() as use,)] if type(use) is Ref and self.is_terminal_or_unknown(use.name):
                name = use.name
                self.grammar.other_references.append(use)
            case _:
                name = self.grammar.text_at(statement.span)
                alternatives = [(alternative, self.root) for alternative in statement.alternatives]
                spelling = self.resolve(ModuleEntry(name, Define(Ref(name, statement.span)), alternatives))
                self.add(Terminal(name, statement.span, None, anonymous=True), spelling)
        if name in self.grammar.terminals:
            self.grammar.terminals[name] = replace(self.grammar.terminals[name], ignored=True)

    def is_terminal_or_unknown(self, name: str) -> bool:
        return name in self.grammar.terminals or name not in self.root.definitions

    def rank(self) -> None:
        met = [self.by_pattern[each.pattern] for each in self.met_by_lark if each.pattern in self.by_pattern]
        names = names_in_lark(self.grammar, met)
        self.grammar.names_in_lark.update(names)

        def precedence(terminal: Terminal) -> tuple[int, int, int, str]:
            widest = terminal.pattern.widths()[1] if terminal.pattern else 0
            return -terminal.priority, -widest, -self.lengths.get(terminal.name, 0), names[terminal.name]

        for rank, terminal in enumerate(sorted(self.grammar.terminals.values(), key=precedence)):
            self.grammar.terminals[terminal.name] = replace(terminal, rank=rank)

    def add(self, terminal: Terminal, spelling: _Spelling | None) -> None:
        if spelling is not None:
            terminal = replace(terminal, pattern=spelling.pattern)
            self.by_pattern[spelling.pattern] = terminal.name
            self.lengths[terminal.name] = spelling.length
        self.grammar.terminals[terminal.name] = terminal

    def resolve(self, wanted: ModuleEntry) -> _Spelling | None:
        """Spells a definition after those that it uses, depth first."""
        pending = [wanted]
        entered: set[ModuleEntry] = set()
        while pending:
            definition = pending[-1]
            if definition in self.spellings:
                pending.pop()
            elif definition in entered:
                self.spellings[definition] = self.spell(definition)
            else:
                entered.add(definition)
                pending.extend(self.parts_of(definition, entered))
        return self.spellings[wanted]

    def parts_of(self, definition: ModuleEntry, entered: set[ModuleEntry]) -> list[ModuleEntry]:
        parts = []
        for use, scope in definition.mentions():
            part = scope.definitions.get(scope.full_name(use.name))
            if part is None or scope is self.root:
                self.grammar.other_references.append(Ref(scope.full_name(use.name), use.span))
            if part is None:
                continue
            if not part.is_terminal or isinstance(use, TemplateUse):
                self.complain(use.span, f"{quoted(use.name)} is a rule, and a terminal can only use terminals")
            elif part.statement.directive == "%declare" and part.statement.is_whole:
                self.complain(use.span, f"{quoted(use.name)} is only declared, so it has no pattern to use")
            elif part in entered and part not in self.spellings:
                self.complain(use.span, f"{quoted(use.name)} is defined through itself; only rules can be recursive")
            else:
                parts.append(part)
        return parts

    def spell(self, definition: ModuleEntry) -> _Spelling | None:
        if not definition.statement.is_whole or definition.statement.directive == "%declare" or self._room < 0:
            return None
        try:
            options = [self.expression(alternative.body, scope) for alternative, scope in definition.alternatives]
            if definition.common_name:
                regex, length = COMMON[definition.common_name]
                options.append(_Spelling(Pattern(regex, False), length - len(regex)))
            if aliases := [alternative.alias for alternative, _ in definition.alternatives if alternative.alias]:
                raise PatternError(advice_on_alias(aliases[0]))
            spelling = _either(options)
            if not spelling.pattern.text:
                raise PatternError("it is empty")
            self._room -= len(spelling.pattern.text)
            if self._room < 0:
                raise PatternError(f"written out, all terminals pass the limit of {_MAX_TOTAL_LENGTH:,} characters")
            spelling.pattern.widths()  # Pieces that are good alone can be bad together.
        except PatternError as problem:
            self.complain(definition.span, f"bad pattern for {quoted(definition.name)}: {problem}")
        except _BrokenError:
            pass
        else:
            return spelling
        return None

    def expression(self, expression: Expression, scope: Namespace) -> _Spelling:
        match expression:
            case Literal(pattern=pattern):
                spelling = _Spelling(pattern) if pattern else None
            case Ref(name=name):
                definition = scope.definitions.get(scope.full_name(name))
                spelling = self.spellings.get(definition) if definition else None
            case Sequence(items=items):
                spelling = _joined([self.expression(item, scope) for item in items], "", "", "")
            case Choice(options=options):
                spelling = _either([self.expression(option, scope) for option in options])
            case Repeat(item=item, minimum=minimum, maximum=maximum):
                inner = self.expression(item, scope)
                counts = f"{{{minimum}}}" if minimum == maximum else f"{{{minimum},{maximum}}}"
                regex = f"(?:{inner.pattern.regex}){_OPERATORS.get((minimum, maximum), counts)}"
                spelling = _Spelling(Pattern(regex, False, inner.pattern.flags), inner.longer_in_lark)
        if spelling is None:
            raise _BrokenError
        return spelling

    def complain(self, span: Span, message: str) -> None:
        self.reading.report(error(span, "bad-pattern", message))


def _either(options: list[_Spelling]) -> _Spelling:
    """The first option to match wins, so the widest goes first."""

    def size(option: _Spelling) -> tuple[int, int, int]:
        shortest, longest = option.pattern.widths()
        return longest, shortest, option.length

    return _joined(sorted(options, key=size, reverse=True) if len(options) > 1 else options, "(?:", "|", ")")


def _joined(parts: list[_Spelling], before: str, between: str, after: str) -> _Spelling:
    if len(parts) == 1:
        return parts[0]
    if sum(len(part.pattern.text) for part in parts) > MAX_PATTERN_LENGTH:
        raise PatternError(f"written out, it is longer than the limit of {MAX_PATTERN_LENGTH:,} characters")
    regex = before + between.join(part.pattern.regex for part in parts) + after
    return _Spelling(Pattern(regex, False), sum(part.longer_in_lark for part in parts))
