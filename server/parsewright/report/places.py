"""Where things are: in the grammar's files, and on the page."""

import os
import re

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.model import Grammar
from grammar_engine.syntax.text import Text


class Anchors:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._texts = {path: Text(text) for path, text in grammar.sources.items()}

    def in_file(self, span: Span) -> str:
        name, text = os.path.basename(span.path), self._texts.get(span.path)
        return name if text is None else f"{name}:{text.line_of(span.start) + 1}"

    def rule_anchor(self, name: str) -> str | None:
        """Made of its name, so that a link outlasts edits. None if the page does not draw the rule."""
        rule = self._grammar.rules.get(name)
        if rule is None or (rule.stands_for and not any(rule.references())):
            return None
        return "rule-" + re.sub(r"[^A-Za-z0-9_]", lambda found: f"-{ord(found[0]):x}-", name)
