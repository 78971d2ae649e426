"""One query about a grammar, and how a worker process answers it."""

from collections.abc import Callable
from dataclasses import dataclass

from grammar_engine.authoring.subject import Subject
from grammar_engine.config.project import GrammarChoice
from grammar_engine.edits.answers import RenameError
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.loading import cached_blueprint_of
from grammar_engine.syntax.language import Blueprint

_SUBJECTS_KEPT = 4


@dataclass(frozen=True, slots=True)
class Question:
    grammar: GrammarChoice
    unsaved: dict[str, str]
    function: Callable[..., object]
    """It is sent by its name, and takes a `Subject` before the arguments."""
    arguments: tuple[object, ...]


@dataclass(frozen=True, slots=True)
class Answer:
    value: object = None
    refusal: GrammarError | RenameError | None = None


def blueprint_for(subject: Subject) -> Blueprint:
    """A question for a language that needs no job, as nobody wants its diagnostics."""
    return cached_blueprint_of(subject.analysis)


class Answerer:
    """Editors ask many questions about one text, so it keeps what it has read."""

    def __init__(self) -> None:
        self._subjects: dict[GrammarChoice, Subject] = {}
        self.has_read_anew = False
        """While answering the last question."""

    def answer(self, question: Question) -> Answer:
        try:
            return Answer(question.function(self._subject(question), *question.arguments))
        except (GrammarError, RenameError) as refusal:
            return Answer(refusal=refusal)

    def _subject(self, question: Question) -> Subject:
        subject = self._subjects.pop(question.grammar, None)
        self.has_read_anew = subject is None or not subject.holds_for(question.unsaved)
        if subject is None or self.has_read_anew:
            subject = Subject(question.grammar, question.unsaved)
        self._subjects[question.grammar] = subject
        if len(self._subjects) > _SUBJECTS_KEPT:
            del self._subjects[next(iter(self._subjects))]
        return subject
