"""ANTLR's lexer rules to terminals and a lexer."""

import re
from collections.abc import Collection
from itertools import groupby, pairwise

from grammar_engine.grammar.diagnostics import Diagnostic, error
from grammar_engine.grammar.lexer_model import HIDDEN_MORE, MORE, SKIP, STOP, Lexer, LexerRule, Switch
from grammar_engine.grammar.model import Grammar, Ref, Terminal
from grammar_engine.grammar.patterns import Pattern, Shape, Spelling
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.checks.lexer_rules import lexer_mistakes
from grammar_engine.readers.antlr.checks.sets import set_mistakes
from grammar_engine.readers.antlr.family import Family
from grammar_engine.readers.antlr.shapes import Shapes
from grammar_engine.readers.antlr.statements import DEFAULT_MODE, EOF, Branch, Command, RuleText
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import Loop, Options, Quoted, Series, Term, Without, bare, names_in
from grammar_engine.readers.token_stream import Token

COMMANDS = ("skip", "more", "popMode", "type", "channel", "mode", "pushMode")
_TAKES_NOTHING = COMMANDS[:3]
_PARSERS_CHANNEL = ("DEFAULT_TOKEN_CHANNEL", "0")
_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}
_ONLY_SKIPS = re.compile(r"\{\s*(?:(?:self|this)\.)?(?:[sS]kip\(\)|setChannel\(HIDDEN\)|_channel\s*=\s*HIDDEN)[\s;]*\}")
_STEERS_THE_LEXER = re.compile(
    r"(?i)\b(?:skip|more|emit|(?:push|pop|set)?_?mode|set_?(?:type|channel))\s*\(|\b_(?:type|channel)\s*="
)


