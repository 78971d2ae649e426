"""ANTLR's lexer rules to terminals and a lexer."""

import re
from collections.abc import Collection

from grammar_engine.grammar.diagnostics import Diagnostic, error, warning
from grammar_engine.grammar.lexer_model import MORE, SKIP, Lexer, LexerRule, Switch
from grammar_engine.grammar.model import Grammar, Ref, Terminal
from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.family import Family
from grammar_engine.readers.antlr.lexer_lints import lexer_mistakes
from grammar_engine.readers.antlr.statements import DEFAULT_MODE, EOF, Branch, Command, RuleText
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.term_patterns import TermPatterns, checked
from grammar_engine.readers.terms import Options, Quoted, Term, bare, names_in
from grammar_engine.readers.token_stream import Token

COMMANDS = ("skip", "more", "popMode", "type", "channel", "mode", "pushMode")
_TAKES_NOTHING = COMMANDS[:3]
_PARSERS_CHANNEL = ("DEFAULT_TOKEN_CHANNEL", "0")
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
        self._patterns = TermPatterns({name: rule.body for name, rule in self._rules.items() if rule.branches})
        modes = dict.fromkeys([DEFAULT_MODE, *(mode.text for file in family.files for mode in file.modes)])
        self._modes = {name: number for number, name in enumerate(modes)}
        self._channels = ["HIDDEN", *_PARSERS_CHANNEL, *(each.text for file in family.files for each in file.channels)]
        self._implicit_count = 0
        self._last_resorts: list[LexerRule] = []
        """Rules that change the mode on no text at all, where no other matches."""
        self.lexer = Lexer(joins_pieces=False)
        self.by_literal: dict[str, str] = {}
        """The token that a literal in a parser rule stands for."""
        self.made: set[str] = set()
        """The tokens that some rule of the lexer gives."""

    def run(self) -> None:
        terminals, family = self._grammar.terminals, self._family
        declared = {each.text: each.span for file in reversed(family.files) for each in file.declared}
        for name, span in (family.listed_tokens | declared).items():
            terminals[name] = Terminal(name, span, None)
        for rule in self._rules.values():
            self._add_rule(rule)
        self.lexer.rules += self._last_resorts
        mistakes = list(lexer_mistakes(self._rules, self._patterns)) if family.is_complete else []
        self._reading.diagnostics += mistakes
        for name, depth in () if mistakes else self._patterns.depths.items():
            message = f"{quoted(name)} is recursive: in source files, Parsewright follows it {depth} levels deep"
            self._reading.report(Diagnostic(self._rules[name].name.span, "hint", "recursive-token", message))

    def add_literal(self, literal: Quoted) -> str:
        """One that no lexer rule spells. Those come before all rules."""
        name = self.by_literal[literal.value] = self._reading.as_saved(literal.span)
        pattern = Pattern(literal.value, True, self._flags(None))
        self._grammar.terminals[name] = Terminal(name, literal.span, pattern, anonymous=True)
        self.lexer.rules.insert(self._implicit_count, LexerRule(pattern, literal.span, (name,), frozenset({0})))
        self._implicit_count += 1
        self.made.add(name)
        return name

    def _flags(self, rule: RuleText | None) -> str:
        options = self._family.lexer_file.options | self._family.root.options | (rule.options if rule else {})
        return "i" if "caseInsensitive" in options and options["caseInsensitive"].text == "true" else ""

    def _add_rule(self, rule: RuleText) -> None:
        name, span, pattern = rule.name.text, rule.name.span, None
        uses = [Ref(use.name, use.span) for use in names_in(rule.body)]
        self._grammar.other_references += [use for use in uses if self._family.is_complete and use.name != name]
        first_new = len(self.lexer.rules)
        try:
            pattern = self._patterns.pattern(rule.body, self._flags(rule)) if rule.branches else None
            if not rule.is_fragment:
                self._add_branches(rule)
        except PatternError as problem:
            self._reading.report(error(span, "bad-pattern", f"{quoted(name)} cannot be scanned: {problem}"))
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
        literal = bare(rule.body)
        if isinstance(literal, Quoted) and not rule.is_fragment:
            known = self.by_literal.get(literal.value)
            if known is None or (name in results and known not in self.made):
                self.by_literal[literal.value] = name

    def _add_branches(self, rule: RuleText) -> None:
        """Alternatives that do the same are one rule of the lexer."""
        groups: dict[tuple[str, tuple[Switch, ...], bool], list[Branch]] = {}
        for branch in rule.branches:
            groups.setdefault((*self._effect(rule, branch), branch.has_predicate), []).append(branch)
        for (result, switches, has_predicate), branches in groups.items():
            span, modes = rule.name.span, frozenset({self._modes[rule.mode]})
            patterns = self._alternatives(Options(tuple(branch.body for branch in branches), span), self._flags(rule))
            is_guarded = has_predicate or self._uses_predicate(rule)
            self.lexer.rules += [
                LexerRule(pattern, span, (result,), modes, switches, has_predicate=is_guarded) for pattern in patterns
            ]
            if not any(pattern.widths()[0] == 0 and r"\Z" not in pattern.text for pattern in patterns):
                continue
            if switches:
                self._last_resorts.append(LexerRule(Pattern(r"[\s\S]", False), span, (SKIP,), modes, switches, keeps=0))
            else:
                message = f"{quoted(rule.name.text)} can match the empty string, on which ANTLR's lexer never moves on"
                self._reading.report(warning(span, "empty-pattern", message))

    def _uses_predicate(self, rule: RuleText) -> bool:
        used = (self._rules.get(use.name) for use in names_in(rule.body))
        return any(branch.has_predicate for other in used if other for branch in other.branches)

    def _alternatives(self, body: Term, flags: str) -> list[Pattern]:
        if isinstance(text := bare(body), Quoted):
            return [Pattern(text.value, True, flags)]
        # An atomic group keeps the first match, which is what stops a lazy loop.
        return [
            checked(Pattern(f"(?>{variant.regex})" if variant.is_ordered else variant.regex, False, flags))
            for variant in self._patterns.variants(body)
        ]

    def _effect(self, rule: RuleText, branch: Branch) -> tuple[str, tuple[Switch, ...]]:
        result, is_hidden, switches = rule.name.text, False, list[Switch]()
        if len(rule.branches) == 1 and any(_ONLY_SKIPS.fullmatch(each.text) for each in rule.tokens):
            result = SKIP
        for name, argument in filter(self._is_sound, branch.commands):
            if argument is None and name.text == "popMode":
                switches.append(("pop", 0))
            elif argument is None:
                result = SKIP if name.text == "skip" else MORE
            elif name.text == "type":
                result = argument.text
                if argument.kind == "name" and result != EOF and self._family.is_complete:
                    self._grammar.other_references.append(Ref(result, argument.span))
            elif name.text == "channel":
                is_hidden = argument.text not in _PARSERS_CHANNEL
                self._check_name(argument, self._channels, "channel")
            elif self._check_name(argument, self._modes, "mode"):
                number = self._modes.get(argument.text, int(argument.text[:9]) if argument.kind == "number" else 0)
                switches.append(("begin" if name.text == "mode" else "push", number))
        return SKIP if is_hidden and result != MORE else result, tuple(switches)

    def _is_sound(self, command: Command) -> bool:
        name = command.name.text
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
        # Older grammars make a channel a constant in their code.
        is_in_code = what == "channel" and any(
            token.kind == "code" and name.text in token.text for file in self._family.files for token in file.tokens
        )
        if self._family.is_complete and not is_in_code:
            message = f"the {what} {quoted(name.text)} is not defined{self._reading.did_you_mean(name.text, known)}"
            self._reading.report(error(name.span, "undefined", message))
        return False
