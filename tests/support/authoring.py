"""Fixtures with `$0` for the cursor, for the other tests of editing in grammar files."""

from grammar_engine.authoring.fixes.by_code import fixes_for
from grammar_engine.authoring.subject import Subject
from grammar_engine.config.project import Project
from grammar_engine.readers.files import Files

FOLDER = "/grammars/"


def at_cursor(files):
    """A subject, the path of the file with the cursor, and its offset."""
    name = next((name for name, text in files.items() if "$0" in text), next(iter(files)))
    unsaved = {FOLDER + each: text.replace("$0", "") for each, text in files.items()}
    project, path = Project(Files(unsaved)), FOLDER + name
    return Subject(project.grammar_of_lexer(path) or project.grammar(path), unsaved), path, files[name].find("$0")


def after(subject, edits):
    """The texts of the files that change."""
    texts = subject.edited(edits)
    return {span.path.removeprefix(FOLDER): texts[span.path] for span, _ in edits}


def shown(subject, span):
    """A span's line, with the span in «»."""
    text = subject.text(span.path)
    before, rest = text[: span.start].rpartition("\n")[2], text[span.end :].partition("\n")[0]
    return f"{before}«{text[span.start : span.end]}»{rest}"


def subject_of(path):
    return Subject(Project(Files()).grammar(str(path)), {})


def fixes(text, name="g.y", others=None):
    """The text after each fix at the cursor, by its title."""
    subject, _, offset = at_cursor({name: text, **(others or {})})
    here = [each for each in subject.analysis.diagnostics if each.span.start <= offset <= each.span.end]
    assert here, "no diagnostic at the cursor"
    return {fix.title: after(subject, fix.edits)[name] for each in here for fix in fixes_for(subject, each)}
