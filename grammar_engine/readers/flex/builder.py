"""A flex file's rules to the lexer's model, and to the spellings of the grammar's tokens."""

import re
from dataclasses import replace

from grammar_engine.grammar.diagnostics import Diagnostic, Span, error, warning
from grammar_engine.grammar.flat import END_NAME, ERROR_NAME
from grammar_engine.grammar.lexer_model import OWN_CHARACTER, REJECT, SKIP, Lexer, LexerRule
from grammar_engine.grammar.model import Grammar, Terminal
from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.string_matcher import StringMatcher
from grammar_engine.readers.flex.actions import UNKNOWN, Actions, Way
from grammar_engine.readers.flex.macros import Macros
from grammar_engine.readers.flex.patterns import translate
from grammar_engine.readers.flex.sections import END_OF_FILE, Sections, WrittenRule
from grammar_engine.readers.reading import Reading

CODE = "lexer-action"

# What a rule that reads on by hand is taken to read, by how it starts.
_READ_BY_HAND = {
    "/*": (r"/\*(?:[^*]|\*+[^*/])*\*+/", "`*/`"),
    "(*": (r"\(\*(?:[^*]|\*+[^*)])*\*+\)", "`*)`"),
    "{": (r"\{[^}]*\}", "`}`"),
    '"': (r'"(?:[^"\\]|\\[\s\S])*"', "the closing quote"),
    "'": (r"'(?:[^'\\]|\\[\s\S])*'", "the closing quote"),
    **{start: (rf"{re.escape(start)}[^\n]*", "the end of the line") for start in ("//", "#", "--", ";")},
}
_NAME_LIKE = re.compile(r"(?i)(?:.*_)?(?:id|ident|identifier|name|symbol|word|var|variable)\"?")


def build_lexer(reading: Reading, grammar: Grammar, sections: Sections, configured: list[str]) -> Lexer:
    return _Builder(reading, grammar, sections, configured).run()


