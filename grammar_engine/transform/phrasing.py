"""The symbols and bodies of a draft, in the words of the file."""

from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.model import MAX_NESTING, Choice, Expression, Repeat, Sequence
from grammar_engine.readers.dialects import dialect_of
from grammar_engine.transform.draft import Body, DeclinedError, Draft, marks_of, symbols_of
from grammar_engine.transform.style import Style
from grammar_engine.transform.written import WrittenAlternative, WrittenGrammar


class Phrasing:
    def __init__(self, written: WrittenGrammar, draft: Draft, style: Style) -> None:
        self.written = written
        self.draft = draft
        self.style = style
        self.source = draft.source
        self.names: dict[int, str] = {}
        self.moved: dict[str, None] = {}
        """The rules whose actions or aliases now stand in alternatives of another shape."""
        self._spellings = written.spellings()
        grammar = written.grammar
        self._taken = {name.casefold() for name in (*grammar.rules, *grammar.terminals)}
        self._taken |= {symbol.name.casefold() for symbol in written.index.meanings}
        self._taken |= {each.pattern.text.casefold() for each in grammar.terminals.values() if each.pattern}
        self._taken |= {written.at(mark.span).casefold() for mark in written.marks if mark.kind == "label"}
        self._candidates: dict[tuple[str, bool], Iterator[str]] = {}
        bodies = (
            each.body for rule in grammar.rules.values() if written.is_here(rule.name) for each in rule.alternatives
        )
        self._operators = {span for body in bodies for span in _plain_operators(body)}

    def is_inline(self, symbol: int) -> bool:
        """Whether it is written as an operator or a group, where it is used."""
        return self.source.productions[0].lhs < symbol and symbol not in self.draft.fresh

    def give_name(self, symbol: int, rule: str) -> None:
        dialect = dialect_of(self.written.grammar.path)
        key = (rule, any(symbol in body for body in self.draft.rules[symbol]))
        if key not in self._candidates:
            self._candidates[key] = self.style.names(self._spellings.get(rule, rule), key[1])
        name = next(each for each in self._candidates[key] if dialect.canonical(each).casefold() not in self._taken)
        self._taken.add(dialect.canonical(name).casefold())
        self.names[symbol] = name

    def written_as(self, production: int) -> WrittenAlternative | None:
        """None for a production of an operator."""
        found = self.source.productions[production]
        if self.source.is_helper(found.lhs):
            return None
        return self.written.rule(self.source.name(found.lhs)).alternatives[found.span]

    def phrase(self, body: Body, rule: str, depth: int = 0) -> str:
        """With the actions and the alias of the alternatives that end in it."""
        words: list[str] = []
        aliases: list[str] = []
        for part in body:
            if part >= 0:
                _add_word(words, self.word(part, rule, depth), self.is_inline(part))
            elif (alternative := self.written_as(~part)) and alternative.obstacle:
                raise DeclinedError(self.source.rule_of(~part), f"it has {alternative.obstacle}, which cannot be kept")
            elif alternative and alternative.extra:
                (aliases if alternative.is_alias else words).append(alternative.extra)
                self.moved[self.source.rule_of(~part)] = None
        if len(aliases) > 1:
            raise DeclinedError(rule, f"one alternative would need both `{aliases[0]}` and `{aliases[1]}`")
        if not symbols_of(body) and self.style.empty and len(words) < 2:
            words.insert(0, self.style.empty)
        return " ".join(filter(None, [self.style.gap.join(words), *aliases]))

    def word(self, symbol: int, rule: str, depth: int = 0) -> str:
        if symbol in self.names:
            return self.names[symbol]
        if self.is_inline(symbol):
            return self._operator(symbol, rule, depth)
        name = self.source.name(symbol)
        if self.source.is_helper(symbol):
            raise DeclinedError(
                self.draft.rule_name(symbol), "it has an action in the middle of an alternative, which cannot be kept"
            )
        if name not in self._spellings:
            raise DeclinedError(rule, f"it would need `{name}`, which is in another file")
        return self._spellings[name]

    def is_as_written(self, symbol: int) -> bool:
        """Whether neither it nor any operator in it has changed."""
        found = [symbol]
        for each in found:
            if self.draft.is_changed(each):
                return False
            first_helper = self.source.productions[0].lhs
            found += {part for body in self.draft.rules[each] for part in body if part > first_helper and part != each}
        return True

    def is_verbatim(self, body: Body, symbol: int) -> bool:
        """Whether it is an alternative that the author wrote for the same rule."""
        marks = marks_of(body)
        if len(marks) != 1 or symbol in self.draft.fresh:
            return False
        production = self.source.productions[marks[0]]
        alternative = (
            self.written_as(marks[0]) if (production.lhs, body) == (symbol, (*production.rhs, ~marks[0])) else None
        )
        if alternative is None or (alternative.has_operators and self.source.name(symbol) in self.draft.written_out):
            return False
        return all(self.is_as_written(part) for part in body if part > self.source.productions[0].lhs)

    def _is_group(self, symbol: int) -> bool:
        is_wildcard = self.is_inline(symbol) and self.source.nonterminal(symbol).span in self._operators
        return self.is_inline(symbol) and not is_wildcard and all(symbols_of(body) for body in self.draft.rules[symbol])

    def _operator(self, symbol: int, rule: str, depth: int) -> str:
        span = self.source.nonterminal(symbol).span
        if span in self._operators and "\n" not in self.written.at(span) and self.is_as_written(symbol):
            return self.written.at(span)
        if depth > MAX_NESTING:
            raise DeclinedError(rule, f"its operators would be nested over {MAX_NESTING} deep")
        sides = [symbols_of(body) for body in self.draft.rules[symbol]]
        operator = "*" if any(symbol in side for side in sides) else "?" if () in sides else ""
        options = [tuple(part for part in side if part != symbol) for side in sides if side not in ((), (symbol,))]
        if len(options) == 1 and len(options[0]) == 1 and self._is_group(options[0][0]):
            options = [symbols_of(body) for body in self.draft.rules[options[0][0]]]
        if len(options) == 1 and not operator:
            return self.phrase(options[0], rule, depth + 1)
        is_one_word = len(options) == 1 and len(options[0]) == 1 and not self.is_inline(options[0][0])
        return self.style.group([self.phrase(option, rule, depth + 1) for option in options], operator, is_one_word)


def _add_word(words: list[str], word: str, is_operator: bool) -> None:
    """The lowering turned `x+` into `x x*`."""
    if is_operator and word.endswith("*") and words:
        repeated, size, length = word[:-1], 1, len(words[-1]) + len("()")
        while length < len(repeated) and size < len(words):
            size += 1
            length += len(words[-size]) + 1
        if repeated in (words[-1], f"({' '.join(words[-size:])})"):
            words[-size:] = [f"{repeated}+"]
            return
    words.append(word)


def _plain_operators(expression: Expression) -> Iterator[Span]:
    """Those whose helper matches just what their text does."""
    match expression:
        case Repeat():
            if not expression.minimum and expression.maximum in (1, None):
                yield expression.span
            yield from _plain_operators(expression.item)
        case Choice() if all(option.span == expression.span for option in expression.options):
            yield expression.span  # A wildcard.
        case Sequence(items=parts) | Choice(options=parts):
            for part in parts:
                yield from _plain_operators(part)
