"""What the two parsers make of one text."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from grammar_engine.generation.generator import verdict
from grammar_engine.syntax.language import Document, Language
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

    def marked_in(self, text: str) -> str:
        return f"{text[: self.start]}⟦{text[self.start : self.end]}⟧{text[self.end :]}"


@dataclass(frozen=True, slots=True)
class Disagreement:
    kind: Kind
    offset: int
    """How much of the text the parser that refuses it has taken."""
    groups: tuple[Group, Group] | None = None
    """An old and a new one that overlap, where neither holds the other."""


def disagreement(old: Language, new: Language, text: str) -> Disagreement | None:
    """A rule more or less adds or removes a group, but never one that cuts across another."""
    before, after = verdict(old, text), verdict(new, text)
    if isinstance(before, int):
        return None if isinstance(after, int) else Disagreement("only_new", before)
    if isinstance(after, int):
        return Disagreement("only_old", after)
    entries = [(group, is_new) for is_new, each in enumerate((before, after)) for group in _groups(each, text)]
    around: list[Group] = []
    for group, is_new in sorted(entries, key=lambda entry: (entry[0].start, -entry[0].end)):
        while around and around[-1].end <= group.start:
            around.pop()
        if around and around[-1].end < group.end:
            return Disagreement("regrouped", group.start, (around[-1], group) if is_new else (group, around[-1]))
        around.append(group)
    return None


def _groups(document: Document, text: str) -> list[Group]:
    """Of those with the same text, the innermost."""
    groups: dict[tuple[int, int], Group] = {}
    nodes = list(view(document.parser.tree, document.language.grammar).children)
    for node in nodes:
        nodes += node.children
        start, end = node.start, node.end
        if node.kind != "comment" and end - start > 1:
            part = text[start:end]
            start, end = end - len(part.lstrip()), start + len(part.rstrip())
            if start < end:
                groups[start, end] = Group(start, end, node.kind != "rule", node.number)
    return list(groups.values())
