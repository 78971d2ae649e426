"""Edits applied to a file's bytes, so that its byte order mark and its undecodable bytes stay."""

import codecs
import re

from grammar_engine.edits.answers import Edit
from grammar_engine.edits.effects import edited
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.readers.files import UNDECODED, encoding_of


def in_encoding_of(data: bytes, text: str, edits: list[Edit]) -> bytes:
    """The text is what was read from the data. Raises GrammarError."""
    if not edits:
        return data
    mark, encoding = encoding_of(data)
    data = data.removeprefix(mark)
    new = edited(text, edits)
    if text.encode(encoding) == data:
        return mark + new.encode(encoding)
    # Each U+FFFD stands for some bytes of another encoding, as in an old Bison file's comments.
    moved = (part for span, added in edits for part in (added, text[span.start : span.end]))
    if encoding != "UTF-8" or any(UNDECODED in part for part in moved):
        raise GrammarError("a rule that must change is not valid UTF-8; save the file as UTF-8")
    escaped = codecs.decode(data, encoding, "surrogateescape")
    runs = iter(re.findall(f"[\udc80-\udcff{UNDECODED}]+", escaped))
    return mark + re.sub(f"{UNDECODED}+", lambda _: next(runs), new).encode(encoding, "surrogateescape")
