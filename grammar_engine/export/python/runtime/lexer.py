"""The scanner for the rules of flex and ANTLR. It follows `lexer/conditions.py`."""

from __future__ import annotations

import re
from collections.abc import Collection, Set
from typing import NamedTuple

from grammar_engine.export.python.runtime.tokens import END, NO_TOKEN, Token, compiled

# What a rule can give in place of a token.
SKIP = "$skip"
MORE = "$more"  # The text is the start of the next match.
MORE_HIDDEN = "$hidden"  # The same, and that match is skipped.
STOP = "$stop"  # The rest of the text is skipped.
OWN_CHARACTER = "$character"
MAX_MODES = 200
MAX_EMPTY_MATCHES = 220  # In a row.


class Rule:
    """Of several results, it gives the first that the parser can accept. Mode 0 is the one at the start.

    `keeps` is how much of its match it takes: a count, all but a count (below 0), or what a pattern matches.
    An optional rule gives way to the others when the parser cannot accept its token.
    """

    def __init__(
        self,
        pattern: str,
        *results: str,
        flags: str = "",
        modes: Collection[int] = (0,),
        changes: Collection[tuple[str, int]] = (),
        keeps: int | str | None = None,
        starts_line: bool = False,
        is_optional: bool = False,
    ) -> None:
        self.pattern, self.results, self.modes, self.changes = compiled(pattern, flags), results, modes, changes
        self.keeps, self.starts_line, self.is_optional = keeps, starts_line, is_optional

    def kept(self, text: str) -> int:
        if isinstance(self.keeps, str):
            head = re.match(self.keeps, text)
            return head.end() if head else len(text)
        return len(text[: self.keeps])


class Lexer(NamedTuple):
    rules: list[Rule]
    characters: dict[str, str] | None = None  # The kinds for OWN_CHARACTER.
    unfinished_in: Collection[int] = ()  # The modes in which the text must not end.
    last_token: str | None = None  # Given once at the end, if the parser needs it.
    is_antlr: bool = False  # Then a token may be empty, and one that ends a mode leaves out what was skipped in it.


class Scanner:
    """The longest match wins, and then the first rule."""

    def __init__(self, text: str, lexer: Lexer, contested: Set[str] = frozenset()) -> None:
        self.text, self.lexer, self.contested = text, lexer, frozenset(contested)
        self.offset, self.modes, self.last_token = 0, [0], lexer.last_token
        self.empty_matches = 0

    def next_token(self, then: Set[str] | None) -> Token:
        unwanted = self.contested - then if then is not None else frozenset()
        outer, entered_at = self.modes, self.offset
        kept_from, is_hidden = None, False
        while True:
            start, is_inside = self.offset, not self.lexer.is_antlr and self.modes != outer
            entered_at = entered_at if is_inside else start
            rule, end = self.match(unwanted)
            if end == start and not self.may_match_nothing(kept_from is not None):
                rule = None
            if rule is None or self.empty_matches > MAX_EMPTY_MATCHES:
                if start < len(self.text):
                    return Token(NO_TOKEN, start if kept_from is None else kept_from, start + 1)
                if entered_at < start and self.modes[-1] in self.lexer.unfinished_in:
                    return Token(NO_TOKEN, entered_at, start)
                return self.token_at_end(unwanted)
            kind = self.result(rule, unwanted)
            self.offset = end = start + rule.kept(self.text[start:end])
            self.change_modes(rule)
            self.empty_matches = self.empty_matches + 1 if end == start else 0
            if end == start and not self.lexer.is_antlr:
                kept_from = kept_from if kind == MORE else None
            elif kind == STOP:
                self.offset = len(self.text)
                return Token(END, self.offset, self.offset)
            if kind in (MORE, MORE_HIDDEN):
                kept_from, is_hidden = start if kept_from is None else kept_from, is_hidden or kind == MORE_HIDDEN
            elif kind == SKIP or is_hidden:
                kept_from, is_hidden = None, False
            elif kept_from is not None:
                return Token(kind, kept_from, end)
            else:
                return Token(kind, entered_at if self.modes == outer else start, end)

    def match(self, unwanted: frozenset[str]) -> tuple[Rule | None, int]:
        starts_line = self.offset == 0 or self.text[self.offset - 1] == "\n"
        rules = [each for each in self.lexer.rules if self.modes[-1] in each.modes and starts_line >= each.starts_line]
        rule, end = self.longest(rules)
        if rule and rule.is_optional and self.result(rule, unwanted) in unwanted:
            other, other_end = self.longest([each for each in rules if not each.is_optional])
            return (other, other_end) if other_end > self.offset else (rule, end)
        return rule, end

    def longest(self, rules: list[Rule]) -> tuple[Rule | None, int]:
        """ANTLR's `EOF` counts as a character. It is the only thing that its patterns have a group for."""
        best, most = None, (-1, False)
        for rule in rules:
            match = rule.pattern.match(self.text, self.offset)
            if match and (reach := (match.end(), self.lexer.is_antlr and match.lastindex is not None)) > most:
                best, most = rule, reach
        return best, most[0]

    def may_match_nothing(self, is_unfinished: bool) -> bool:
        if not self.text:
            return self.lexer.is_antlr and not self.empty_matches
        return self.lexer.is_antlr and (self.offset < len(self.text) or is_unfinished)

    def result(self, rule: Rule, unwanted: frozenset[str]) -> str:
        own = (self.lexer.characters or {}).get(self.text[self.offset : self.offset + 1], NO_TOKEN)
        kinds = [own if each == OWN_CHARACTER else each for each in rule.results]
        wanted = (kind for kind in kinds if kind not in (SKIP, NO_TOKEN) and kind not in unwanted)
        return next(wanted, SKIP if SKIP in kinds else kinds[0])

    def change_modes(self, rule: Rule) -> None:
        for change, mode in rule.changes:
            if change == "pop":
                self.modes = self.modes[:-1] or [0]
            else:
                self.modes = [*(self.modes[-MAX_MODES:] if change == "push" else self.modes[:-1]), mode]

    def token_at_end(self, unwanted: frozenset[str]) -> Token:
        kind = END
        if self.last_token and END in unwanted and self.last_token not in unwanted:
            kind, self.last_token = self.last_token, None
        return Token(kind, self.offset, self.offset)