class _Builder:
    def __init__(self, reading: Reading, grammar: Grammar, sections: Sections, configured: list[str]) -> None:
        self.reading = reading
        self.grammar = grammar
        self.sections = sections
        self.configured = [grammar.terminals[name] for name in configured]
        self.lexer = Lexer()
        self.inclusive = frozenset(sections.conditions.values()) - sections.exclusive
        self.doubts: dict[Span, str] = {}
        names = {}
        for name, terminal in grammar.terminals.items():
            if terminal.identifier and name != END_NAME:
                names[terminal.identifier] = names[grammar.token_prefix + terminal.identifier] = name
            elif terminal.pattern and name.startswith("'"):
                names[f"'{terminal.pattern.text}"] = name
        self.actions = Actions(names, sections.conditions)
        self.macros = Macros(sections.code, {*names, *sections.conditions, "BEGIN", "yyterminate", "yyless", "yyerror"})

    def run(self) -> Lexer:
        action = ""
        for written in reversed(self.sections.rules):
            action = action if written.action.startswith("|") else written.action
            written.action = action
        for written in self.sections.rules:
            self.add(written)
        self.doubt_conditions()
        self.settle_unknown_results()
        # A pattern from the settings wins a tie, unless its rival is a keyword.
        rules = self.lexer.rules
        first_regex = next((index for index, rule in enumerate(rules) if not rule.pattern.is_literal), len(rules))
        rules[first_regex:first_regex] = [self.rule_for(terminal) for terminal in self.configured]
        if "nodefault" not in self.sections.options:
            # Flex copies what no rule matches to its output. For anything but white space, that is a mistake.
            everywhere = frozenset(self.sections.conditions.values())
            rules.append(LexerRule(Pattern(r"\s", False), Span(self.sections.path, 0, 0), (SKIP,), everywhere))
            rules.append(
                LexerRule(
                    Pattern(r"\S", False), Span(self.sections.path, 0, 0), (SKIP,), frozenset(self.sections.exclusive)
                )
            )
        self.spell_terminals()
        return self.lexer

    def add(self, written: WrittenRule) -> None:
        text = self.sections.text[written.pattern.start : written.pattern.end]
        ways = self.ways(written.action)
        if text == END_OF_FILE:
            tokens = [way.result for way in ways if way.result in self.grammar.terminals]
            self.lexer.last_token = self.lexer.last_token or next(iter(tokens), None)
            if all(way.complains for way in ways):
                self.lexer.unfinished_in |= written.conditions or self.sections.exclusive
            return
        try:
            translation = translate(text, self.sections)
        except PatternError as problem:
            self.reading.report(error(written.pattern, "bad-pattern", f"bad pattern: {problem}"))
            return
        usual = ways[0]
        results = tuple(dict.fromkeys(way.result for way in ways))
        if usual.complains and not usual.switches:
            results = (REJECT,)
        pattern = self.with_what_is_read_by_hand(translation.pattern, written.pattern, usual)
        keeps = usual.keeps if translation.keeps is None else translation.keeps
        conditions = written.conditions or self.inclusive
        rule = LexerRule(
            pattern, written.pattern, results, conditions, usual.switches, translation.needs_line_start, keeps
        )
        self.lexer.rules.append(rule)
        if doubt := next(filter(None, (way.doubt for way in ways)), None):
            self.doubts[written.pattern] = doubt
        elif SKIP in results and len(results) > 1:
            self.doubts[written.pattern] = (
                "whether it gives a token depends on its code, so we give one wherever it fits"
            )
        elif len({(way.switches, way.keeps) for way in ways}) > 1:
            self.doubts[written.pattern] = "where it leaves the lexer depends on its code, so we take its last way"

    def ways(self, action: str) -> list[Way]:
        """Those without a complaint, if there are any. Unknown macros count as undefined, unless that leaves none."""
        for others_are_defined in (False, True):
            ways = self.actions.ways_through(self.macros.tokens(action, others_are_defined)) or [Way()]
            if sound := [way for way in ways if not way.complains and way.result != REJECT]:
                return sound
        return ways

    def with_what_is_read_by_hand(self, pattern: Pattern, span: Span, way: Way) -> Pattern:
        start = pattern.text if pattern.is_literal else ""
        skips_comment = start in ("/*", "(*", "//") and way.calls and way.result == SKIP and not way.switches
        if start in _READ_BY_HAND and (way.reads_on or skips_comment):
            regex, end = _READ_BY_HAND[start]
            message = f"this action reads on by itself; we take it to read to {end}"
            self.reading.report(Diagnostic(span, "information", CODE, message))
            return Pattern(regex, False)
        if way.reads_on:
            self.doubts[span] = "it reads on by itself"
        return pattern

    def doubt_conditions(self) -> None:
        """Code outside the actions must be what enters or leaves a start condition, if no action does."""
        rules = self.lexer.rules
        entered = {0} | {condition for rule in rules for _, condition in rule.switches}
        for name, number in self.sections.conditions.items():
            own = [rule for rule in rules if rule.conditions == {number}]
            is_left = any(rule.switches for rule in rules if number in rule.conditions)
            if own and (number not in entered or (number in self.sections.exclusive and not is_left)):
                verb = "leaves" if number in entered else "enters"
                self.doubts.setdefault(own[0].span, f"no action that we can follow {verb} the condition {quoted(name)}")

    def settle_unknown_results(self) -> None:
        """A token that no rule is seen to return must come from an action that we cannot follow."""
        rules = self.lexer.rules
        returned = (
            {result for rule in rules for result in rule.results}
            | {self.lexer.last_token or SKIP}
            | {terminal.name for terminal in self.configured}
        )
        used = {use.name for rule in self.grammar.rules.values() for use in rule.references()} - {END_NAME, ERROR_NAME}
        unreturned = used - returned
        orphans = [
            terminal
            for name, terminal in self.grammar.terminals.items()
            if name in unreturned and not (OWN_CHARACTER in returned and name.startswith("'"))
        ]
        names = sorted((terminal.name for terminal in orphans), key=lambda name: not _NAME_LIKE.fullmatch(name))
        settled = []
        for rule in rules:
            if UNKNOWN in rule.results:
                settled += self.keywords_of(rule, orphans)
                known = tuple(result for result in rule.results if result != UNKNOWN)
                if not orphans and (known or self.configured):
                    del self.doubts[rule.span]
                rule = replace(rule, results=known or tuple(names) or (REJECT,))
            settled.append(rule)
        self.lexer.rules = settled
        for span, doubt in self.doubts.items():
            advice = "`tokens` and `ignore` in parsewright.toml can give patterns instead"
            self.reading.report(warning(span, CODE, f"cannot follow this action: {doubt}; {advice}"))

    def keywords_of(self, rule: LexerRule, orphans: list[Terminal]) -> list[LexerRule]:
        """Such an action often looks its text up among keywords, which tokens are named after."""
        whole = StringMatcher(rf"(?:{rule.pattern.regex})\Z")
        keywords = []
        for terminal in orphans:
            pattern = terminal.pattern or Pattern(terminal.name.lower(), True, "i")
            if not _NAME_LIKE.fullmatch(terminal.name) and whole.end_of_match(pattern.text):
                keywords.append(replace(rule, pattern=pattern, span=terminal.span, results=(terminal.name,)))
        return keywords

    def rule_for(self, terminal: Terminal) -> LexerRule:
        assert terminal.pattern
        return LexerRule(
            terminal.pattern, terminal.span, (SKIP if terminal.ignored else terminal.name,), self.inclusive
        )

    def spell_terminals(self) -> None:
        """An alias may only describe a token, as `"number"` does; the lexer knows how it is spelt."""
        patterns: dict[str, set[Pattern]] = {}
        for rule in self.lexer.rules:
            for result in rule.results:
                is_whole = not rule.conditions.isdisjoint(self.inclusive) and rule.keeps is None
                patterns.setdefault(result, set()).add(rule.pattern if is_whole else Pattern(rule.pattern.regex, False))
        for name, terminal in self.grammar.terminals.items():
            if terminal.identifier and name in patterns and terminal.pattern not in patterns[name]:
                spelling = min(patterns[name], key=lambda each: (each.is_literal, len(each.text), each.text))
                self.grammar.terminals[name] = replace(terminal, pattern=spelling, anonymous=False)
