"""What every reader works with: the texts read so far, and the problems found in them."""

from collections.abc import Iterable
from dataclasses import replace

from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, Span, error
from grammar_engine.grammar.index import Correction, Index, Mark, MarkKind
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import counted, did_you_mean, quoted
from grammar_engine.readers.files import Files, FileText, explain_failure, plain_text

MALFORMED = "grammar-syntax"
"""The code of errors after which the model may lack parts of what the author meant."""
LEVELS_DIFFER = "precedence"
"""The code of a hint that an LR table cannot group ANTLR's operators as ANTLR does."""
_MAX_SUGGESTIONS = 100


class Reading:
    def __init__(
        self,
        path: str,
        files: Files,
        allows_any_bytes: bool = False,
        index: Index | None = None,
        settings: Settings | None = None,
    ) -> None:
        self.path = path
        self.files = files
        self.settings = settings or Settings()
        """Those from outside the file."""
        self.index = index
        """For the reader to fill in. Only editors want one."""
        self._allows_any_bytes = allows_any_bytes
        self.sources: dict[str, str] = {}
        """As they were saved."""
        self._plain_texts: dict[str, str] = {}
        self._undecoded: dict[str, FileText] = {}
        self.diagnostics: list[Diagnostic] = []
        self.comments: list[Span] = []
        self._suggestions = 0
        self.text = self.load(path)

    def load(self, path: str) -> str:
        """The text for a reader, in which every line break has an LF. Raises GrammarError."""
        if path not in self.sources:
            try:
                file = self.files.read_input(path)
            except OSError as problem:
                raise GrammarError(explain_failure(path, problem)) from None
            self.sources[path], self._plain_texts[path] = file.text, plain_text(file.text)
            if file.problem:
                self._undecoded[path] = file
        return self._plain_texts[path]

    def as_saved(self, span: Span) -> str:
        return self.sources[span.path][span.start : span.end]

    def check_encoding(self, path: str) -> None:
        """Once its comments are known: they may be in any code page."""
        file = self._undecoded.get(path)
        if file is None or self._allows_any_bytes:
            return
        start = 0
        for comment in [*sorted(each for each in self.comments if each.path == path), Span(path, len(file.text), 0)]:
            if problem := file.problem_within(start, comment.start):
                self.report(problem)
                return
            start = max(start, comment.end)

    def check_spelling(self, span: Span) -> None:
        """For a literal or pattern in a file that may have any bytes: to us, those are all one character."""
        if (file := self._undecoded.get(span.path)) and (problem := file.problem_within(span.start, span.end)):
            self.report(replace(problem, severity="warning"))

    def mark(self, span: Span, kind: MarkKind) -> None:
        if self.index is not None:
            self.index.marks.append(Mark(span, kind))

    def did_you_mean(self, name: str, known: Iterable[str]) -> str:
        """Each suggestion looks at all known names, so a file full of unknown ones gets only so many."""
        self._suggestions += 1
        return did_you_mean(name, known) if self._suggestions <= _MAX_SUGGESTIONS else ""

    def report(self, diagnostic: Diagnostic) -> None:
        self.diagnostics.append(diagnostic)

    def malformed(self, span: Span, message: str) -> None:
        self.report(error(span, MALFORMED, message))

    def correct(self, span: Span, correction: Correction) -> None:
        """Offers a quick fix for the diagnostic at a span."""
        if self.index is not None:
            self.index.corrections[span] = correction

    def slip(self, span: Span, cause: str, mended: str) -> None:
        """A syntax error that is gone once the span has another text."""
        self.malformed(span, f"{cause}; write {quoted(mended)}")
        self.correct(span, Correction(f"Change to {quoted(mended)}", [(span, mended)]))

    def slips(self, spans: list[Span], message: str, mended: str) -> None:
        """A habit from another notation gets one error, whose fix mends all places."""
        if spans:
            others = f", here and in {counted(len(spans) - 1, 'more place')}" if len(spans) > 1 else ""
            self.malformed(spans[0], f"{message}, not {quoted(self.as_saved(spans[0]))}{others}")
            title = f"Change {'all ' if others else ''}to {quoted(mended)}"
            self.correct(spans[0], Correction(title, [(span, mended) for span in spans]))
