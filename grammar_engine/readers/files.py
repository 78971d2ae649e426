"""The one place where bytes on disk become text."""

import codecs
import contextlib
import os
from collections.abc import Mapping
from dataclasses import dataclass

from grammar_engine.grammar.diagnostics import Diagnostic, Span, error

# UTF-32's little-endian mark begins with UTF-16's, so it has to be tried first.
_MARKS = (
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)


@dataclass(frozen=True, slots=True)
class FileText:
    text: str
    problem: Diagnostic | None = None
    """Marks the first byte that could not be decoded; the text has U+FFFD for each of them."""


class Files:
    """The disk, seen through the unsaved texts of an editor."""

    def __init__(self, unsaved: Mapping[str, str] | None = None) -> None:
        self._unsaved = {os.path.realpath(path): text for path, text in (unsaved or {}).items()}

    def exists(self, path: str) -> bool:
        return os.path.isfile(path) or os.path.realpath(path) in self._unsaved

    def paths_in(self, folder: str) -> list[str]:
        """Sorted; none if the folder cannot be read."""
        real_folder = os.path.realpath(folder)
        names = {os.path.basename(path) for path in self._unsaved if os.path.dirname(path) == real_folder}
        with contextlib.suppress(OSError):
            names.update(os.listdir(folder))
        return [os.path.join(folder, name) for name in sorted(names)]

    def read(self, path: str) -> FileText:
        """Raises OSError if the file cannot be read."""
        unsaved = self._unsaved.get(os.path.realpath(path))
        if unsaved is not None:
            return FileText(unsaved)
        with open(path, "rb") as file:
            return _decode(path, file.read())


def explain_failure(path: str, problem: OSError) -> str:
    return f"{path}: {(problem.strerror or 'cannot be read').lower()}"


def _decode(path: str, data: bytes) -> FileText:
    mark, encoding = next((entry for entry in _MARKS if data.startswith(entry[0])), (b"", "UTF-8"))
    data = data.removeprefix(mark)
    try:
        return FileText(data.decode(encoding))
    except UnicodeDecodeError as problem:
        offset = len(data[: problem.start].decode(encoding))
        message = f"byte 0x{data[problem.start]:02X} is not valid {encoding}; save the file as UTF-8"
        return FileText(data.decode(encoding, "replace"), error(Span(path, offset, offset + 1), "encoding", message))
