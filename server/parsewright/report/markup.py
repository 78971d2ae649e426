"""HTML and SVG. Only what `tag` returns counts as markup, so text from a grammar cannot become any."""

import html
import re
import unicodedata
from collections.abc import Iterable, Sequence

from grammar_engine.grammar.wording import printable

CHARACTER_WIDTH = 7.9
"""In pixels, of the monospace font that the style sheet gives to drawings."""

_QUOTED = re.compile(r"`(.+?)`(?![`'\"])")


class Markup(str):
    __slots__ = ()


Content = str | Iterable[str]


def tag(element: str, /, *contents: Content, **attributes: str | float | None) -> Markup:
    """`class_` gives `class`, and `data_set` gives `data-set`. An attribute that is None is left out."""
    written = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_escaped(value) if isinstance(value, str) else number(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{element}{written}>{joined(*contents)}</{element}>")


def joined(*contents: Content, separator: str = "") -> Markup:
    parts = (part for content in contents for part in ([content] if isinstance(content, str) else content))
    return Markup(separator.join(part if isinstance(part, Markup) else _escaped(part) for part in parts))


def first_few(parts: Sequence[str], count: int, separator: str = ", ") -> Markup:
    more = [f"and {len(parts) - count:,} more"] if len(parts) > count else []
    return joined(parts[:count], more, separator=separator)


def link(target: str | None, *contents: Content) -> Markup:
    return tag("a", *contents, href=f"#{target}") if target else joined(*contents)


def prose(message: str) -> Markup:
    """What a message has in backquotes becomes code."""
    return joined(tag("code", part) if index % 2 else part for index, part in enumerate(_QUOTED.split(message)))


def note(message: str) -> Markup:
    return tag("p", prose(message), class_="note")


def drawing(kind: str, title: str, width: float, height: float, *contents: Content) -> Markup:
    box = f"0 0 {number(width)} {number(height)}"
    return tag("svg", *contents, class_=kind, width=width, height=height, viewBox=box, aria_label=title)


def number(value: float) -> str:
    return f"{value:.1f}".removesuffix(".0")


def shortened(text: str, longest: int) -> str:
    text = visible(text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def visible(text: str) -> str:
    return text if text.isprintable() else printable(text)


def text_width(text: str) -> float:
    wide = 0 if text.isascii() else sum(unicodedata.east_asian_width(char) in "WF" for char in text)
    return (len(text) + 1.2 * wide) * CHARACTER_WIDTH


def _escaped(text: str) -> str:
    return html.escape(visible(text))
