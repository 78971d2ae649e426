"""The `names` setting: which rules open scopes, and which tokens define or use names."""

import re
from collections.abc import Iterator
from dataclasses import field
from typing import Any, Literal

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.wording import did_you_mean, listed, quoted
from grammar_engine.values import value

KINDS = ("module", "class", "type", "function", "constant", "parameter", "variable", "label", "method", "field", "key")
ROLES = ("other", *KINDS, "member", "jump", "use")
"""A token has the first role that one of its places gives it."""

NODE_KEYS = ("scopes", "records", "late", "imports")
"""Their places pick no names."""
EXPECTS = "expects."
"""With a kind after it, the key of a place that takes only that kind."""
QUALIFIERS = (".", "::")
SEPARATORS = (*QUALIFIERS, ",", "$", "@", "#")
"""A *holder* is a node with only names and these in it, such as `a.b` or `a, b`. A place can look through one."""

_PLACE_KEYS = (*ROLES, "scopes", "records", "late", "hoisted", "global", "opens", "imports")
_SWITCHES = ("ignore_case", "redeclare", "check")
_KEYS = ("token", *_PLACE_KEYS, "implicit", "reserved", "builtin", "expects", *_SWITCHES)
_CONDITIONS = ("first", "last", "after", "before", "until")


@value
class Place:
    """A rule, or the names directly in it: `outer > rule first after .`."""

    path: tuple[str, ...]
    is_first: bool = False
    is_last: bool = False
    after: tuple[str, ...] = ()
    before: tuple[str, ...] = ()
    until: tuple[str, ...] = ()

    def __str__(self) -> str:
        words = [" > ".join(self.path), *(["first"] if self.is_first else []), *(["last"] if self.is_last else [])]
        for condition, tokens in (("after", self.after), ("before", self.before), ("until", self.until)):
            words += [condition, *tokens] if tokens else []
        return " ".join(words)


Part = Literal["terminal", "rule", "token"]
"""A word is the terminal of names, a rule in a place, or a token in a condition."""


@value
class WrittenWord:
    part: Part
    text: str
    span: Span
    string: str = ""
    """The whole of the one that it is in."""


@value
class Naming:
    tokens: tuple[str, ...]
    places: tuple[tuple[str, Place], ...]
    """Each with its key."""
    implicit: tuple[tuple[str, Place], ...] = ()
    """Each with the name that it defines."""
    ignores_case: bool = False
    redeclares: bool = False
    has_default_use: bool = True
    reserved: tuple[str, ...] = ()
    written: tuple[WrittenWord, ...] = field(default=(), compare=False)
    """Where its words stand, if that is in a file."""
    checks: bool = False
    builtin: tuple[tuple[str, str], ...] = ()
    """Each name with its kind, which is empty if none was given."""
    indirect: tuple[Place, ...] = ()
    """Once it is fitted to a grammar: the places whose names stand only in holders."""
    holders: tuple[str, ...] = ()
    """Once it is fitted: the nodes that its places look into."""

    def has(self, key: str) -> bool:
        return any(each == key for each, _ in self.places)

    @property
    def expected_kinds(self) -> set[str]:
        return {key.removeprefix(EXPECTS) for key, _ in self.places if key.startswith(EXPECTS)}

    @property
    def is_strict(self) -> bool:
        """Whether verdicts on source files depend on it, so that a misspelt word in it is an error."""
        return self.checks or self.has("imports") or bool(self.expected_kinds)

    def rules(self) -> Iterator[str]:
        for _, place in (*self.places, *self.implicit):
            yield from place.path

    def words(self) -> Iterator[str]:
        """The tokens in conditions."""
        for _, place in (*self.places, *self.implicit):
            yield from (*place.after, *place.before, *place.until)

    def places_of(self, part: Part, word: str) -> list[WrittenWord]:
        candidates = (each for each in self.written if each.part == part)
        return [each for each in candidates if word == (each.text.casefold() if part == "token" else each.text)]

    def spans_of(self, place: Place) -> list[Span]:
        """Of its innermost rule, wherever the place is written."""
        words = self.places_of("rule", place.path[-1])
        return [each.span for each in words if " ".join(each.string.split()).casefold() == str(place).casefold()]


