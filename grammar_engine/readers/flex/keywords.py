"""An action that we cannot follow often looks its text up among keywords. This guesses them."""

import re
from dataclasses import replace

from grammar_engine.grammar.lexer_model import LexerRule
from grammar_engine.grammar.model import Grammar, Terminal
from grammar_engine.grammar.patterns import Pattern
from grammar_engine.lexer.string_matcher import StringMatcher
from grammar_engine.readers.flex.layout import Sections
from grammar_engine.readers.reading import Reading

_AFFIX = re.compile(r"(?i)^(?:t|k|tk|kw|tok|token|key)_(?=.)|(?<=.)_(?:p|t|kw|sym|tok|token)$")
NAME_LIKE = re.compile(r"(?i)(?:.*_)?(?:id|ident|identifier|name|symbol|word|var|variable)\"?")
_PAIR = re.compile(r'"(\w{1,100})"\s{0,40}(?:,|\]\s?=)\s{0,40}(?:\w{1,40}::){0,4}(\w+)')
_IGNORES_CASE = re.compile("casecmp|stricmp|tolower|toupper")


def listed_spellings(reading: Reading, grammar: Grammar, sections: Sections) -> dict[str, list[Pattern]]:
    """By the names of tokens in C, from pairs such as `{"while", WHILE}` in the flex file and its headers."""
    code = "\n".join(text for path, text in reading.sources.items() if path != grammar.path)
    flags = "i" if "caseless" in sections.options or _IGNORES_CASE.search(code) else ""
    spellings: dict[str, list[Pattern]] = {}
    for text, name in dict.fromkeys(_PAIR.findall(code)):
        spellings.setdefault(name.removeprefix(grammar.token_prefix), []).append(Pattern(text, True, flags))
    return spellings


def keywords_of(rule: LexerRule, orphans: list[Terminal], spellings: dict[str, list[Pattern]]) -> list[LexerRule]:
    """A token that is in no list is taken to be named after its keyword."""
    whole = StringMatcher(rf"(?:{rule.pattern.regex})\Z")
    keywords = []
    for terminal in orphans:
        by_name = terminal.pattern or Pattern(_AFFIX.sub("", terminal.name).lower(), True, "i")
        patterns = spellings.get(terminal.identifier or "", [] if NAME_LIKE.fullmatch(terminal.name) else [by_name])
        keywords += [
            replace(rule, pattern=pattern, span=terminal.span, results=(terminal.name,), entry=None)
            for pattern in patterns
            if whole.end_of_match(pattern.text)
        ]
    return keywords
