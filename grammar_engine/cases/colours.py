"""The colours of a `.cases` file."""

from collections.abc import Iterator

from grammar_engine.cases.layout import Case
from grammar_engine.cases.trees import comments_in, read_tree
from grammar_engine.editing.survey import Survey
from grammar_engine.edits.answers import Highlight
from grammar_engine.syntax.language import Language


def layout_highlights(case: Case) -> Iterator[Highlight]:
    """All but its text, in no order."""
    yield from (Highlight(span.start, span.end, "comment") for span in case.rulers)
    if case.title not in case.rulers:
        yield Highlight(case.title.start, case.title.end, "type", True)
    for uses in case.attributes.values():
        yield from (Highlight(span.start, span.end, "macro") for _, span in uses)
    base = case.tree_start
    yield from (Highlight(base + start, base + end, "function") for start, end in read_tree(case.tree).names)
    yield from (Highlight(base + start, base + end, "comment") for start, end in comments_in(case.tree))


def text_highlights(case: Case, language: Language) -> list[Highlight]:
    """As a source file would have them."""
    found = filter(None, Survey(language.open(case.text)).highlights(0, len(case.text)))
    return [each._replace(start=case.text_start + each.start, end=case.text_start + each.end) for each in found]
