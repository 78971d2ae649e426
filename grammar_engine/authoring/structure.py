"""What an editor shows of one file at a glance: colours, outline, folds and selections."""

from grammar_engine.authoring.subject import Subject
from grammar_engine.edits.answers import Fold, Highlight, Kind, OutlineItem, Style
from grammar_engine.edits.layout import indent_at
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import MarkKind, SymbolKind
from grammar_engine.grammar.lines import LINE_BREAK, line_start

_MARK_STYLES: dict[MarkKind, Style] = {
    "comment": "comment",
    "string": "string",
    "pattern": "regexp",
    "number": "number",
    "directive": "keyword",
    "operator": "operator",
    "list": "operator",
    "label": "property",
    "type": "type",
    "value": "variable",
}
_SYMBOL_STYLES: dict[SymbolKind, Style] = {
    "rule": "function",
    "terminal": "enumMember",
    "literal": "string",
    "parameter": "parameter",
    "label": "variable",
    "fragment": "macro",
    "condition": "type",
    "module": "namespace",
    "unknown": "variable",
}
_OUTLINE_KINDS: dict[SymbolKind, Kind] = {"rule": "function", "terminal": "constant", "condition": "label"}


def highlights(subject: Subject, path: str, start: int, end: int) -> list[Highlight]:
    """In order and without overlap."""
    index = subject.index
    found = [
        Highlight(span.start, span.end, _MARK_STYLES[kind])
        for span, kind in index.marks
        if span.path == path and kind in _MARK_STYLES and start <= span.end and span.start <= end
    ]
    found += [
        Highlight(span.start - prefix, span.end, _SYMBOL_STYLES[index.meanings[symbol].kind], role == "definition")
        for span, symbol, role, prefix in index.mentions
        if span.path == path and role != "value" and start <= span.end and span.start - prefix <= end
    ]
    return [each for each in _innermost(found) if start <= each.end and each.start <= end]


def _innermost(nested: list[Highlight]) -> list[Highlight]:
    flat: list[Highlight] = []
    around: list[Highlight] = []
    done = 0

    def advance_to(offset: int) -> None:
        nonlocal done
        while around:
            outer = around[-1]
            if done < (end := min(outer.end, offset)):
                flat.append(Highlight(done, end, outer.style, outer.is_definition))
                done = end
            if outer.end > offset:
                break
            around.pop()
        done = max(done, offset)

    for each in sorted(nested, key=lambda each: (each.start, -each.end)):
        advance_to(each.start)
        around.append(each)
    advance_to(max((each.end for each in around), default=0))
    return flat


def outline(subject: Subject, path: str) -> list[OutlineItem]:
    text = subject.text(path)
    return [
        OutlineItem(
            text[name.start : name.end],
            _OUTLINE_KINDS.get(subject.index.meanings[symbol].kind, "variable"),
            (extent.start, extent.end),
            (name.start, name.end),
        )
        for symbol, name, extent in sorted(subject.index.definitions, key=lambda each: each.name)
        if name.path == path
    ]


def folds(subject: Subject, path: str) -> list[Fold]:
    """An editor can show only one that starts on a line, so that is the longest."""
    index, text = subject.index, subject.text(path)
    spans = [*index.blocks, *(each.extent for each in index.definitions)]
    spans += [span for span, kind in index.marks if kind == "code"]
    candidates = [Fold(span.start, span.end) for span in spans if span.path == path]
    by_line: dict[int, Fold] = {}
    for fold in sorted([*candidates, *_comment_runs(subject, path)], key=lambda fold: -fold.end):
        folded = text[fold.start : fold.end].rstrip()
        if LINE_BREAK.search(folded):
            by_line.setdefault(line_start(text, fold.start), fold._replace(end=fold.start + len(folded)))
    return sorted(by_line.values())


def _comment_runs(subject: Subject, path: str) -> list[Fold]:
    """Comments that have lines of their own fold together with those directly below."""
    text = subject.text(path)
    runs: list[Fold] = []
    can_grow = False
    for span in sorted(span for span, kind in subject.index.marks if kind == "comment" and span.path == path):
        is_alone = indent_at(text, span.start) is not None
        if can_grow and is_alone and LINE_BREAK.fullmatch(text[runs[-1].end : span.start].strip(" \t")):
            runs[-1] = runs[-1]._replace(end=span.end)
        else:
            runs.append(Fold(span.start, span.end, is_comment=True))
        can_grow = is_alone
    return runs


def selections(subject: Subject, path: str, offset: int) -> list[tuple[int, int]]:
    """Each is inside the next."""
    index = subject.index
    mention = subject.mention_at(path, offset)
    spans = [*index.phrases, *index.blocks, *(each.extent for each in index.definitions)]
    spans += [span for span, kind in index.marks if kind != "operator"]
    spans += [Span(path, 0, len(subject.text(path))), *([mention.span] if mention else [])]
    around = {(span.start, span.end) for span in spans if span.start <= offset <= span.end and span.path == path}
    chain: list[tuple[int, int]] = []
    for start, end in sorted(around, key=lambda extent: (extent[1] - extent[0], -extent[0])):
        if not chain or (start <= chain[-1][0] and chain[-1][1] <= end):
            chain.append((start, end))
    return chain
