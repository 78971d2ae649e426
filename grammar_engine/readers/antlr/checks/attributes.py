"""Mistakes in the `$name` and `$name.attribute` of actions."""

import re
from collections.abc import Iterator, Mapping, Sequence

from grammar_engine.grammar.diagnostics import Diagnostic, Span, error
from grammar_engine.grammar.wording import listed, quoted
from grammar_engine.readers.antlr.family import Family
from grammar_engine.readers.antlr.statements import EOF, RESULT, Branch, RuleText
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import names_in
from grammar_engine.readers.token_stream import Token

_USE = re.compile(r"\\.|\$(?P<name>[A-Za-z_]\w*+)(?:(?P<sign>\.|::)(?P<member>[A-Za-z_]\w*+)(?!\())?", re.ASCII)
_OF_TOKENS = ("text", "type", "line", "index", "pos", "channel", "int")
_OF_RULES = ("text", "start", "stop", "ctx", "parser")
_ESCAPE = "for a plain dollar sign, write `\\$`"


def attribute_mistakes(reading: Reading, family: Family) -> Iterator[Diagnostic]:
    for span, _ in _uses([action.code for file in family.files for action in file.actions]):
        yield error(span, "attribute", f"only code in a parser rule has attributes; {_ESCAPE}")
    for rule in (rule for rule in family.rules.values() if rule.branches and rule.has_code_or_arguments):
        # ANTLR merges the alternatives of a left-recursive rule, so their code sees each other's names.
        groups = [rule.branches] if rule.is_left_recursive else [[branch] for branch in rule.branches]
        places = [(_Scope(rule, rule.branches, False), rule.code)]
        places += [(_Scope(rule, group, True), [code for each in group for code in each.code]) for group in groups]
        for scope, codes in places:
            for span, use in _uses(codes):
                if problem := scope.problem(use, family.rules, reading):
                    yield error(span, "attribute", problem)


def _uses(codes: Sequence[Token]) -> Iterator[tuple[Span, re.Match[str]]]:
    for code in codes:
        for use in _USE.finditer(code.text):
            if use["name"]:
                yield Span(code.span.path, code.span.start + use.start(), code.span.start + use.end()), use


class _Scope:
    """The names that one piece of code can use. That in `@init` or `@after` sees labels, but not elements."""

    def __init__(self, rule: RuleText, branches: Sequence[Branch], sees_elements: bool) -> None:
        self.rule = rule
        self.values = {*_OF_RULES, "_p", *(name.text for _, name in rule.variables)}
        self.elements: dict[str, str | None] = {}
        """The rule that each stands for; None for a token."""
        self.lists: set[str] = set()
        for branch in branches:
            for use in names_in(branch.body) if sees_elements else ():
                self.elements[use.name] = None if is_token_name(use.name) else use.name
            self.elements.update((label.name.text, label.rule) for label in branch.labels)
            self.lists.update(label.name.text for label in branch.labels if label.is_list)

    def problem(self, use: re.Match[str], rules: Mapping[str, RuleText], reading: Reading) -> str | None:
        name, member = use["name"], use["member"]
        if self.rule.is_lexical:
            commands = {"channel": "write `-> channel(HIDDEN)`", "type": "write `-> type(NAME)`"}
            return f"code in a lexer rule has no attributes; {commands.get(name, 'call the lexer, as in `getText()`')}"
        if use["sign"] == "::":
            if name not in rules:
                return f"{quoted(name)} is no rule{reading.did_you_mean(name, rules)}"
            return _lacks(name, member, [*_OF_RULES, *(each.text for _, each in rules[name].variables)])
        if name in self.values:
            return None
        if name in self.lists:
            return f"{quoted(name)} is a list, which has no attributes" if member else None
        if name not in self.elements:
            known = sorted({*self.values, *self.elements} - {EOF})
            advice = reading.did_you_mean(name, known) or f"; {_ESCAPE}"
            return f"no label, element or variable here is called {quoted(name)}{advice}"
        if (called := self.elements[name]) is None:
            return _lacks(name, member, _OF_TOKENS) if member else None
        if not member:
            return f"a rule needs an attribute, as in {quoted(f'${name}.text')} or {quoted(f'${name}.ctx')}"
        if called not in rules or not rules[called].branches:
            return None
        results = (each.text for what, each in rules[called].variables if what == RESULT)
        return _lacks(name, member, [*results, *_OF_RULES])


def _lacks(name: str, member: str, known: Sequence[str]) -> str | None:
    if member in known:
        return None
    return f"{quoted(name)} has no attribute {quoted(member)}; it has {listed([quoted(each) for each in known], 'and')}"
