"""The scanner for a grammar that defines its own tokens. It follows `lexer/scanner.py` and `lexer/dfa.py`."""

from __future__ import annotations

from collections.abc import Set

from grammar_engine.export.python.runtime.tokens import END, NO_TOKEN, Token, compiled


class Rule:
    """The pattern of a token. Its keywords are the fixed tokens that it also matches, and that win if it does."""

    def __init__(
        self, kind: str, pattern: str, flags: str = "", ignored: bool = False, keywords: Set[str] = frozenset()
    ) -> None:
        self.kind, self.pattern, self.flags = kind, compiled(pattern, flags), set(flags)
        self.ignored, self.keywords = ignored, keywords


class Scanner:
    """The first rule that matches wins, or with `takes_longest` the first of those that match most."""

    def __init__(
        self,
        text: str,
        rules: list[Rule],
        contested: Set[str] = frozenset(),
        tries_all_first: bool = False,
        takes_longest: bool = False,
        keeps_keywords: bool = False,
    ) -> None:
        self.text, self.rules, self.contested = text, rules, frozenset(contested)
        self.tries_all_first, self.takes_longest = tries_all_first, takes_longest
        self.keeps_keywords = keeps_keywords  # Even ignored ones, where another token's pattern has found them.
        self.offset = 0
        self.choices: dict[frozenset[str], list[tuple[Rule, list[Rule]]]] = {}

    def next_token(self, then: Set[str] | None) -> Token:
        unwanted = self.contested - then if then is not None else frozenset()
        token = self.scan(frozenset() if self.tries_all_first else unwanted)
        if token.kind in unwanted:
            better = self.scan(unwanted)
            token = token if better.kind == NO_TOKEN else better
        elif token.kind == NO_TOKEN:
            token = self.scan(frozenset())  # So that the error can name it.
        self.offset = token.end
        return token

    def scan(self, unwanted: frozenset[str]) -> Token:
        start, choices = self.offset, self.choices_without(unwanted)
        while start < len(self.text):
            best, end, is_ignored = None, start, False
            for rule, keywords in choices:
                match = rule.pattern.match(self.text, start)
                if match and match.end() > end:
                    end = match.end()
                    best = next((each for each in keywords if each.pattern.fullmatch(match[0])), rule)
                    is_ignored = best.ignored and (best is rule or not self.keeps_keywords)
                    if not self.takes_longest:
                        break
            if best is None:
                return Token(NO_TOKEN, start, start + 1)
            if not is_ignored:
                return Token(best.kind, start, end)
            start = end
        return Token(END, start, start)

    def choices_without(self, unwanted: frozenset[str]) -> list[tuple[Rule, list[Rule]]]:
        """The rules to try, each with its keywords. A keyword is not tried by itself, or `if` would start `iffy`."""
        if unwanted not in self.choices:
            rules = [rule for rule in self.rules if rule.kind not in unwanted]
            pairs = [(rule, [each for each in rules if each.kind in rule.keywords]) for rule in rules]
            covered = {each for rule, keywords in pairs for each in keywords if each.flags <= rule.flags}
            self.choices[unwanted] = [(rule, [] if rule.ignored else own) for rule, own in pairs if rule not in covered]
        return self.choices[unwanted]