class LexerBuilder:
    def __init__(self, reading: Reading, grammar: Grammar, family: Family) -> None:
        self._reading = reading
        self._grammar = grammar
        self._family = family
        self._rules = {name: rule for name, rule in family.rules.items() if rule.is_lexical}
        folding = {name for name, rule in self._rules.items() if self._folds_case(rule)}
        self._shapes = Shapes({name: rule.body for name, rule in self._rules.items() if rule.branches}, folding)
        modes = dict.fromkeys([DEFAULT_MODE, *(mode.text for file in family.files for mode in file.modes)])
        self._modes = {name: number for number, name in enumerate(modes)}
        self._channels = ["HIDDEN", *_PARSERS_CHANNEL, *(each.text for file in family.files for each in file.channels)]
        self._types = set(family.token_types)
        self._declared = {each.text: each.span for file in reversed(family.files) for each in file.declared}
        self._implicit_count = 0
        self.lexer = Lexer(is_antlr=True)
        self.by_literal: dict[str, str] = {}
        """The token that a literal in a parser rule stands for."""
        self.spellers: dict[str, list[Token]] = {}
        """The rules that are exactly each literal, as it is written."""
        self.made: set[str] = set()
        """The tokens that some rule of the lexer gives."""

    def run(self) -> None:
        terminals, family, declared = self._grammar.terminals, self._family, self._declared
        for name, span in (family.listed_tokens | declared).items():
            terminals[name] = Terminal(name, span, None)
        for rule in self._rules.values():
            self._add_rule(rule)
            self._reading.diagnostics += set_mistakes(self._reading, rule, self._folds_case(rule))
        self.lexer.parts = self._shapes.parts
        self._note_predicates()
        self.lexer.declared = [name for name in declared if name not in self._rules or self._rules[name].is_fragment]
        if family.is_complete:
            self._reading.diagnostics += lexer_mistakes(self._rules, self._shapes, declared)

    def _note_predicates(self) -> None:
        """Those of the parser too, so that there is one hint in all."""
        pairs = (pair for rule in self._family.rules.values() for pair in pairwise(rule.tokens))
        spans = [code.span.through(mark.span) for code, mark in pairs if (code.kind, mark.kind) == ("code", "?")]
        if spans:
            which = "this predicate counts" if len(spans) == 1 else f"all {len(spans):,} predicates count"
            message = (
                f"Parsewright runs no code, so {which} as true, and source files may parse otherwise than in ANTLR"
            )
            self._reading.report(Diagnostic(spans[0], "hint", "predicate", message))

    def add_literal(self, literal: Quoted) -> str:
        """One that no lexer rule spells. Those come before all rules."""
        name = self.by_literal[literal.value] = self._reading.as_saved(literal.span)
        pattern = self._pattern(literal, Spelling(literal.value, self._folds_case(None)))
        self._grammar.terminals[name] = Terminal(name, literal.span, pattern, anonymous=True)
        self.lexer.rules.insert(self._implicit_count, LexerRule(pattern, literal.span, (name,), frozenset({0})))
        self._implicit_count += 1
        self.made.add(name)
        return name

    def _folds_case(self, rule: RuleText | None) -> bool:
        options = self._family.lexer_file.options | (rule.options if rule else {})
        return "caseInsensitive" in options and options["caseInsensitive"].value.text == "true"

    def _pattern(self, body: Term, shape: Shape) -> Pattern:
        if isinstance(shape, Spelling):
            return Pattern(shape.text, True, "i" if shape.folds_case else "", shape)
        return Pattern(self._written(body, False), False, "", shape)

    def _written(self, term: Term, is_operand: bool) -> str:
        """Without code and comments."""
        match term := bare(term):
            case Series():
                text = " ".join(self._written(part, not isinstance(part, Loop)) for part in term.parts)
            case Options():
                text = " | ".join(self._written(part, False) for part in term.parts)
            case Loop():
                operator = _OPERATORS[term.minimum, term.maximum]
                text = self._written(term.item, True) + (f"{operator}?" if term.is_lazy else operator)
            case Without():
                return f"~{self._written(term.excluded, True)}"
            case _:
                return self._reading.as_saved(term.span)
        return f"({text})" if is_operand else text

    def _add_rule(self, rule: RuleText) -> None:
        name, span, pattern = rule.name.text, rule.name.span, None
        uses = [Ref(use.name, use.span) for use in names_in(rule.body)]
        self._grammar.other_references += [use for use in uses if self._family.is_complete and use.name != name]
        first_new = len(self.lexer.rules)
        if rule.branches:
            pattern = self._pattern(rule.body, self._shapes.of_rule(name))
            if not rule.is_fragment:
                self._add_branches(rule, pattern)
        results = {each.results[0] for each in self.lexer.rules[first_new:]}
        self.made |= results
        for token in rule.tokens:
            if token.kind == "code" and _STEERS_THE_LEXER.search(token.text) and not _ONLY_SKIPS.fullmatch(token.text):
                message = "Parsewright does not run this code, so it may cut source files into other tokens than ANTLR"
                self._reading.report(Diagnostic(token.span, "hint", "lexer-code", message))
        is_plain = not any(branch.commands for branch in rule.branches) and not rule.has_code
        if not is_plain and not rule.is_fragment:
            self._grammar.other_references.append(Ref(name, span))  # It has a use even if no rule names it.
        self._grammar.terminals[name] = Terminal(name, span, pattern, ignored=results == {SKIP})
        if literal := rule.literal:
            self.spellers.setdefault(self._reading.as_saved(literal.span), []).append(rule.name)
            self.by_literal.setdefault(literal.value, name)

    def _add_branches(self, rule: RuleText, whole: Pattern) -> None:
        """Neighbouring alternatives that do the same are one rule of the lexer."""
        span, modes, is_guarded = rule.name.span, frozenset({self._modes[rule.mode]}), self._uses_predicate(rule)
        for (result, switches, has_predicate), group in groupby(
            rule.branches, lambda branch: (*self._effect(rule, branch), branch.has_predicate or is_guarded)
        ):
            body, pattern = Options(tuple(branch.body for branch in group), span), whole
            if len(body.parts) < len(rule.branches):
                pattern = self._pattern(body, self._shapes.shape(body, self._folds_case(rule)))
            self.lexer.rules.append(LexerRule(pattern, span, (result,), modes, switches, has_predicate=has_predicate))

    def _uses_predicate(self, rule: RuleText) -> bool:
        used = (self._rules.get(use.name) for use in names_in(rule.body))
        return any(branch.has_predicate for other in used if other for branch in other.branches)

    def _effect(self, rule: RuleText, branch: Branch) -> tuple[str, tuple[Switch, ...]]:
        result, is_hidden, switches = rule.name.text, False, list[Switch]()
        if len(rule.branches) == 1 and any(_ONLY_SKIPS.fullmatch(each.text) for each in rule.tokens):
            result = SKIP
        for command in filter(self._is_sound, branch.commands):
            name, argument = command.action, command.argument
            if argument is None and name == "popMode":
                switches.append(("pop", 0))
            elif argument is None:
                result = SKIP if name == "skip" else MORE
            elif name == "type":
                result = self._type_named(argument)
            elif name == "channel":
                is_hidden = argument.text not in _PARSERS_CHANNEL
                self._check_name(argument, self._channels, "channel")
            elif self._check_name(argument, self._modes, "mode"):
                number = self._modes.get(argument.text, int(argument.text[:9]) if argument.kind == "number" else 0)
                switches.append(("begin" if name == "mode" else "push", number))
        if is_hidden and result != STOP:
            result = HIDDEN_MORE if result == MORE else SKIP
        return result, tuple(switches)

    def _type_named(self, argument: Token) -> str:
        name, types = argument.text, self._family.token_types
        if name == EOF:
            return STOP
        if argument.kind == "number":
            return types[int(name) - 1] if len(name) < 9 and 0 < int(name) <= len(types) else name
        if self._family.is_complete:
            self._grammar.other_references.append(Ref(name, argument.span))
        if name not in self._types and (name in self._rules or name in self._declared):
            message = (
                f"the lexer has no token {quoted(name)}; it needs a rule that gives its own type, or `tokens {{ }}`"
            )
            self._reading.report(error(argument.span, "command", f"{message} in a `lexer grammar`"))
        return name

    def _is_sound(self, command: Command) -> bool:
        name = command.action
        if name not in COMMANDS:
            message = f"there is no lexer command {quoted(name)}{self._reading.did_you_mean(name, COMMANDS)}"
        elif (command.argument is None) != (name in _TAKES_NOTHING):
            message = f"{quoted(name)} {'takes no argument' if command.argument else 'needs an argument in `( )`'}"
        else:
            return True
        self._reading.report(error(command.name.span, "command", message))
        return False

    def _check_name(self, name: Token, known: Collection[str], what: str) -> bool:
        if name.text in known or name.kind == "number":
            return True
        if self._family.is_complete:
            message = f"the {what} {quoted(name.text)} is not defined{self._reading.did_you_mean(name.text, known)}"
            self._reading.report(error(name.span, "undefined", message))
        return False
