"""What an author can say about a grammar that its notation has no words for."""

import os
from dataclasses import field, replace
from typing import Any

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.naming import Naming, read_naming
from grammar_engine.grammar.wording import did_you_mean, listed, quoted
from grammar_engine.values import value

METHODS = ("ll", "lr0", "slr", "lalr", "canonical", "lor")
LEXINGS = ("contextual", "basic")
PARSERS = ("lalr", "earley")
MAX_K = 8
KEYS = (
    *("method", "k", "parser", "start", "lexing", "lexer", "indent", "tokens", "ignore", "names"),
    *("show_ambiguities", "import_paths"),
)

_INDENT_NAMES = ("newline", "indent", "dedent")
_INDENT_KEYS = (*_INDENT_NAMES, "tab_width", "open", "close")


@value
class Indent:
    """The names of the terminals that carry a language's indentation."""

    newline: str
    indent: str
    dedent: str
    tab_width: int = 8
    open: tuple[str, ...] = ("(", "[", "{")
    """By name or spelling: the brackets inside which line breaks do not count."""
    close: tuple[str, ...] = (")", "]", "}")


@value
class Settings:
    """None means "not said here"."""

    method: str | None = None
    k: int | None = None
    start: str | None = None
    lexing: str | None = None
    lexer: str | None = None
    indent: Indent | None = None
    tokens: tuple[tuple[str, str], ...] | None = None
    """Names with regular expressions."""
    ignore: tuple[str, ...] | None = None
    places: dict[str, Span] = field(default_factory=dict, compare=False)
    """Where each was said, if that was in a file."""
    names: Naming | None = None
    parser: str | None = None
    """Which of Lark's parsers the author uses."""
    show_ambiguities: bool | None = None
    import_paths: tuple[str, ...] | None = None
    """Folders in which imports are looked for."""

    def over(self, weaker: "Settings") -> "Settings":
        said = {key: getattr(self, key) for key in KEYS if getattr(self, key) is not None}
        places = {key: place for key, place in weaker.places.items() if key not in said} | self.places
        return replace(weaker, **said, places=places)

    def with_value(self, key: str, value: object, place: Span) -> "Settings":
        """Raises ValueError, with a message for the author, on a bad key or value."""
        if key not in KEYS:
            raise ValueError(f"unknown setting {quoted(key)}{did_you_mean(key, KEYS)}")
        return replace(self, **{key: _checked(key, value, place)}, places=self.places | {key: place})


def _checked(key: str, value: Any, place: Span) -> Any:
    choices = {"method": METHODS, "lexing": LEXINGS, "parser": PARSERS}.get(key)
    if choices and value not in choices:
        other = {"method": ("parser", PARSERS), "parser": ("method", METHODS)}.get(key)
        advice = f"; {quoted(value)} is a value of `{other[0]}`" if other and value in other[1] else ""
        raise ValueError(f"`{key}` must be {listed([quoted(choice) for choice in choices])}{advice}")
    if key == "k" and not (type(value) is int and 1 <= value <= MAX_K):
        raise ValueError(f"`k` must be a whole number from 1 to {MAX_K}")
    if key == "show_ambiguities" and type(value) is not bool:
        raise ValueError("`show_ambiguities` must be `true` or `false`")
    if key in ("start", "lexer") and not (isinstance(value, str) and value and "\0" not in value):
        raise ValueError(f"`{key}` must be the name of a {'rule' if key == 'start' else 'flex file'}")
    if key == "lexer":
        return os.path.normpath(os.path.join(os.path.dirname(place.path), value))
    if key == "import_paths":
        if not _are_strings(value) or any("\0" in folder for folder in value):
            raise ValueError("`import_paths` must be a list of folders, such as `['../shared']`")
        return tuple(os.path.normpath(os.path.join(os.path.dirname(place.path), folder)) for folder in value)
    if key == "tokens":
        if not isinstance(value, dict) or not _are_strings(list(value.values())):
            raise ValueError("`tokens` must be a table of regular expressions, such as `{ NUMBER = '[0-9]+' }`")
        return tuple(value.items())
    if key == "ignore":
        if not _are_strings(value):
            raise ValueError("`ignore` must be a list of regular expressions, such as `['#.*']`")
        return tuple(value)
    if key == "names":
        return read_naming(value)
    return _indent(value) if key == "indent" else value


def _indent(table: Any) -> Indent:
    for key in table if isinstance(table, dict) else ():
        if key not in _INDENT_KEYS:
            raise ValueError(f"unknown key {quoted(key)} in `indent`{did_you_mean(key, _INDENT_KEYS)}")
    if not isinstance(table, dict) or not _are_strings([table.get(key) for key in _INDENT_NAMES]):
        raise ValueError("`indent` must be a table that names three terminals: `newline`, `indent` and `dedent`")
    if type(table.get("tab_width", 1)) is not int or table.get("tab_width", 1) < 1:
        raise ValueError("`tab_width` must be a whole number above 0")
    if not all(_are_strings(table.get(key, [])) for key in ("open", "close")):
        raise ValueError("`open` and `close` must be lists of terminals")
    brackets: dict[str, Any] = {key: tuple(table[key]) for key in ("open", "close") if key in table}
    return Indent(**(table | brackets))


def _are_strings(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(each, str) and each for each in value)
