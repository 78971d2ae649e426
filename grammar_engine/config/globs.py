"""The patterns of a language's `files`, and of `exclude`."""

import re
import unicodedata
from functools import lru_cache

from grammar_engine.lexer.string_matcher import StringMatcher

_PART = re.compile(r"\*\*/|\*\*|\[!?[^\]\\\[]+\]|.", re.DOTALL)
_MEANINGS = {"**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]"}
# Python's matcher is far quicker than ours, but each star can multiply its work by the length of the path.
_FEW_STARS = 3


def compile_glob(glob: str) -> re.Pattern[str]:
    """As in `.gitignore`, a pattern without a slash matches in any folder. Raises re.error."""
    glob = unicodedata.normalize("NFC", f"{glob}**" if glob.endswith("/") else glob)
    glob = glob.removeprefix("./").lstrip("/") if "/" in glob else f"**/{glob}"
    return re.compile("".join(map(_meaning, _PART.findall(glob))), re.IGNORECASE | re.DOTALL)


def glob_matches(glob: re.Pattern[str], path: str) -> bool:
    path = unicodedata.normalize("NFC", path)
    if glob.pattern.count("*") <= _FEW_STARS:
        return glob.fullmatch(path) is not None
    return _with_counted_steps(glob.pattern).end_of_match(path) is not None


@lru_cache(maxsize=64)
def _with_counted_steps(regex: str) -> StringMatcher:
    return StringMatcher(rf"(?is:{regex})\Z")


def _meaning(part: str) -> str:
    if len(part) > 1 and part[0] == "[":
        return part.replace("[!", "[^", 1)
    return _MEANINGS.get(part) or re.escape(part)
