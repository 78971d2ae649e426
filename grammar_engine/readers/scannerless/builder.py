"""Bodies to the model. Each string and each set of characters is a terminal, and terminals may overlap."""

import json
from collections.abc import Collection, Mapping

from grammar_engine.grammar.diagnostics import Diagnostic, Span
from grammar_engine.grammar.model import Alternative, Choice, Expression, Grammar, Ref, Repeat, Rule, Sequence, Terminal
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.character_sets import CharacterSet, union
from grammar_engine.readers.terms import Characters, Loop, Name, Options, Quoted, Series, Special, Term, bare, names_in

_ASCII_IN_ANY_CASE = "ai"
_STARTS_OF_TERMINALS = ('"', "%", "[", ".", "<", "!")


class Builder:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._unnamed: dict[Pattern | str, str] = {}
        """The terminals by their patterns, or by their words if they have none."""
        self.literals: dict[Span, str] = {}
        """The terminal of each string in a rule."""

    def run(self, bodies: Mapping[str, Options], kept_rules: Collection[str | None]) -> None:
        """A rule that is one set of characters, or only prose, becomes a terminal unless it is to be kept."""
        for name, body in bodies.items():
            if name not in kept_rules and (leaf := _as_leaf(body)):
                self.add_terminal(name, leaf, body.span)
            else:
                alternatives = tuple(Alternative(self._sequence(each)) for each in body.parts)
                self._grammar.rules[name] = Rule(name, body.span, alternatives)

    def add_terminal(self, name: str, leaf: Term, span: Span, is_anonymous: bool = False) -> None:
        pattern, terminals = _pattern(leaf), self._grammar.terminals
        rank = 0 if pattern and pattern.is_literal else 1 + len(terminals)
        terminals[name] = Terminal(name, span, pattern, anonymous=is_anonymous, rank=rank)

    def keep_names_of(self, term: Term) -> None:
        """For a part that matches nothing. Its names must be defined all the same, and count as used."""
        self._grammar.other_references += [Ref(use.name, use.span) for use in names_in(term)]

    def _sequence(self, series: Series) -> Sequence:
        return Sequence(tuple(map(self._expression, series.parts)), series.span)

    def _expression(self, term: Term) -> Expression:
        match term:
            case Name():
                return Ref(term.name, term.span)
            case Series():
                return self._sequence(term)
            case Options():
                return Choice(tuple(map(self._sequence, term.parts)), term.span)
            case Loop(maximum=0) | Quoted(value=""):
                self.keep_names_of(term)
                return Sequence((), term.span)
            case Loop():
                return Repeat(self._expression(term.item), term.minimum, term.maximum, term.span)
        key = _pattern(term) or self._grammar.text_at(term.span)
        if key not in self._unnamed:
            self._unnamed[key] = self._name_for(term, key)
            self.add_terminal(self._unnamed[key], term, term.span, is_anonymous=True)
        if isinstance(term, Quoted):
            self.literals[term.span] = self._unnamed[key]
        return Ref(self._unnamed[key], term.span)

    def _name_for(self, term: Term, key: Pattern | str) -> str:
        """Its first spelling. What a reader made up, such as the comma of a list, has none."""
        if isinstance(key, str):
            return key
        name = self._grammar.sources[term.span.path][term.span.start : term.span.end]
        if not name.startswith(_STARTS_OF_TERMINALS) or not name.isprintable():
            name = json.dumps(key.text) if key.is_literal else key.text
        while name in self._grammar.terminals:
            name += "'"
        return name


def unspelt_terminals(grammar: Grammar, given: Collection[str], what: str) -> list[Diagnostic]:
    """A notice for each terminal that neither the file nor the `tokens` setting gives a pattern."""
    advice = "to check source files, give its pattern in the `tokens` setting"
    return [
        Diagnostic(each.span, "information", "no-pattern", f"{quoted(name)} {what}; {advice}")
        for name, each in grammar.terminals.items()
        if each.pattern is None and name not in given
    ]


def _as_leaf(body: Options) -> Term | None:
    """A choice between strings stays a rule, so that messages and completion can list them."""
    whole = bare(body)
    if isinstance(whole, Special) or (isinstance(whole, Quoted) and len(whole.value) == 1):
        return whole
    parts = [bare(part) for part in body.parts]
    members = union(map(_one_character, parts))
    return Characters(members, body.span) if members and any(isinstance(part, Characters) for part in parts) else None


def _one_character(term: Term) -> CharacterSet | None:
    if isinstance(term, Quoted) and len(term.value) == 1:
        return CharacterSet.spelt(term.value + term.value.swapcase() if _has_cases(term) else term.value)
    return term.members if isinstance(term, Characters) else None


def _has_cases(string: Quoted) -> bool:
    return string.folds_case and any(each.isascii() and each.isalpha() for each in string.value)


def _pattern(leaf: Term) -> Pattern | None:
    match leaf:
        case Quoted():
            return Pattern(leaf.value, True, _ASCII_IN_ANY_CASE if _has_cases(leaf) else "")
        case Characters(members=CharacterSet(ranges=[(low, high)])) if low == high:
            return Pattern(chr(low), True)
        case Characters():
            return Pattern(leaf.members.regex, False)
        case Special() if leaf.regex is not None:
            return Pattern(leaf.regex, False)
    return None
