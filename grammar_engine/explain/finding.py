"""The conflicts that share a cause, which people see as one."""

from dataclasses import dataclass
from typing import Literal

from grammar_engine.grammar.diagnostics import Diagnostic, Related, Severity, Span
from grammar_engine.tables.conflict import Conflict

Shape = Literal["operator", "dangling", "other"]
"""The causes that precedence can settle, and the rest."""


@dataclass(slots=True)
class Finding:
    cells: list[Conflict]
    span: Span
    headline: str
    remedy: str
    related: tuple[Related, ...]
    choice: str = ""
    """What the parser cannot choose between, if the headline does not say."""
    example: str = ""
    severity: Severity = "warning"
    shape: Shape = "other"
    outcome: str = ""
    """What a general parser makes of it."""

    def diagnostic(self) -> Diagnostic:
        """The first line of its message can stand alone."""
        lines = (self.headline, self.choice, self.example, self.outcome, f"Remedy: {self.remedy}.")
        message = "\n".join(filter(None, lines))
        return Diagnostic(self.span, self.severity, self.cells[0].kind, message, self.related)
