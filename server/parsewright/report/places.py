"""Where things are: in the grammar's files, and on the page."""

import os
import re
from bisect import bisect_right

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.model import Grammar


class Places:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar
        self._line_starts = {
            path: [0, *(found.end() for found in re.finditer(r"\r\n?|\n", text))]
            for path, text in grammar.sources.items()
        }

    def in_file(self, span: Span) -> str:
        name, starts = os.path.basename(span.path), self._line_starts.get(span.path)
        return f"{name}:{bisect_right(starts, span.start)}" if starts else name

    def rule_anchor(self, name: str) -> str | None:
        """Made of its name, so that a link outlasts edits. None if the page does not draw the rule."""
        rule = self._grammar.rules.get(name)
        if rule is None or (rule.stands_for and not any(rule.references())):
            return None
        return "rule-" + re.sub(r"[^A-Za-z0-9_]", lambda found: f"-{ord(found[0]):x}-", name)
