"""Runs a separate lexer's rules: start conditions, trailing context, and actions that choose a token."""

from typing import Final, final

from mypy_extensions import i64

from grammar_engine.grammar.flat import END
from grammar_engine.grammar.lexer_model import (
    HIDDEN_MORE,
    MORE,
    OWN_CHARACTER,
    REJECT,
    SKIP,
    STOP,
    UNKNOWN,
    Lexer,
    LexerRule,
    Memory,
)
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.lexer.actions.follower import Follower
from grammar_engine.lexer.actions.ways import MAX_STACK, Way, switched
from grammar_engine.lexer.dfa import COMMENT, EVERY_TERMINAL, NO_RULE, Candidates, Dfa
from grammar_engine.lexer.scanner import ABANDONED, UNMATCHED, Scanner
from grammar_engine.lexer.string_matcher import StringMatcher

Conditions = tuple[int, ...]
"""The stack of start conditions; the last one is in force."""

INITIAL: Final[Conditions] = (0,)

_IGNORED: Final = -100
_CONTINUED: Final = -101
_CONTINUED_HIDDEN: Final = -102
_STOPPED: Final = -103
_SPECIAL_RESULTS: Final = {
    SKIP: _IGNORED,
    REJECT: UNMATCHED,
    MORE: _CONTINUED,
    HIDDEN_MORE: _CONTINUED_HIDDEN,
    STOP: _STOPPED,
}
_NO_OFFSET: Final = -1
_ENDED: Final = -1
"""At the bottom of the conditions, once the token for the end of the text has been given."""
# `yyless(0)` takes no text, so rules could hand it to each other without end.
_MAX_EMPTY_MATCHES: Final = 20
_NEWLINE: Final = 10


