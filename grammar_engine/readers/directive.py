"""Settings in a comment: `parsewright: method=ll start=program`."""

import re
from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import Span, error
from grammar_engine.grammar.index import Index, Mark
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.reading import Reading

_DIRECTIVE = re.compile(r"\bparsewright:(?=[ \t]*\w+[ \t]*=)")
_SETTING = re.compile(r"[ \t,]*((\w+)[ \t]*=[ \t]*(<[^>\r\n]*>|[^\s,*]*))")


def read_directives(reading: Reading) -> Settings:
    """The settings in the comments of the grammar's own file."""
    settings = Settings()
    for match in _settings_in_comments(reading):
        key, value = match[2], match[3].strip('"')
        place = Span(reading.path, *match.span(1))
        try:
            settings = settings.with_value(key, _typed(key, value), place)
        except ValueError as problem:
            reading.report(error(place, "setting", str(problem)))
    return settings


def import_folders(reading: Reading) -> tuple[str, ...]:
    """The `import_paths` setting, once the comments of the grammar's own file are known."""
    return reading.settings.over(read_directives(reading)).import_paths or ()


def _typed(key: str, value: str) -> object:
    if key == "show_ambiguities":
        return {"true": True, "false": False}.get(value)
    if key == "import_paths":
        return [value]
    return int(value) if key == "k" and value.isdecimal() else value


def index_comments(reading: Reading, grammar: Grammar, index: Index) -> None:
    """Marks them, and records the rule that one names as the start."""
    index.marks += [Mark(comment, "comment") for comment in reading.comments]
    for match in _settings_in_comments(reading):
        name = match[3].strip('"')
        if match[2] == "start" and (rule := grammar.defined_name(name)) in grammar.rules:
            start = match.start(3) + match[3].index(name)
            ours = (found.symbol for found in index.mentions if found.span.path == reading.path)
            if symbol := next((each for each in ours if index.meanings[each].model_name == rule), None):
                index.mention(Span(reading.path, start, start + len(name)), symbol, "use")


def _settings_in_comments(reading: Reading) -> Iterator[re.Match[str]]:
    for comment in reading.comments:
        if comment.path == reading.path:
            match = _DIRECTIVE.search(reading.text, comment.start, comment.end)
            while match and (match := _SETTING.match(reading.text, match.end(), comment.end)):
                yield match
