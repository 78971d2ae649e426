"""A flex file's rules to the lexer's model, and to the spellings of the grammar's tokens."""

import os
import re
from dataclasses import replace

from grammar_engine.grammar.diagnostics import Span, error, errors_among, warning
from grammar_engine.grammar.flat import END_NAME, ERROR_NAME
from grammar_engine.grammar.lexer_model import OWN_CHARACTER, REJECT, SKIP, UNKNOWN, Lexer, LexerRule, Switch
from grammar_engine.grammar.model import Grammar, Terminal
from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.string_matcher import StringMatcher
from grammar_engine.readers.flex.actions import Survey, Surveyor
from grammar_engine.readers.flex.keywords import NAME_LIKE, keywords_of, listed_spellings
from grammar_engine.readers.flex.layout import BAD_LEXER, END_OF_FILE, Sections, WrittenRule
from grammar_engine.readers.flex.patterns import translate
from grammar_engine.readers.flex.unreturned import warn_of_unreturned
from grammar_engine.readers.reading import Reading

CODE = "lexer-action"

# What a function that we cannot see is taken to read, by the text before it.
_READ_BY_HAND = {
    "/*": (r"/\*(?:[^*]|\*+[^*/])*\*+/", "`*/`"),
    "(*": (r"\(\*(?:[^*]|\*+[^*)])*\*+\)", "`*)`"),
    "{": (r"\{[^}]*\}", "`}`"),
    '"': (r'"(?:[^"\\]|\\[\s\S])*"', "the closing quote"),
    "'": (r"'(?:[^'\\]|\\[\s\S])*'", "the closing quote"),
    **{start: (rf"{re.escape(start)}[^\n]*", "the end of the line") for start in ("//", "#", "--", ";")},
}
_READING_NAME = re.compile(r"(?i)comment|skip|eat|read|scan|str")


def build_lexer(reading: Reading, grammar: Grammar, sections: Sections, configured: list[str]) -> Lexer:
    action = ""
    for written in reversed(sections.rules):
        action = written.action = action if written.action == "|" else written.action
    return _Builder(reading, grammar, sections, configured).run()


