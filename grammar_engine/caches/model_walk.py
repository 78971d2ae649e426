"""A grammar's model as a list of plain words, with its spans numbered."""

from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, Final, final

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.lexer_model import LexerRule
from grammar_engine.grammar.model import Choice, Grammar, Ref, Repeat, Sequence

_PLAIN: Final = frozenset((type(None), str, int, bool))
_WITH_TEXTS: Final = frozenset((LexerRule, Choice, Repeat, Sequence))


@final
class ModelWalk:
    """Goes through every field of the model, so that one added later cannot be forgotten."""

    def __init__(self, grammar: Grammar) -> None:
        self.words: list[object] = []
        self.numbers: dict[tuple[str, int, int], int] = {}
        self.group_texts: dict[int, str] = {}
        self._grammar = grammar
        self._actions = {name for name, rule in grammar.rules.items() if rule.stands_for and not any(rule.references())}

    def visit(self, value: Any) -> None:
        kind: type = type(value)
        if kind in _PLAIN:
            self.words.append(value)
        elif kind is Span:
            self.words.append(self._number(value))
        elif kind is Ref:
            self._visit_use(value)
        elif kind is tuple or kind is list or kind is dict:
            self.words.append(len(value))
            for item in value.items() if kind is dict else value:
                if type(item) is Ref:  # Most of a large grammar.
                    self._visit_use(item)
                else:
                    self.visit(item)
        elif kind is set or kind is frozenset:
            self.visit(sorted(value))
        else:
            self.words.append(kind.__name__)
            for name in _field_names(kind):
                field = getattr(value, name)
                if type(field) in _PLAIN:
                    self.words.append(field)
                else:
                    self.visit(field)
            if kind in _WITH_TEXTS:
                self._note_texts(value)

    def _visit_use(self, use: Ref) -> None:
        span, numbers = use.span, self.numbers
        is_name = self._grammar.sources.get(span.path, "")[span.start : span.end] == use.name
        text = use.name if is_name else None if use.name in self._actions else self._text(span)
        number = numbers.setdefault((span.path, span.start, span.end), len(numbers))
        self.words += (use.name, number, use.is_dropped, text)

    def _note_texts(self, value: object) -> None:
        if isinstance(value, LexerRule):
            self.words.append(self._text(value.span))
        elif isinstance(value, (Choice, Repeat)):
            self.group_texts[self._number(value.span)] = self._text(value.span)
        if isinstance(value, (Repeat, Sequence)):
            for part in (value.item,) if isinstance(value, Repeat) else value.items:
                if isinstance(part, Sequence):
                    self.group_texts[self._number(part.span)] = self._text(part.span)

    def _number(self, span: Span) -> int:
        return self.numbers.setdefault((span.path, span.start, span.end), len(self.numbers))

    def _text(self, span: Span) -> str:
        return self._grammar.text_at(span) if span.path in self._grammar.sources else ""


@cache
def _field_names(kind: type) -> tuple[str, ...]:
    if not is_dataclass(kind):
        raise TypeError(f"the model holds a {kind.__name__}, which has no fingerprint")
    return tuple(each.name for each in fields(kind) if each.init)
