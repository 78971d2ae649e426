"""How a scanner reads text that is stored in pieces."""

from typing import Final, final

from mypy_extensions import i64

NO_CHARACTER: Final = -1


class Source:
    def __init__(self, length: i64) -> None:
        self.length = length

    def chunk_at(self, offset: i64) -> tuple[str, i64]:
        """The piece that holds an offset inside the text, and where that piece starts."""
        raise NotImplementedError


@final
class StringSource(Source):
    def __init__(self, text: str) -> None:
        super().__init__(len(text))
        self.text = text

    def chunk_at(self, offset: i64) -> tuple[str, i64]:
        return self.text, 0


@final
class Window:
    """Remembers the piece that was read last."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.chunk = ""
        self.start: i64 = 0
        self.end: i64 = 0

    def forget(self) -> None:
        self.start = self.end = 0

    def move_to(self, offset: i64) -> bool:
        """False if the offset is outside the text."""
        if self.start <= offset < self.end:
            return True
        if not 0 <= offset < self.source.length:
            return False
        self.chunk, self.start = self.source.chunk_at(offset)
        self.end = self.start + len(self.chunk)
        return True

    def code_at(self, offset: i64) -> i64:
        if not self.move_to(offset):
            return NO_CHARACTER
        return ord(self.chunk[offset - self.start])