class _Builder:
    def __init__(self, reading: Reading, grammar: Grammar, sections: Sections, configured: list[str]) -> None:
        self.reading = reading
        self.grammar = grammar
        self.sections = sections
        self.configured = [grammar.terminals[name] for name in configured]
        self.surveyor = Surveyor(reading, grammar, sections)
        self.lexer = Lexer()
        self.inclusive = frozenset(sections.conditions.values()) - sections.exclusive
        self.doubts: dict[Span, str] = {}
        self.moving: set[Span] = set()
        """The rules whose tokens may end elsewhere than their matches."""
        self.last_tokens: set[str] = set()
        self.switching: dict[Span, tuple[Switch, ...]] = {}
        """For each rule, what any way through its action does."""
        self.ended: set[int] = set()
        """The conditions that have a rule for the end of the text."""

    def run(self) -> Lexer:
        for written in self.sections.rules:
            if self.sections.text[written.pattern.start : written.pattern.end] == END_OF_FILE:
                self.add_end(written)
            else:
                self.add(written)
        self.doubt_conditions()
        self.settle_unknown_results()
        # An error may have cost a rule, and then others only seem to lack it.
        is_whole = not any(found.span.path == self.sections.path for found in errors_among(self.reading.diagnostics))
        for span, doubt in self.doubts.items() if is_whole else ():
            advice = "`tokens` and `ignore` in parsewright.toml can give patterns instead"
            self.reading.report(warning(span, CODE, f"cannot follow this action: {doubt}; {advice}"))
        rules = self.lexer.rules = [self.with_guess(rule) for rule in self.lexer.rules]
        if any(rule.entry is not None for rule in rules):
            self.lexer.actions = self.surveyor.actions
        # A pattern from the settings wins a tie, unless its rival is a keyword.
        first_regex = next((index for index, rule in enumerate(rules) if not rule.pattern.is_literal), len(rules))
        rules[first_regex:first_regex] = [self.rule_for(terminal) for terminal in self.configured]
        if "nodefault" not in self.sections.options:
            # Flex copies what no rule matches to its output. For anything but white space, that is a mistake.
            everywhere, nowhere = frozenset(self.sections.conditions.values()), Span(self.sections.path, 0, 0)
            rules.append(LexerRule(Pattern(r"\s", False), nowhere, (SKIP,), everywhere))
            rules.append(LexerRule(Pattern(r"\S", False), nowhere, (SKIP,), frozenset(self.sections.exclusive)))
        self.spell_terminals()
        warn_of_unreturned(self.reading, self.grammar, self.sections, self.orphans() if is_whole else [])
        return self.lexer

    def with_guess(self, rule: LexerRule) -> LexerRule:
        if rule.span not in self.doubts:
            return rule
        written = quoted(self.sections.text[rule.span.start : rule.span.end])
        return replace(rule, guess=f"{written} in {os.path.basename(rule.span.path)}")

    def add_end(self, written: WrittenRule) -> None:
        """With no conditions of its own, it has those that have no such rule yet."""
        conditions = written.conditions or set(self.sections.conditions.values()) - self.ended
        if not conditions or conditions & self.ended:
            self.reading.report(warning(written.pattern, BAD_LEXER, "an earlier `<<EOF>>` rule applies here already"))
        results = self.surveyor.survey(written.action, "").results
        tokens = [result for result in results if result in self.grammar.terminals]
        self.last_tokens.update(tokens)
        if tokens and (0 in conditions or self.lexer.last_token is None):
            self.lexer.last_token = tokens[0]
        if results == (REJECT,):
            self.lexer.unfinished_in |= conditions - {0}
        self.ended |= conditions

    def add(self, written: WrittenRule) -> None:
        span = written.pattern
        try:
            translation = translate(self.sections.text[span.start : span.end], self.sections)
        except PatternError as problem:
            self.reading.report(error(span, "bad-pattern", f"bad pattern: {problem}"))
            return
        for message in translation.warnings[:1]:
            self.reading.report(warning(span, BAD_LEXER, message))
        pattern = translation.pattern
        is_known = pattern.is_literal and not (pattern.flags and pattern.text.lower() != pattern.text.upper())
        survey = self.surveyor.survey(written.action, pattern.text if is_known else None)
        if survey.doubt:
            self.doubts[span] = survey.doubt
        self.switching[span] = survey.possible_switches
        if survey.may_move:
            self.moving.add(span)
        rule = LexerRule(
            self.with_what_is_read_by_hand(pattern, span, survey),
            span,
            survey.results,
            written.conditions or self.inclusive,
            survey.switches,
            translation.needs_line_start,
            translation.keeps,
            entry=survey.entry,
        )
        self.lexer.rules.append(rule)

    def with_what_is_read_by_hand(self, pattern: Pattern, span: Span, survey: Survey) -> Pattern:
        start = pattern.text if pattern.is_literal else ""
        is_skipped = survey.results == (SKIP,)
        readers = [name for name in survey.unseen if _READING_NAME.search(name) or (is_skipped and len(start) == 2)]
        if start in _READ_BY_HAND and readers and not survey.possible_switches and survey.entry is None:
            is_quote = start in "\"'"
            if is_skipped != is_quote and survey.results not in ((OWN_CHARACTER,), (f"'{start}'",)):
                regex, end = _READ_BY_HAND[start]
                self.doubts[span] = (
                    f"{quoted(readers[0])} is defined in no file that we can find, so we take it to read to {end}"
                )
                return Pattern(regex, False)
        return pattern

    def doubt_conditions(self) -> None:
        """Code outside the actions must be what enters or leaves a start condition, if no action does."""
        rules = self.lexer.rules
        entered = {0} | {condition for switches in self.switching.values() for _, condition in switches}
        for name, number in self.sections.conditions.items():
            own = [rule for rule in rules if rule.conditions == {number}]
            is_left = any(self.switching[rule.span] for rule in rules if number in rule.conditions)
            if own and (number not in entered or (number in self.sections.exclusive and not is_left)):
                verb = "leaves" if number in entered else "enters"
                self.doubts.setdefault(own[0].span, f"no action that we can follow {verb} the condition {quoted(name)}")
        if rules and self.surveyor.prologue_acts:
            self.doubts.setdefault(rules[0].span, "the code before this first rule returns or changes the condition")

    def orphans(self) -> list[Terminal]:
        """The tokens that the grammar uses, and that no rule is seen to return."""
        returned = {result for rule in self.lexer.rules for result in rule.results}
        returned |= {*self.last_tokens, END_NAME, ERROR_NAME, *(each.name for each in self.configured)}
        unreturned = {use.name for rule in self.grammar.rules.values() for use in rule.references()} - returned
        own = [StringMatcher(rule.pattern.regex) for rule in self.lexer.rules if OWN_CHARACTER in rule.results]
        is_any_character = any(
            OWN_CHARACTER in rule.results and rule.pattern.widths()[1] > 1 for rule in self.lexer.rules
        )
        return [
            terminal
            for name, terminal in self.grammar.terminals.items()
            if name in unreturned
            and not (
                name.startswith("'")
                and terminal.pattern
                and (is_any_character or any(each.end_of_match(terminal.pattern.text) for each in own))
            )
        ]

    def settle_unknown_results(self) -> None:
        """Such a token must come from an action that we cannot follow."""
        orphans = self.orphans()
        names = sorted((terminal.name for terminal in orphans), key=lambda name: not NAME_LIKE.fullmatch(name))
        is_needed = any(UNKNOWN in rule.results for rule in self.lexer.rules)
        spellings = listed_spellings(self.reading, self.grammar, self.sections) if is_needed else {}
        settled = []
        for rule in self.lexer.rules:
            if UNKNOWN in rule.results:
                keywords = keywords_of(rule, orphans, spellings)
                known = tuple(result for result in rule.results if result != UNKNOWN)
                spelt = {result for keyword in keywords for result in keyword.results} if known else set()
                if not orphans and (known or self.configured):
                    self.doubts.pop(rule.span, None)
                settled += keywords
                rule = replace(rule, results=(*known, *(name for name in names if name not in spelt)) or (REJECT,))
            settled.append(rule)
        self.lexer.rules = settled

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
                is_whole = (
                    not rule.conditions.isdisjoint(self.inclusive)
                    and rule.keeps is None
                    and rule.span not in self.moving
                )
                patterns.setdefault(result, set()).add(rule.pattern if is_whole else Pattern(rule.pattern.regex, False))
        for name, terminal in self.grammar.terminals.items():
            if terminal.identifier and name in patterns and terminal.pattern not in patterns[name]:
                spelling = min(patterns[name], key=lambda each: (each.is_literal, len(each.text), each.text))
                self.grammar.terminals[name] = replace(terminal, pattern=spelling, anonymous=False)
