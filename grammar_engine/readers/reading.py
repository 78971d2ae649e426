"""What every reader works with: the texts read so far, and the problems found in them."""

from grammar_engine.grammar.diagnostics import Diagnostic, GrammarError, Span, error
from grammar_engine.grammar.index import Index, Mark, MarkKind
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files, explain_failure

MALFORMED = "grammar-syntax"
"""The code of errors after which the model may lack parts of what the author meant."""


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
        self.diagnostics: list[Diagnostic] = []
        self.comments: list[Span] = []
        self.text = self.load(path)

    def load(self, path: str) -> str:
        if path not in self.sources:
            try:
                file = self.files.read(path)
            except OSError as problem:
                raise GrammarError(explain_failure(path, problem)) from None
            self.sources[path] = file.text
            if file.problem and not self._allows_any_bytes:
                self.report(file.problem)
        return self.sources[path]

    def mark(self, span: Span, kind: MarkKind) -> None:
        if self.index is not None:
            self.index.marks.append(Mark(span, kind))

    def report(self, diagnostic: Diagnostic) -> None:
        self.diagnostics.append(diagnostic)

    def malformed(self, span: Span, message: str) -> None:
        self.report(error(span, MALFORMED, message))
