"""Alternatives that come out the same once their optional parts are written out, which Lark refuses.

Lark merges two ways through a rule only if they would also make the same tree. They do not if their aliases differ,
or if an absent `[...]` leaves its `None` in different places.
"""

from collections.abc import Callable, Iterator

from grammar_engine.grammar.diagnostics import Diagnostic, Related, Span, error, warning
from grammar_engine.grammar.model import Choice, Expression, Ref, Repeat, Rule, Sequence
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.lark.statements import is_terminal_name

# Past these, a rule is not checked: the ways through one part, and the symbols written out for a whole grammar.
_MAX_WAYS = 5000
_MAX_SYMBOLS = 1_000_000
# From this count on, Lark makes rules for a repetition.
_MANY = 50

Way = tuple[str | None, ...]
"""Names, and None for each child that an absent `[...]` leaves."""
IsChild = Callable[[Ref], bool]


class _TooManyError(Exception):
    """A limit is reached."""


class Collisions:
    """Checks the rules of one grammar."""

    def __init__(self) -> None:
        self._room = _MAX_SYMBOLS

    def in_rule(self, rule: Rule, keeps_tokens: bool) -> Diagnostic | None:
        """`keeps_tokens` says whether the rule has a `!`."""
        parts = [part for each in rule.alternatives for part in _parts(each.body)]
        if not any(map(_is_bracketed, parts)) and not any(each.alias for each in rule.alternatives):
            return None
        try:
            if found := self._first(rule, parts, _is_always_child if keeps_tokens else _is_child):
                return found
            if not keeps_tokens and (found := self._first(rule, parts, _is_always_child)):
                message = f"with `keep_all_tokens=True`, {found.message}"
                return warning(found.span, found.code, message, *found.related)
        except _TooManyError:
            pass
        return None

    def _first(self, rule: Rule, parts: list[Expression], is_child: IsChild) -> Diagnostic | None:
        groups = [[(each.body, each.alias) for each in rule.alternatives]]
        groups += [[(_alone(part.item), None)] for part in parts if isinstance(part, Repeat) and part.maximum is None]
        for group in groups:
            seen: dict[Way, tuple[Way, str | None, Span]] = {}
            for body, alias in group:
                for way in self._ways(body, is_child):
                    names = tuple(name for name in way if name)
                    other_way, other_alias, other = seen.setdefault(names, (way, alias, body.span))
                    if names and (other_way, other_alias) != (way, alias):
                        return _collision(rule, " ".join(filter(None, way)), body.span, other, other_alias != alias)
        return None

    def _ways(self, part: Expression, is_child: IsChild) -> list[Way]:
        match part:
            case Ref():
                return [(part.name,)]
            case Choice():
                return list(dict.fromkeys(way for option in part.options for way in self._ways(option, is_child)))
            case Sequence():
                return self._joined([self._ways(item, is_child) for item in part.items])
        if part.maximum is None or part.maximum >= _MANY:
            counts = "+" if part.maximum is None else f"~{part.minimum}..{part.maximum}"
            return [(_written(part.item) + counts,), *([()] if part.maximum is None and not part.minimum else [])]
        ways = self._ways(part.item, is_child)
        if _is_bracketed(part):
            return [*ways, (None,) * _child_count(part.item, is_child)]
        return [way for count in range(part.minimum, part.maximum + 1) for way in self._joined([ways] * count)]

    def _joined(self, parts: list[list[Way]]) -> list[Way]:
        ways: list[Way] = [()]
        for options in parts:
            self._room -= len(ways) * len(options) * (1 + len(ways[0]) + max(map(len, options)))
            if len(ways) * len(options) > _MAX_WAYS or self._room < 0:
                raise _TooManyError
            ways = list(dict.fromkeys(way + option for way in ways for option in options))
        return ways


def _is_child(use: Ref) -> bool:
    return not use.is_dropped and _is_always_child(use)


def _is_always_child(use: Ref) -> bool:
    return not _is_hidden(use) or is_terminal_name(use.name)


def _is_hidden(use: Ref) -> bool:
    return use.name[0] not in '"/' and use.name.partition("{")[0].rpartition(".")[2].startswith("_")


def _is_bracketed(part: Expression) -> bool:
    return isinstance(part, Repeat) and part.is_bracketed


def _collision(rule: Rule, names: str, span: Span, other: Span, aliases_differ: bool) -> Diagnostic:
    remedy = "they have different aliases; remove one" if aliases_differ else "write `(...)?` in place of `[...]`"
    message = f"Lark refuses {quoted(rule.name)}, as two ways through it both come to {quoted(names)}; {remedy}"
    return error(span, "duplicate", message, *([Related(other, "the other way")] if other != span else []))


def _child_count(part: Expression, is_child: IsChild) -> int:
    match part:
        case Ref():
            return int(is_child(part))
        case Choice():
            return max(_child_count(option, is_child) for option in part.options)
        case Sequence():
            return sum(_child_count(item, is_child) for item in part.items)
    return 0 if part.maximum is None or part.maximum >= _MANY else part.maximum * _child_count(part.item, is_child)


def _parts(part: Expression) -> Iterator[Expression]:
    yield part
    match part:
        case Repeat():
            yield from _parts(part.item)
        case Sequence(items=inner) | Choice(options=inner):
            for each in inner:
                yield from _parts(each)


def _alone(part: Expression) -> Sequence:
    return Sequence((part,), part.span)


def _written(part: Expression) -> str:
    """Equal repetitions share a rule in Lark."""
    match part:
        case Ref():
            return part.name
        case Choice():
            return f"({' | '.join(map(_written, part.options))})"
        case Sequence():
            return " ".join(map(_written, part.items))
    operator = {(0, 1): "?", (0, None): "*", (1, None): "+"}.get((part.minimum, part.maximum))
    return _written(part.item) + (operator or f"~{part.minimum}..{part.maximum}")
