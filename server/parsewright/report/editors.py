"""What a worker does for an editor. It is apart from `lsp`, which a worker would be slow to import."""

from grammar_engine.authoring.subject import Subject
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.readers.files import Files


def report_of(subject: Subject) -> tuple[str, str]:
    """The grammar's path, and its page."""
    from parsewright.report.page import report_page  # The server imports this module only to name this function.

    if not Files(subject.unsaved).exists(subject.path):
        raise GrammarError("no grammar is known for this flex file")
    # Explaining changes an analysis, and the subject keeps its own for later questions.
    return subject.path, report_page(subject.analysis_after([]))
