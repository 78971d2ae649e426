"""Lines end at LF, CR or CRLF and nowhere else, as in editors. `str.splitlines` knows more ends than those."""

import re
from typing import Final

LINE_BREAK: Final = re.compile(r"\r\n?|\n")


def line_start(text: str, offset: int) -> int:
    start = text.rfind("\n", 0, offset) + 1
    return max(start, text.rfind("\r", start, offset) + 1)
