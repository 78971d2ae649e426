"""The symbols and directives that can stand at a place in a grammar."""

import os
import re
from typing import Literal, NamedTuple

from grammar_engine.authoring.subject import Subject
from grammar_engine.config.project import GrammarChoice
from grammar_engine.grammar.diagnostics import GrammarError, Span
from grammar_engine.grammar.dialect import Dialect
from grammar_engine.grammar.index import Mention, SymbolKind
from grammar_engine.grammar.lines import line_start
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.dialects import dialect_of

# No word is longer, and looking for one costs the square of the text that is searched.
_LONGEST_WORD = 200


class Word(NamedTuple):
    text: str
    kind: SymbolKind | Literal["directive", "setting"]


def offer_at(subject: Subject, path: str, offset: int) -> tuple[int, int, list[Word]]:
    """Where the word at the cursor starts and ends, and the words that start as it does up to the cursor.

    Editors accept an item on Enter, so there are none after a word that is finished.
    """
    text = subject.text(path)
    start, words = completions(subject, path, offset)
    end, typed = _word_end(text, start, offset, dialect_of(path)), text[start:offset]
    fold = str.lower if subject.grammar.notation.names_ignore_case else str
    is_finished = offset == end and any(fold(word.text) == fold(typed) for word in words)
    if is_finished or (typed == "%" and text.endswith("%", 0, start)):
        return start, end, []
    return start, end, [word for word in words if fold(word.text).startswith(fold(typed))]


def _word_end(text: str, start: int, offset: int, dialect: Dialect) -> int:
    end = offset
    while end < min(len(text), offset + _LONGEST_WORD) and dialect.partial_word.match(text, start, end + 1):
        end += 1
    if start < end and text.startswith(("<", "⟨"), start):
        if text.startswith((">", "⟩"), end):
            return end + 1
        # A name in angles may have spaces, but one that is not closed does not take the words after it.
        return offset + len(text[offset:end].partition(" ")[0])
    return end


def completions(subject: Subject, path: str, offset: int) -> tuple[int, list[Word]]:
    """Where the word that is being typed starts, and what it can become."""
    text, dialect = subject.text(path), dialect_of(path)
    margin = line_start(text, offset)
    partial = dialect.partial_word.search(text, max(margin, offset - _LONGEST_WORD), offset)
    start = partial.start() if partial else offset
    before = text[margin:start].lstrip("\ufeff")
    directives = [Word(directive, "directive") for directive in dialect.directives]
    if text.startswith("%", start, offset) and not before.strip() and not _is_in_text(subject, path, start, dialect):
        return start, directives
    if _is_in_text(subject, path, offset, dialect):
        return start, []
    if text.startswith("%", start, offset):
        return start, directives
    if module := dialect.module_after(before):
        return start, _offered_by(os.path.join(os.path.dirname(path), module), subject, before)
    if (words := dialect.words_after(before)) is not None:
        return start, [Word(word, "setting") for word in words]
    kinds = dialect.kinds_after(before)
    symbols = [word for word in known_names(subject, Span(path, start, offset)) if word.kind in kinds]
    return start, symbols + directives if start == offset and not before else symbols


def known_names(subject: Subject, place: Span) -> list[Word]:
    """The names that mean something at a place, but for the one that stands there."""
    meanings = subject.index.meanings
    sees_all = dialect_of(place.path).sees_all_imported_names
    words = []
    for symbol, mentions in subject.mentions_of.items():
        meaning = meanings[symbol]
        others = [
            each for each in mentions if (not _touches(each, place) if each.span.path == place.path else sees_all)
        ]
        is_defined = meaning.model_name or meaning.fixed_because or any(each.role == "definition" for each in mentions)
        # What is imported under another name is not known by its own.
        is_renamed = meaning.model_name not in (None, symbol.name) and all(
            each.role == "declaration" for each in others
        )
        is_in_scope = not meaning.scope or meaning.scope.start <= place.start <= meaning.scope.end + 1
        if others and is_defined and is_in_scope and not is_renamed and any(map(str.isalnum, symbol.name)):
            words.append(Word(symbol.name, meaning.kind))
    own = {word.text.lower() for word in words}
    words += [Word(name, "terminal") for name in dialect_of(place.path).built_in_names if name.lower() not in own]
    return sorted(set(words))


def _offered_by(module: str, importer: Subject, line: str) -> list[Word]:
    """But for those that the line has listed already."""
    try:
        subject = Subject(GrammarChoice(module, Settings()), importer.unsaved)
    except GrammarError:
        return []
    listed = re.findall(r"\w+", line.partition("(")[2])
    words = known_names(subject, Span(module, -1, -1))
    return [word for word in words if word.kind in ("rule", "terminal") and word.text not in listed]


def _touches(mention: Mention, place: Span) -> bool:
    return mention.span.start <= place.end and place.start <= mention.span.end


def _is_in_text(subject: Subject, path: str, offset: int, dialect: Dialect) -> bool:
    """Whether an offset is in a comment, a string, a pattern or code."""
    index, text = subject.index, subject.text(path)
    kinds = ["comment", "string", "code"]
    if not dialect.completes_in_patterns:
        kinds.append("pattern")
    spans = [span for span, kind in index.marks if kind in kinds]
    spans += [each.span for each in index.mentions if index.meanings[each.symbol].kind == "literal"]
    return any(
        span.start < offset < span.end or (offset == span.end and _is_open_ended(text[span.start : span.end]))
        for span in spans
        if span.path == path
    )


def _is_open_ended(written: str) -> bool:
    """Whether what is typed directly after it still belongs to it."""
    closer = "*/" if written.startswith("/*") else {"{": "}", '"': '"', "'": "'"}.get(written[:1])
    return closer is None or len(written) < 2 or not written.endswith(closer)
