"""Warns of the tokens that a grammar uses and its flex file never returns."""

import os

from grammar_engine.grammar.diagnostics import Span, warning
from grammar_engine.grammar.model import Grammar, Terminal
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.flex.layout import Sections
from grammar_engine.readers.reading import Reading

_MAX_WARNINGS = 20


def warn_of_unreturned(reading: Reading, grammar: Grammar, sections: Sections, orphans: list[Terminal]) -> None:
    """At the first use of each."""
    indent = grammar.settings.indent
    first_uses: dict[str, Span] = {}
    for use in (use for rule in grammar.rules.values() for use in rule.references()):
        first_uses.setdefault(use.name, use.span)
    names = [each.name for each in orphans if not indent or each.name not in (indent.indent, indent.dedent)]
    file = quoted(os.path.basename(sections.path))
    for name in names[:_MAX_WARNINGS]:
        others = f" or {len(names) - _MAX_WARNINGS} more" if name == names[:_MAX_WARNINGS][-1] != names[-1] else ""
        advice = "add a rule, or if other code makes the token, give its pattern in the `tokens` setting"
        reading.report(
            warning(first_uses[name], "token-unseen", f"no rule of {file} returns {quoted(name)}{others}; {advice}")
        )
