"""What the two parsers make of one text."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from grammar_engine.comparison.changes import Side
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.view import view

Kind = Literal["only_old", "only_new", "regrouped"]
KINDS: tuple[Kind, ...] = ("only_old", "only_new", "regrouped")


class Group(NamedTuple):
    """A node of a tree, without the white space at its ends."""

    start: int
    end: int
    is_token: bool
    number: int
    """Its terminal, or its production in the parser's own grammar."""
    is_common: bool
    """Whether both grammars have its alternative, and that of its parent."""

    def marked_in(self, text: str) -> str:
        return f"{text[: self.start]}⟦{text[self.start : self.end]}⟧{text[self.end :]}"


Groups = dict[tuple[int, int], Group]
"""By their starts and ends."""


@dataclass(frozen=True, slots=True)
class Disagreement:
    kind: Kind
    offset: int
    """How much of the text the parser that refuses it has taken."""
    groups: tuple[Group, Group] | None = None
    """An old and a new one that overlap."""


def disagreement(old: Side, new: Side, before: Document | int, after: Document | int) -> Disagreement | None:
    """Given their verdicts on a text."""
    if isinstance(before, int):
        return None if isinstance(after, int) else Disagreement("only_new", before)
    if isinstance(after, int):
        return Disagreement("only_old", after)
    trees = _groups(before, old.common), _groups(after, new.common)
    pair = _crossing(*trees) or _resized(*trees)
    return Disagreement("regrouped", max(pair[0].start, pair[1].start), pair) if pair else None


def _crossing(old: Groups, new: Groups) -> tuple[Group, Group] | None:
    """A rule more or less adds or removes a group, but never one that cuts across another."""
    entries = [(group, is_new) for is_new, each in enumerate((old, new)) for group in each.values()]
    around: list[Group] = []
    for group, is_new in sorted(entries, key=lambda entry: (entry[0].start, -entry[0].end)):
        while around and around[-1].end <= group.start:
            around.pop()
        if around and around[-1].end < group.end:
            return (around[-1], group) if is_new else (group, around[-1])
        around.append(group)
    return None


def _resized(old: Groups, new: Groups) -> tuple[Group, Group] | None:
    """Each parser passed over a group that the other chose, as when an `else` goes to another `if`."""
    lost = [group for place, group in old.items() if group.is_common and place not in new]
    gained = [group for place, group in new.items() if group.is_common and place not in old]
    pairs = ((one, other) for one in lost for other in gained if one.start < other.end and other.start < one.end)
    return next(pairs, None)


def _groups(document: Document, common: set[int]) -> Groups:
    """Of those with the same text, the innermost."""
    groups: Groups = {}
    text = document.text
    nodes = [(node, True) for node in view(document.parser.tree, document.language.grammar).children]
    for node, has_common_parent in nodes:
        is_common = node.kind == "rule" and node.number in common
        nodes += [(child, is_common) for child in node.children]
        start, end = node.start, node.end
        if node.kind != "comment" and end - start > 1:
            part = text[start:end]
            start, end = end - len(part.lstrip()), start + len(part.rstrip())
            if start < end:
                groups[start, end] = Group(
                    start, end, node.kind != "rule", node.number, is_common and has_common_parent
                )
    return groups
