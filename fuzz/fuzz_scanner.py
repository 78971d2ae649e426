"""The scanner matches as Python's `re` does, and says how far it looked. An input is a pattern, a zero, and a text."""

import re
import warnings

from grammar_engine.grammar.patterns import Pattern, PatternError
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.lexicon import Lexicon, TokenRule
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource

# Nothing can stop `re` once it backtracks, so both are short, and counts are small.
MAX_PATTERN = 40
MAX_TEXT = 10
LARGE_COUNT = re.compile(r"[{,]\d\d")
TERMINAL = 1


def seeds():
    return [
        b'"(?:[^"\\\\]|\\\\.)*"\0 "a\\"b"c',
        b"-?(?:0|[1-9]\\d*)(?:\\.\\d+)?\0 -12.5e",
        b"\\[(=*)\\[.*?\\]\\1\\]\0 [=[a]]=]",
        "(?i:é[a-z]{1,3}?)\\b\0 Éab c".encode(),
        b"(?<= )x(?!y)|(?m:^a$)\0 xa\na",
        b"(a)?(?(1)b|c)(?>\\w*)\\s++\0 abc  d",
        b"(?:a|ab|)*(?=c)\\S\0 aabc",
    ]


def check_pattern(data):
    regex, _, text = data.decode(errors="replace").partition("\0")
    text = text[:MAX_TEXT]
    if len(regex) > MAX_PATTERN or LARGE_COUNT.search(regex) or len(text) < 2:
        return
    pattern = Pattern(regex, False)
    try:
        if not pattern.widths()[0]:  # No reader lets a token be empty.
            return
        dfa = Dfa(Lexicon((TokenRule(TERMINAL, pattern, 0, False),), False))
    except PatternError:
        return
    end, seen_end = _scan(dfa, text)
    if seen_end <= len(text):
        assert _scan(dfa, text[:seen_end] + "ab")[0] == end, (regex, text)
    if not re.search(r"\\[pP]", regex):  # Python has no properties.
        with warnings.catch_warnings(action="ignore"):
            match = re.compile(regex).match(text, 1)
        assert end == (match and match.end()), (regex, text)


def _scan(dfa, text):
    """From the second character, so that there is one to look back at."""
    scanner = Scanner(dfa, StringSource(text))
    scanner.scan(1)
    return scanner.end if scanner.terminal == TERMINAL else None, scanner.seen_end
