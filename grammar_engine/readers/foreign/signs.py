"""What shows a dialect, and the notice about it."""

import re
from dataclasses import dataclass

from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, Span
from grammar_engine.grammar.wording import quoted

DIALECT = "dialect"
"""The code of the notice."""

_NOT_A_LINE_BREAK = re.compile(r"[^\n]")


class DialectError(GrammarError):
    """A grammar file is written for a tool whose notation we do not read."""

    def __init__(self, message: str, notice: Diagnostic | None = None, text: str = "") -> None:
        """The defaults let it be sent between processes, which makes it anew from the message."""
        super().__init__(message)
        self.notices = [notice] if notice else []
        self.sources = {notice.span.path: text} if notice else {}


@dataclass(frozen=True, slots=True)
class Sign:
    """The stretch of a text that shows which dialect it is in."""

    dialect: str
    start: int
    end: int

    @classmethod
    def at(cls, dialect: str, match: re.Match[str]) -> "Sign":
        """The group `sign` if the pattern has one, or else the whole match."""
        return cls(dialect, *match.span("sign" if "sign" in match.re.groupindex else 0))

    def notice(self, path: str, written: str) -> Diagnostic:
        evidence = quoted(" ".join(written.split()))
        message = f"{evidence} shows that this file is in {self.dialect}; that dialect is not checked"
        return Diagnostic(Span(path, self.start, self.end), "information", DIALECT, message)


@dataclass(frozen=True, slots=True)
class Traits:
    """Regular expressions over a text whose comments, strings and code are blanked."""

    dialect: str
    proofs: tuple[str, ...] = ()
    """One is enough."""
    hints: tuple[str, ...] = ()
    """One could be a mistake, so it takes two different ones."""

    def sign_in(self, outline: str) -> Sign | None:
        for proof in self.proofs:
            if match := re.search(proof, outline, re.MULTILINE):
                return Sign.at(self.dialect, match)
        hints = [match for hint in self.hints if (match := re.search(hint, outline, re.MULTILINE))]
        return Sign.at(self.dialect, hints[0]) if len(hints) > 1 else None


def blanked(text: str) -> str:
    return _NOT_A_LINE_BREAK.sub(" ", text) if "\n" in text else " " * len(text)


def hollowed(text: str) -> str:
    """With its first and last character, so that its kind still shows."""
    return text[0] + " " * (len(text) - 2) + text[-1] if len(text) > 2 else text
