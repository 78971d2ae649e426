"""From a name to its definition and its other mentions."""

import os
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Generic, NamedTuple, TypeVar

from grammar_engine.authoring.configured import configured_places
from grammar_engine.authoring.subject import Subject
from grammar_engine.authoring.workspace import can_be_imported, importers
from grammar_engine.edits.answers import Occurrence
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import Mention

_T = TypeVar("_T")


class Found(NamedTuple, Generic[_T]):
    items: list[_T]
    texts: dict[str, str]
    """Of the files that they are in, which may not be open."""


def definitions(subject: Subject, path: str, offset: int) -> Found[Span]:
    """On a token's own declaration: where the flex file makes it."""
    mention = subject.mention_at(path, offset)
    if mention is None:
        return Found([], {})
    spans: list[Span] = []
    for symbol in (subject.index.origin(mention.symbol), mention.symbol):
        mentions = subject.mentions_of.get(symbol, [])
        spans = spans or [each.span for each in mentions if each.role == "definition"]
        if spans == [mention.span]:
            spans = [_whole_word(each) for each in mentions if each.role == "code"] or spans
    return Found(spans, subject.texts_of(spans))


def is_seen_by_other_grammars(subject: Subject, path: str, offset: int) -> bool:
    mention = subject.mention_at(path, offset)
    return mention is not None and can_be_imported(subject, subject.index.origin(mention.symbol))


def occurrences(subject: Subject, path: str, offset: int, folders: Sequence[str] = ()) -> Found[Occurrence]:
    """Under all its aliases, and in the grammars that import it."""
    mention = subject.mention_at(path, offset)
    if mention is None:
        return Found([], {})
    origin = subject.index.origin(mention.symbol)
    found = []
    for each in [subject, *importers(subject, origin, folders, may_be_stale=True)]:
        for symbol, mentions in each.mentions_of.items():
            if each.index.origin(symbol) == origin:
                found += [Occurrence(_whole_word(other), other.role == "definition") for other in mentions]
                found += [Occurrence(span, False) for span in configured_places(each, symbol)]
    kept = set(without_repeats(each.span for each in found))
    found = sorted({each for each in found if each.span in kept})
    return Found(found, subject.texts_of(kept))


def without_repeats(spans: Iterable[Span]) -> list[Span]:
    """Two grammars may reach one file by different paths. The first is kept."""
    real_path = cache(os.path.realpath)
    first_paths: dict[str, str] = {}
    return sorted({span for span in spans if first_paths.setdefault(real_path(span.path), span.path) == span.path})


def _whole_word(mention: Mention) -> Span:
    return Span(mention.span.path, mention.span.start - mention.prefix, mention.span.end)
