"""Texts for a pattern, made from the tree of its regular expression. Conditions are left out, so some may not match."""

from collections.abc import Iterator
from functools import lru_cache
from string import ascii_lowercase, ascii_uppercase, digits, punctuation
from typing import Any

from grammar_engine.grammar.patterns import Pattern, parse_regex
from grammar_engine.lexer.characters import character_test, class_source, named_characters

_MAX_TEXTS = 40
_MAX_SPELLINGS = 200
_MAX_LENGTH = 100
_MAX_DEPTH = 30
_READABLE = f"{ascii_lowercase}{digits}{ascii_uppercase} {punctuation}\n\t\r"
_ONE_CHARACTER = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_REPEATS = ("MAX_REPEAT", "MIN_REPEAT", "POSSESSIVE_REPEAT")


class Samples:
    """The texts of one pattern."""

    def __init__(self, pattern: Pattern) -> None:
        self._parsed = parse_regex(pattern.regex)
        self.texts = sorted(filter(None, self._texts(self._parsed.items, 0)), key=len)
        """Each choice in the pattern is taken in one of them."""
        self.spellings = [text for text in self._spellings(self._parsed.items, 0) if text]
        """Those that the author wrote out, as in `"<" | "<="`."""

    def loops(self) -> Iterator[tuple[str, str]]:
        """For each loop over more than one character: a text that leads to it, with that of one round."""
        pending = [("", self._parsed.items, 0)]
        for before, items, depth in pending:
            for operator, argument in items if depth < _MAX_DEPTH else ():
                parts = _parts(operator.name, argument)
                pending += [(before, part, depth + 1) for part in parts]
                if operator.name in _REPEATS and argument[1] > _MAX_LENGTH and parts[0].getwidth() != (1, 1):
                    yield from ((before, text) for text in self._texts(parts[0], depth) if text)
                before = (before + self._options(operator.name, argument, depth)[0])[:_MAX_LENGTH]

    def _texts(self, items: Any, depth: int) -> list[str]:
        """The plainest first, and then with one part changed at a time."""
        if depth > _MAX_DEPTH:
            return [""]
        parts = [self._options(operator.name, argument, depth) for operator, argument in items[:_MAX_LENGTH]]
        plain = [options[0] for options in parts]
        changed = [[*plain[:at], other, *plain[at + 1 :]] for at, options in enumerate(parts) for other in options[1:]]
        return list(dict.fromkeys("".join(each)[:_MAX_LENGTH] for each in [plain, *changed[:_MAX_TEXTS]]))

    def _options(self, operator: str, argument: Any, depth: int) -> list[str]:
        if operator in _ONE_CHARACTER:
            source = class_source(operator, argument, 0, self._parsed.properties)
            return self._listed(operator, argument) or [_member(source, *named_characters(operator, argument)[:1])]
        by_part = [self._texts(part, depth + 1) for part in _parts(operator, argument)]
        texts = [*(each[0] for each in by_part), *(text for each in by_part for text in each[1:])] or [""]
        if operator not in _REPEATS:
            return texts
        least = min(argument[0], _MAX_LENGTH)
        return [texts[0] * least, *(texts[0] * max(least - 1, 0) + text for text in texts if argument[1])]

    def _listed(self, operator: str, argument: Any) -> list[str]:
        """The characters of a set that names each one."""
        members = argument if operator == "IN" else []
        codes = [argument] if operator == "LITERAL" else [code for kind, code in members if kind.name == "LITERAL"]
        is_special = any(code in self._parsed.properties or code in self._parsed.calls for code in codes)
        return [] if is_special or len(codes) < len(members) else [chr(code) for code in codes]

    def _spellings(self, items: Any, depth: int) -> list[str]:
        texts = [""] if depth < _MAX_DEPTH and len(items) < _MAX_LENGTH else []
        for operator, argument in items if texts else ():
            options = self._listed(operator.name, argument)
            if operator.name in ("BRANCH", "SUBPATTERN") or (operator.name == "MAX_REPEAT" and argument[:2] == (0, 1)):
                options = [
                    text for part in _parts(operator.name, argument) for text in self._spellings(part, depth + 1)
                ]
                options += [""] if operator.name == "MAX_REPEAT" else []
            texts = [text + option for text in texts for option in options[:_MAX_SPELLINGS]][:_MAX_SPELLINGS]
        return list(dict.fromkeys(texts))


def _parts(operator: str, argument: Any) -> list[Any]:
    if operator == "BRANCH":
        return list(argument[1])
    if operator == "SUBPATTERN" or operator in _REPEATS:
        return [argument[-1]]
    return [argument] if operator == "ATOMIC_GROUP" else []


@lru_cache(maxsize=1024)
def _member(source: str, named: int = 0xE9) -> str:
    return next(filter(character_test(source), _READABLE), chr(named))