@final
class ConditionRules:
    def __init__(self, dfa: Dfa, lexer: Lexer) -> None:
        self._dfa = dfa
        self._lexer = lexer
        self._numbers = dfa.lexicon.numbers | _SPECIAL_RESULTS
        self._has_anchors = any([rule.needs_line_start for rule in lexer.rules])
        self._candidates: dict[tuple[int, bool, bool], Candidates] = {}
        self._no_rules = Candidates()
        self._heads: dict[str, StringMatcher] = {}
        self._follower = Follower(lexer.actions) if lexer.actions else None
        self.memory: Memory = ()
        """To be set before a scan, which changes it."""
        self.may_guess = any([rule.guess is not None for rule in lexer.rules])
        self.last_guess: str | None = None
        self._after: Conditions = INITIAL
        self.looks_at_parser = lexer.last_token is not None or any(
            [len(rule.results) > 1 or rule.has_predicate for rule in lexer.rules]
        )

    def begin_with(self, memory: Memory) -> None:
        """A caller that cleared `last_guess` itself would, compiled, take it for None after a scan too."""
        self.memory, self.last_guess = memory, None

    def skimmed_in(self, condition: int) -> Candidates:
        """The rules for the scanner's fast path. Where they depend on the text before, it gets none."""
        return self._no_rules if self._has_anchors else self._rules_in(condition, False, True)

    def after_rule(self, conditions: Conditions, rank: i64) -> Conditions:
        return switched(conditions, self._lexer.rules[rank].switches)

    def memory_after_token(self) -> Memory:
        return self._follower.between_tokens(self.memory) if self._follower and self.memory else self.memory

    def scan(self, scanner: Scanner, offset: i64, conditions: Conditions, acceptable: int) -> Conditions:
        """Goes on with a scan that has begun. Leaves the token in the scanner, and returns the conditions after it."""
        outer, entered_at, empty_matches = conditions, offset, 0
        kept_from: i64 = _NO_OFFSET
        is_antlr, is_hidden = self._lexer.is_antlr, False
        while True:
            is_inside = not is_antlr and conditions != outer
            if not is_inside:
                entered_at = offset
            rank = self._match(scanner, offset, conditions[-1], acceptable)
            # After a whole token that ends the text, ANTLR tries no more rules.
            is_over = 0 < offset == scanner.window.source.length and kept_from == _NO_OFFSET
            if rank == NO_RULE and is_antlr and not is_over:
                rank = self._match_nothing(scanner, offset, conditions)
                if rank >= 0 and scanner.window.source.length == 0:
                    conditions = (_ENDED, *conditions)
            if rank < 0 or empty_matches > _MAX_EMPTY_MATCHES:
                scanner.give_up(offset, min(rank, UNMATCHED))
                if kept_from != _NO_OFFSET and is_antlr and scanner.terminal == END:
                    _ignore_the_rest(scanner, kept_from)
                elif kept_from != _NO_OFFSET and scanner.terminal == END:
                    _ignore(scanner, kept_from, offset)
                elif kept_from != _NO_OFFSET:
                    scanner.terminal, scanner.start = min(scanner.terminal, UNMATCHED), kept_from
                    return outer
                if (
                    scanner.terminal == END
                    and is_inside
                    and conditions[-1] in self._lexer.unfinished_in
                    and entered_at < offset
                ):
                    scanner.terminal = UNMATCHED
                    _start_earlier(scanner, entered_at)
                    return outer
                return self._at_the_end(scanner, conditions, acceptable) if scanner.terminal == END else conditions
            rule = self._lexer.rules[rank]
            terminal = self._act(scanner, rule, kept_from, conditions, acceptable)
            conditions = self._after
            if scanner.end > offset:
                empty_matches = 0
            if scanner.end <= offset and not is_antlr:
                start = kept_from if kept_from != _NO_OFFSET else entered_at if conditions == outer else offset
                if terminal >= ABANDONED and (start < scanner.end or self._text_follows(scanner, conditions)):
                    scanner.terminal = terminal
                    _start_earlier(scanner, start)
                    return conditions
                empty_matches += 1
                kept_from = kept_from if terminal == _CONTINUED else _NO_OFFSET
            elif terminal == _STOPPED:
                _ignore_the_rest(scanner, offset if kept_from == _NO_OFFSET else kept_from)
                return conditions
            elif terminal in (_CONTINUED, _CONTINUED_HIDDEN):
                kept_from = offset if kept_from == _NO_OFFSET else kept_from
                is_hidden = is_hidden or terminal == _CONTINUED_HIDDEN
            elif kept_from != _NO_OFFSET and (terminal == _IGNORED or is_hidden):
                _ignore(scanner, kept_from, scanner.end)
                kept_from, is_hidden = _NO_OFFSET, False
            elif kept_from != _NO_OFFSET:
                scanner.terminal, scanner.start = terminal, kept_from
                return conditions
            elif terminal != _IGNORED:
                scanner.terminal = terminal
                if is_inside and conditions == outer:  # As for a string that rules have put together piece by piece.
                    _start_earlier(scanner, entered_at)
                return conditions
            elif is_inside and scanner.comments and scanner.comments[-1] == offset:
                scanner.comments[-1] = scanner.end
            elif self._dfa.roles[rank] == COMMENT:
                _ignore(scanner, offset, scanner.end)
            offset = scanner.end

    def _act(self, scanner: Scanner, rule: LexerRule, kept_from: i64, conditions: Conditions, acceptable: int) -> int:
        """The terminal of a match. Moves its end, and leaves the conditions in `_after`."""
        scanner.end = self._kept_end(scanner, rule)
        entry, follower = rule.entry, self._follower
        self.last_guess = rule.guess or self.last_guess
        if entry is None or follower is None:
            self._after = switched(conditions, rule.switches) if rule.switches else conditions
            return self._terminal(scanner, rule.results, acceptable)
        start = scanner.start if kept_from == _NO_OFFSET else kept_from
        chosen: Way | None = None
        terminal = UNMATCHED
        for way in follower.ways(scanner, start, entry, conditions, self.memory):
            option = self._terminal(scanner, rule.results if way.result == UNKNOWN else (way.result,), acceptable)
            fits = option <= _IGNORED or (option > END and acceptable >> option & 1 == 1)
            if fits or chosen is None:
                chosen, terminal = way, option
            if fits:
                break
        if chosen is None:
            self._after = conditions
            return ABANDONED
        scanner.end = start + (chosen.length or 0)
        self._after, self.memory = switched(conditions, chosen.switches), chosen.memory
        return terminal

    def _text_follows(self, scanner: Scanner, conditions: Conditions) -> bool:
        """After a token with no text: whether the rules then take some, whatever the parser accepts."""
        offset, memory, takes_text = scanner.end, self.memory, False
        for _ in range(_MAX_EMPTY_MATCHES):
            rank = self._match(scanner, offset, conditions[-1], EVERY_TERMINAL)
            if rank < 0 or self._lexer.rules[rank].guess:
                takes_text = rank < 0
                break
            self._act(scanner, self._lexer.rules[rank], _NO_OFFSET, conditions, EVERY_TERMINAL)
            conditions, takes_text = self._after, scanner.end > offset
            if takes_text:
                break
        scanner.start, scanner.end, self.memory = offset, offset, memory
        return takes_text

    def _match(self, scanner: Scanner, offset: i64, condition: int, acceptable: int) -> i64:
        """A predicate is taken to hold unless the parser cannot accept its token."""
        rank = scanner.match(offset, self._rules_at(scanner, offset, condition, True))
        if rank < 0 or not self._lexer.rules[rank].has_predicate:
            return rank
        terminal = self._terminal(scanner, self._lexer.rules[rank].results, acceptable)
        if terminal < END or acceptable >> terminal & 1:
            return rank
        other = scanner.match(offset, self._rules_at(scanner, offset, condition, False))
        return other if other >= 0 else scanner.match(offset, self._rules_at(scanner, offset, condition, True))

    def _match_nothing(self, scanner: Scanner, offset: i64, conditions: Conditions) -> i64:
        """The rule that takes no text here. There is none if such rules would follow each other without end."""
        if conditions[0] == _ENDED:
            return NO_RULE
        candidates = self._rules_in(conditions[-1], False, True)
        if scanner.match_nothing(offset, candidates) == NO_RULE:
            return NO_RULE
        moves_on = self._moves_on(scanner, offset, conditions)
        scanner.match(offset, candidates)
        return scanner.match_nothing(offset, candidates) if moves_on else NO_RULE

    def _moves_on(self, scanner: Scanner, offset: i64, conditions: Conditions) -> bool:
        for _ in range(MAX_STACK + _MAX_EMPTY_MATCHES):
            candidates = self._rules_in(conditions[-1], False, True)
            if scanner.match(offset, candidates) != NO_RULE:
                return True
            rank = scanner.match_nothing(offset, candidates)
            if rank < 0:
                return True
            rule = self._lexer.rules[rank]
            if offset == scanner.window.source.length and rule.results[0] not in (MORE, HIDDEN_MORE):
                return True
            before, conditions = conditions, switched(conditions, rule.switches)
            if conditions == before:
                break
        return False

    def _kept_end(self, scanner: Scanner, rule: LexerRule) -> i64:
        keeps = rule.keeps
        if keeps is None:
            return scanner.end
        length = int(scanner.end - scanner.start)
        if isinstance(keeps, Pattern):
            if keeps.regex not in self._heads:
                self._heads[keeps.regex] = StringMatcher(keeps.regex)
            text = "".join([chr(scanner.window.code_at(offset)) for offset in range(scanner.start, scanner.end)])
            end = self._heads[keeps.regex].end_of_match(text)
            return scanner.start + (length if end is None else end)
        return scanner.start + (min(keeps, length) if keeps >= 0 else max(length + keeps, 0))

    def _at_the_end(self, scanner: Scanner, conditions: Conditions, acceptable: int) -> Conditions:
        terminal = self._numbers.get(self._lexer.last_token or "", END)
        if conditions[0] == _ENDED or acceptable >> END & 1 or not acceptable >> terminal & 1:
            return conditions
        scanner.terminal = terminal
        return (_ENDED, *conditions)

    def _rules_at(self, scanner: Scanner, offset: i64, condition: int, with_predicates: bool) -> Candidates:
        starts_line = self._has_anchors and (offset == 0 or scanner.window.code_at(offset - 1) == _NEWLINE)
        return self._rules_in(condition, starts_line, with_predicates)

    def _rules_in(self, condition: int, starts_line: bool, with_predicates: bool) -> Candidates:
        candidates = self._candidates.get((condition, starts_line, with_predicates))
        if candidates is None:
            ranks = [
                rank
                for rank, rule in enumerate(self._lexer.rules)
                if condition in rule.conditions
                and (starts_line or not rule.needs_line_start)
                and (with_predicates or not rule.has_predicate)
            ]
            candidates = self._candidates[condition, starts_line, with_predicates] = self._dfa.of_ranks(ranks)
        return candidates

    def _terminal(self, scanner: Scanner, results: tuple[str, ...], acceptable: int) -> int:
        options: list[int] = []
        for result in results:
            if result == OWN_CHARACTER:
                result = "'" + chr(scanner.window.code_at(scanner.start))
            terminal = self._numbers.get(result, UNMATCHED)
            if terminal <= _CONTINUED or (terminal > END and acceptable >> terminal & 1):
                return terminal
            # A token that ends the input early would leave the rest of the text without a tree.
            options.append(UNMATCHED if terminal == END else terminal)
        return _IGNORED if _IGNORED in options else options[0]


def _ignore(scanner: Scanner, start: i64, end: i64) -> None:
    if start < end:
        scanner.comments.extend((END, start, end))


def _ignore_the_rest(scanner: Scanner, start: i64) -> None:
    length = scanner.window.source.length
    _ignore(scanner, start, length)
    scanner.terminal, scanner.start, scanner.end = END, length, length
    scanner.saw(length + 1)


def _start_earlier(scanner: Scanner, start: i64) -> None:
    scanner.start = start
    while scanner.comments and scanner.comments[-2] >= start:
        del scanner.comments[-3:]
