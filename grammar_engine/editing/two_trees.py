"""The two trees of a stretch of a source file, in words."""

import re

from grammar_engine.grammar.flat import FlatGrammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.syntax.problems import Ambiguity, Grouping
from grammar_engine.syntax.text import Text

_LONGEST_PART = 30
_LONGEST_READING = 160
_ONE_WORD = re.compile(r"\w*|.")


def describe(ambiguity: Ambiguity, grammar: FlatGrammar, text: Text) -> str:
    """By brackets in its text, or by the names of rules where both trees group that alike."""
    chosen, other = ambiguity.readings
    shown = [_grouped(chosen, other, grammar, text), _grouped(other, chosen, grammar, text)]
    if _extents(chosen) == _extents(other) or shown[0] == shown[1]:
        shown = [_labelled(each, grammar, text) for each in ambiguity.readings]
    subject = f"this {quoted(ambiguity.rule)} has two trees"
    if shown[0] == shown[1]:
        return f"{subject}: two of its alternatives match {quoted(shown[0], _LONGEST_READING)}"
    first, second = (quoted(each, _LONGEST_READING) for each in shown)
    return f"{subject}: it is read as {first}, and could be {second}"


def _extents(reading: Grouping) -> list[tuple[int, int]]:
    return [(start, end) for _, start, end in reading.children if start < end]


def _grouped(reading: Grouping, rival: Grouping, grammar: FlatGrammar, text: Text) -> str:
    """A child gets brackets if the rival cuts it, or lacks it and it is more than a word."""
    theirs = _extents(rival)
    children = [(symbol, start, end, _excerpt(text, start, end)) for symbol, start, end in reading.children]
    opener, closer = "⟨⟩" if any("(" in words or ")" in words for *_, words in children) else "()"
    parts = []
    for symbol, start, end, words in children:
        is_cut = any(start < offset < end for extent in theirs for offset in extent)
        is_phrase = not grammar.is_terminal(symbol) and not _ONE_WORD.fullmatch(words)
        parts.append(f"{opener}{words}{closer}" if is_cut or (is_phrase and (start, end) not in theirs) else words)
    return " ".join(filter(None, parts))


def _labelled(reading: Grouping, grammar: FlatGrammar, text: Text) -> str:
    parts = []
    for symbol, start, end in reading.children:
        words = _excerpt(text, start, end)
        labelled = f"[{grammar.written_name(symbol)}: {words}]" if words else f"[{grammar.written_name(symbol)}:]"
        parts.append(words if words and grammar.literal(symbol) else labelled)
    return " ".join(parts) or "ε"


def _excerpt(text: Text, start: int, end: int) -> str:
    half = _LONGEST_PART // 2
    is_short = end - start <= _LONGEST_PART
    whole = text.slice(start, end) if is_short else f"{text.slice(start, start + half)}…{text.slice(end - half, end)}"
    return " ".join(whole.split()) or whole
