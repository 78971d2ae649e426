"""The one place where bytes on disk become text."""

import codecs
import contextlib
import errno
import os
import re
from collections.abc import Iterable, Mapping

from grammar_engine.grammar.diagnostics import Diagnostic, Span, error
from grammar_engine.values import value

MAX_INPUT_SIZE = 10_000_000
"""Of a grammar, flex or configuration file, in bytes; in characters while it is unsaved."""
UNDECODED = "\ufffd"
DOS_END = "\x1a"

# UTF-32's little-endian mark begins with UTF-16's, so it has to be tried first.
_MARKS = (
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
_SAMPLE_SIZE = 4096
_ASCII = re.compile(r"[\t-\r -~]")
_LONE_RETURN = re.compile(r"\r(?!\n)")


@value
class FileText:
    text: str
    problem: Diagnostic | None = None
    """Marks the first byte that could not be decoded; the text has U+FFFD for each of them."""
    encoding: str = "UTF-8"

    def problem_within(self, start: int, end: int) -> Diagnostic | None:
        offset = self.text.find(UNDECODED, start, end) if self.problem else -1
        if self.problem is None or offset < 0:
            return None
        if offset == self.problem.span.start:
            return self.problem
        return _undecodable(self.problem.span.path, offset, "a byte here", self.encoding)


class Files:
    """The disk, seen through the unsaved texts of an editor."""

    def __init__(self, unsaved: Mapping[str, str] | None = None, named: Iterable[str] = ()) -> None:
        """The named paths come from the user, not from a workspace, so they may be links to any file."""
        self._named = {os.path.abspath(path) for path in named}
        self._unsaved = {os.path.realpath(path): text for path, text in (unsaved or {}).items()}
        self._piped: dict[str, FileText] = {}

    def pipe_in(self, path: str, data: bytes) -> None:
        """Lets bytes from elsewhere stand for a file."""
        self._piped[os.path.realpath(path)] = file = decode(path, data)
        self._unsaved[os.path.realpath(path)] = file.text

    def exists(self, path: str) -> bool:
        return os.path.isfile(path) or os.path.realpath(path) in self._unsaved

    def find(self, path: str) -> str | None:
        """The file of an import, whose extension may be in capitals."""
        stem, extension = os.path.splitext(path)
        return next(filter(self.exists, (path, stem + extension.upper(), stem + extension.title())), None)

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
            return self._piped.get(os.path.realpath(path)) or FileText(unsaved)
        with open(path, "rb") as file:
            return decode(path, file.read())

    def read_input(self, path: str) -> FileText:
        """A grammar, flex or configuration file. A workspace names these, so they could be anything. Raises OSError."""
        real_path, extension = os.path.realpath(path), extension_of(path)
        if extension_of(real_path) != extension and os.path.abspath(path) not in self._named:
            raise OSError(errno.EINVAL, f"is a link to a file whose name does not end in {extension}", path)
        if real_path in self._unsaved:
            size = len(self._unsaved[real_path])
        elif os.path.isfile(path):
            size = os.path.getsize(path)
        elif os.path.exists(path) and not os.path.isdir(path):
            raise OSError(errno.EINVAL, "is a pipe or a device, not a file", path)
        else:
            size = 0  # Reading it gives the system's own reason.
        if size > MAX_INPUT_SIZE:
            limit = f"the limit for a grammar or configuration is {MAX_INPUT_SIZE:,} bytes"
            raise OSError(errno.EFBIG, f"is too large; {limit}", path)
        return self.read(path)


def extension_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def with_line_feeds(text: str) -> str:
    """Each lone CR as LF, so that offsets stay."""
    return _LONE_RETURN.sub("\n", text)


def plain_text(text: str) -> str:
    """What readers see, at the same offsets: no lone CR, no byte-order mark from an editor, no Ctrl-Z at the end."""
    start = len(text) - len(text.lstrip("\ufeff"))
    end = len(text.rstrip(DOS_END + "\r\n"))
    return with_line_feeds("\n" * start + text[start:end] + text[end:].replace(DOS_END, "\n"))


def encoding_of(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark, if there is one, and the encoding."""
    if marked := next((entry for entry in _MARKS if data.startswith(entry[0])), None):
        return marked
    sample = data[:_SAMPLE_SIZE]
    for _, encoding in _MARKS[1:] if b"\0" in sample else ():
        # In the wrong width or order, ASCII turns into other characters.
        text = sample.decode(encoding, "replace")
        if "\0" not in text and len(_ASCII.findall(text)) * 3 > len(text):
            return b"", encoding
    return b"", "UTF-8"


def explain_failure(path: str, problem: OSError) -> str:
    return f"{path}: {(problem.strerror or 'cannot be read').lower()}"


def decode(path: str, data: bytes) -> FileText:
    mark, encoding = encoding_of(data)
    data = data.removeprefix(mark)
    try:
        return FileText(data.decode(encoding), None, encoding)
    except UnicodeDecodeError as problem:
        offset = len(data[: problem.start].decode(encoding))
        found = _undecodable(path, offset, f"byte 0x{data[problem.start]:02X}", encoding)
        return FileText(data.decode(encoding, "replace"), found, encoding)


def _undecodable(path: str, offset: int, what: str, encoding: str) -> Diagnostic:
    return error(Span(path, offset, offset + 1), "encoding", f"{what} is not valid {encoding}; save the file as UTF-8")
