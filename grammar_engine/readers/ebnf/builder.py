"""The rules of EBNF to the model, once it is known which of them are tokens."""

from collections.abc import Mapping

from grammar_engine.grammar.diagnostics import Span, error, warning
from grammar_engine.grammar.flat import END_NAME
from grammar_engine.grammar.lints.general import scanned_terminals
from grammar_engine.grammar.model import Alternative, Choice, Expression, Grammar, Ref, Repeat, Rule, Sequence, Terminal
from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.ebnf.layers import Layers
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Loop, Name, Options, Quoted, Series, Special, Term, Without, names_in, walk

_SKIPPED = "skipped white space"
END_NAMES = ("EOF", "eof")


class Builder:
    def __init__(
        self, reading: Reading, grammar: Grammar, bodies: Mapping[str, Options], layers: Layers, ends: set[str]
    ) -> None:
        self._ends = ends
        """The names for the end of the text."""
        self._reading = reading
        self._grammar = grammar
        self._bodies = bodies
        self._layers = layers
        self._unknown: set[str] = set()
        """The rules that need a special sequence whose meaning we do not know."""
        self._terms: dict[str, Term] = {}
        """What each terminal was made from."""
        self.by_value: dict[str, str] = {}

    def run(self) -> None:
        grammar, layers = self._grammar, self._layers
        for name, body in layers.regular.items():
            if self._is_unknown(body):
                self._unknown.add(name)
        for name, body in self._bodies.items():
            if name not in layers.phrases:
                self._add_terminal(name, layers.regular[name], body.span, False)
                grammar.other_references += [Ref(use.name, use.span) for use in names_in(body) if use.name != name]
        for name, body in self._bodies.items():
            if name in layers.phrases:
                grammar.rules[name] = Rule(
                    name, body.span, tuple(Alternative(self._sequence(each)) for each in body.parts)
                )
        grammar.start = layers.start
        self._skip_white_space()

    def _is_unknown(self, term: Term) -> bool:
        return any(
            (isinstance(each, Special) and each.regex is None)
            or (isinstance(each, Name) and each.name in self._unknown)
            for each in walk(term)
        )

    def _add_terminal(self, name: str, term: Term, span: Span, is_anonymous: bool) -> None:
        pattern = None
        try:
            pattern = None if self._is_unknown(term) else self._layers.patterns.pattern(term)
        except PatternError as problem:
            self._reading.report(error(span, "bad-pattern", f"{quoted(name)} cannot be scanned: {problem}"))
        # Of two matches of one length, a literal wins, then the rule that comes first.
        rank = 0 if pattern and pattern.is_literal else 1 + span.start
        is_skipped = name in self._layers.skipped
        self._grammar.terminals[name] = Terminal(name, span, pattern, 0, is_skipped, is_anonymous, rank)
        self._terms[name] = term
        if pattern and pattern.is_literal and not is_skipped:
            self.by_value.setdefault(pattern.text, name)

    def _sequence(self, series: Series) -> Sequence:
        return Sequence(tuple(map(self._expression, self._layers.parts_of(series))), series.span)

    def _expression(self, term: Term) -> Expression:
        terminals = self._grammar.terminals
        match term:
            case _ if self._layers.is_unnamed_token(term):
                pass
            case Name() if term.name in self._ends and term.name not in self._bodies:
                terminals.setdefault(END_NAME, Terminal(END_NAME, term.span, None, anonymous=True))
                return Ref(END_NAME, term.span)
            case Name():
                return self._use(term.name, term.span)
            case Series():
                return self._sequence(term)
            case Options():
                return Choice(tuple(map(self._sequence, term.parts)), term.span)
            case Loop():
                item = self._expression(term.item)
                # A token that can be empty is optional, which a loop around it already says.
                if (token := self._only_optional_token(item)) and term.maximum in (1, None):
                    return Repeat(token, 0, term.maximum, term.span)
                return Repeat(item, term.minimum, term.maximum, term.span)
            case Without():
                self._grammar.other_references += [Ref(use.name, use.span) for use in names_in(term.excluded)]
                if all(use.name in self._bodies for use in names_in(term)):
                    message = "this exception is not checked, as it is between rules that are not regular"
                    self._reading.report(warning(term.excluded.span, "exception", message))
                return self._expression(term.item)
            case Quoted() if term.value in self.by_value:
                return Ref(self.by_value[term.value], term.span)
        name = self._reading.as_saved(term.span) if isinstance(term, Quoted) else self._grammar.text_at(term.span)
        if isinstance(term, Quoted) and name in self._bodies:  # The bare word in `<if> ::= if ...`.
            name = f'"{name}"'
        self._grammar.other_references += [Ref(use.name, use.span) for use in names_in(term)]
        if name not in terminals:
            self._add_terminal(name, term, term.span, True)
        return self._use(name, term.span)

    def _use(self, name: str, span: Span) -> Expression:
        terminal = self._grammar.terminals.get(name)
        can_be_empty = terminal and terminal.pattern and terminal.pattern.widths()[0] == 0
        return Repeat(Ref(name, span), 0, 1, span) if can_be_empty else Ref(name, span)

    def _only_optional_token(self, item: Expression) -> Ref | None:
        if isinstance(item, Choice) and len(item.options) == 1 and len(item.options[0].items) == 1:
            item = item.options[0].items[0]
        is_made = isinstance(item, Repeat) and item.item.span == item.span
        return item.item if isinstance(item, Repeat) and is_made and isinstance(item.item, Ref) else None

    def _skip_white_space(self) -> None:
        """All but the kinds that the rules speak of themselves."""
        grammar, layers = self._grammar, self._layers
        tokens = [
            self._terms[each.name]
            for each in scanned_terminals(grammar)
            if each.name in self._terms and not each.ignored
        ]
        blanks = [layers.patterns.alphabet(term) for term in tokens if layers.is_blank(term)]
        if layers.is_one_token or not grammar.rules or any(each and each.has(" ") for each in blanks):
            return
        has_lines = any(each and each.has("\n") for each in blanks)
        pattern = Pattern(r"[^\S\n]" if has_lines else r"\s", False)
        rank = len(grammar.sources[grammar.path]) + 2
        grammar.terminals[_SKIPPED] = Terminal(_SKIPPED, Span(grammar.path, 0, 0), pattern, 0, True, True, rank)