def read_naming(table: Any) -> Naming:
    """Raises ValueError, with a message for the author."""
    if not isinstance(table, dict):
        raise ValueError('`names` must be a table, such as `{ token = "NAME", variable = ["assignment first"] }`')
    for key in table:
        if key not in _KEYS:
            advice = did_you_mean(key, _KEYS) or f"; the kinds of definition are {listed(KINDS, 'and')}"
            raise ValueError(f"unknown key {quoted(key)} in `names`{advice}")
    if not table.get("token"):
        raise ValueError('`names` needs the terminal that names are made of, as in `token = "NAME"`')
    for key in _SWITCHES:
        if not isinstance(table.get(key, False), bool):
            raise ValueError(f"`{key}` must be `true` or `false`")
    implicit = table.get("implicit", {})
    if not isinstance(implicit, dict):
        raise ValueError('`implicit` must be a table of places by name, such as `{ this = "method first" }`')
    expects, builtin = table.get("expects", {}), table.get("builtin", [])
    if not isinstance(expects, dict):
        raise ValueError('`expects` must be a table of places by kind, such as `{ type = ["variable after :"] }`')
    places = [(key, text) for key in _PLACE_KEYS for text in _strings(key, table.get(key, []))]
    places += [(EXPECTS + kind, text) for text, kind in _by_kind("expects", expects)]
    return Naming(
        _strings("token", table["token"]),
        tuple((key, _place(text)) for key, text in places),
        tuple((name, _place(text)) for name, texts in implicit.items() for text in _strings("implicit", texts)),
        table.get("ignore_case", False),
        table.get("redeclare", False),
        "use" not in table,
        _strings("reserved", table.get("reserved", [])),
        checks=table.get("check", False),
        builtin=tuple(_by_kind("builtin", builtin)),
    )


def written_words(key: str, text: str, span: Span) -> Iterator[WrittenWord]:
    """Those of one string in the table, which stands at the span."""
    part: Part = "terminal" if key == "token" else "rule"
    previous = ">"
    for word in re.finditer(r"\S+", text) if key not in ("reserved", "builtin") else ():
        is_operand = previous in ("after", "before", "until") if part == "token" else previous == ">"
        previous = "" if is_operand else word[0]
        if not is_operand and word[0] in _CONDITIONS:
            part = "token"
        elif is_operand or part == "token":
            yield WrittenWord(part, word[0], Span(span.path, span.start + word.start(), span.start + word.end()), text)


def _by_kind(key: str, value: Any) -> Iterator[tuple[str, str]]:
    """The strings in a table of kinds, each with its kind; or those in a list, each with none."""
    for kind in value if isinstance(value, dict) else ():
        if kind not in KINDS:
            advice = did_you_mean(kind, KINDS) or f"; use the key that defines such names: {', '.join(KINDS)}"
            raise ValueError(f"unknown kind {quoted(kind)} in `{key}`{advice}")
    for kind, texts in value.items() if isinstance(value, dict) else [("", value)]:
        yield from ((text, kind) for text in _strings(key, texts))


def _strings(key: str, value: Any) -> tuple[str, ...]:
    values = value if isinstance(value, list) else [value]
    if not all(isinstance(each, str) and each.strip() for each in values):
        raise ValueError(f"`{key}` in `names` must be a string or a list of strings")
    return tuple(values)


def _place(text: str) -> Place:
    first, *words = text.split()
    path = [first]
    while len(words) > 1 and words[0] == ">":
        path.append(words[1])
        del words[:2]
    conditions: dict[str, list[str]] = {}
    tokens: list[str] | None = None
    for word in words:
        # The first word after `until` is a token, even in a language with such a keyword.
        if word in _CONDITIONS and tokens != []:
            conditions[word] = []
            tokens = None if word in ("first", "last") else conditions[word]
        elif tokens is not None:
            tokens.append(word.casefold())
        else:
            expected = listed([quoted(condition) for condition in _CONDITIONS])
            raise ValueError(f"in {quoted(text)}, expected {expected} after the rule, found {quoted(word)}")
    if tokens == []:
        raise ValueError(f"in {quoted(text)}, a token must follow {quoted(words[-1])}")
    after, before, until = (tuple(conditions.get(word, ())) for word in ("after", "before", "until"))
    return Place(tuple(path), "first" in conditions, "last" in conditions, after, before, until)
