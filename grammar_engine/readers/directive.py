"""Settings in a comment: `parsewright: method=ll start=program`."""

import re

from grammar_engine.grammar.diagnostics import Span, error
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.reading import Reading

_DIRECTIVE = re.compile(r"\bparsewright:(?=[ \t]*\w+[ \t]*=)")
_SETTING = re.compile(r"[ \t,]*((\w+)[ \t]*=[ \t]*(<[^>\r\n]*>|[^\s,*]*))")


def read_directives(reading: Reading) -> Settings:
    """The settings in the comments of the grammar's own file."""
    settings = Settings()
    for comment in reading.comments:
        if comment.path != reading.path:
            continue
        match = _DIRECTIVE.search(reading.text, comment.start, comment.end)
        while match and (match := _SETTING.match(reading.text, match.end(), comment.end)):
            key, value = match[2], match[3].strip('"')
            place = Span(reading.path, *match.span(1))
            try:
                settings = settings.with_value(key, int(value) if key == "k" and value.isdecimal() else value, place)
            except ValueError as problem:
                reading.report(error(place, "setting", str(problem)))
    return settings
