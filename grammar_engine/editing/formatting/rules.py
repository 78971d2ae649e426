"""Where each part of a rule would stand if it began a line: so many levels to the right of an earlier line."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from grammar_engine.editing.formatting.lines import Lines
from grammar_engine.editing.formatting.shapes import SEPARATORS, Shapes, bracket_balance, is_word
from grammar_engine.syntax.view import Node

_LATER_PARTS = ("then", "do", "begin", "until", "loop")
_PAIRED_PARTS = {"do": "while", "let": "in"}
_BEFORE_BODY = ("then", "do", "else", ")")
_BLOCK_STARTS = ("{", "begin")


@dataclass(frozen=True, slots=True)
class Place:
    """Of a line, from the line that holds the offset `anchor`."""

    anchor: int
    levels: int
    freedom: Literal["none", "deeper"] = "none"
    """`deeper` where people differ, so that a tidy choice to the right of the anchor stays."""
    body: "Place | None" = None
    """For a closer or an `else`: the place of what it ends."""
    continues: bool = False
    """Whether the line goes on with an expression."""
    may_be_level: bool = False
    """Whether it may also stay just below the anchor, as some put a `case` below its `switch`."""

    @property
    def is_level_by_default(self) -> bool:
        return self.levels == 0 and self.freedom == "deeper" and not self.continues


MARGIN = Place(-1, 0)


class Rule:
    """Places the parts of one node, from left to right."""

    def __init__(
        self, shapes: Shapes, lines: Lines, node: Node, parts: list[Node], place: Place, is_root: bool
    ) -> None:
        self._shapes, self._lines = shapes, lines
        self._node, self._parts, self._place, self._is_root = node, parts, place, is_root
        self._signs = [shapes.sign(part) for part in parts]
        self._start = shapes.start(parts[0])
        self._is_list = shapes.is_list(node)
        self._takes_items = is_word(self._signs[0]) and shapes.takes_more_items(node)
        # A block that opens on the last line of a long heading is indented from the heading's first.
        follows_heading = place.is_level_by_default and not self._lines.begins_line(self._start)
        self._home = place.anchor if follows_heading and shapes.first_sign(parts[0]) in _BLOCK_STARTS else self._start
        self._closer = self._find_closer()
        self._is_block = self._closer > 0 or "until" in self._signs[1:] or self._shapes.is_inner(parts[0])
        self._begin = self._signs.index("begin") if "begin" in self._signs else 0
        self._openers: list[tuple[int, str]] = []
        self._has_head = self._closer > 0
        self._peer: int | None = None
        """The start of the latest item that begins a line."""
        self._has_item_in_line = False
        """Whether a list begins on the line of its keyword, so that later items may stand below the first."""
        self._label: int | None = None

    def places(self) -> Iterator[Place]:
        for index, (part, sign) in enumerate(zip(self._parts, self._signs, strict=True)):
            yield self._place_of(index) if index else self._place
            start = self._shapes.start(part)
            if bracket_balance(sign) > 0:
                self._openers.append((start, sign))
            elif bracket_balance(sign) < 0 and self._openers:
                self._openers.pop()
            if sign and sign not in SEPARATORS:
                self._has_head, self._peer = True, None
            elif not sign and self._shapes.is_label(part):
                self._label = start
            elif not sign and self._lines.begins_line(start):
                self._peer = start
            elif part.children and part.name == self._parts[-1].name:
                self._has_item_in_line = True

    def _find_closer(self) -> int:
        """The index of the part that ends the node as a block, unless its opener is a bracket beside it; or 0."""
        parts, last = self._parts, len(self._parts) - 1
        for index in range(last, max(0, last - 4), -1):
            token = self._shapes.first_token(parts[index])
            assert token is not None
            if self._shapes.sign(token) == "</" or self._signs[index : index + 2] == ["<", "/"]:
                return index
            if index > last - 3 and (token is parts[index] or not self._is_list):
                if self._shapes.ends_block(token, token is parts[index] and index >= last - (self._signs[last] == ";")):
                    return index
                if bracket_balance(self._shapes.sign(token)) < 0 and not any(
                    bracket_balance(s) > 0 for s in self._signs
                ):
                    return index
        return 0

    def _place_of(self, index: int) -> Place:
        part, sign = self._parts[index], self._signs[index]
        if self._openers:
            return self._in_brackets(index)
        body = Place(self._home, 1)
        if index == self._closer:
            return Place(self._home, 0, body=body)
        if self._begins_later_part(index):
            return Place(self._home, 0, "deeper" if sign in ("then", "do", "begin") else "none", body)
        if sign and is_word(sign) and self._starts_round(index):
            self._home = self._shapes.start(part)
            return self._beside_first("deeper")
        if not self._has_head and (not sign or sign in SEPARATORS or self._is_list):
            return self._in_sequence(index)
        if self._is_block and (not sign or is_word(sign)):
            is_heading = self._signs[index - 1] == ";" and index < self._begin
            body = replace(body, may_be_level=self._shapes.first_sign(part).startswith("var"))
            return Place(self._home, 0, "deeper") if is_heading else self._item(part, body)
        return self._after_head(index)

    def _in_brackets(self, index: int) -> Place:
        (opener, bracket), part, sign = self._openers[-1], self._parts[index], self._signs[index]
        follows_heading = bracket == "{" and len(self._openers) == 1 and not self._lines.begins_line(opener)
        home = self._home if opener == self._start or (follows_heading and is_word(self._signs[0])) else opener
        is_hanging = self._lines.ends_line(opener) and "(" not in bracket
        body = Place(home, 1, "none" if is_hanging else "deeper")
        if bracket_balance(sign) < 0:
            return Place(home, 0, body.freedom, body)
        if self._signs[index - 1] not in ("", bracket, *SEPARATORS) and bracket_balance(self._signs[index - 1]) >= 0:
            return Place(self._shapes.start(self._parts[index - 1]), 1, "deeper", continues=True)
        return self._item(part, body)

    def _item(self, part: Node, body: Place) -> Place:
        if self._shapes.is_label(part):
            return replace(body, may_be_level=True) if self._label is None else Place(self._label, 0)
        return body if self._label is None else Place(self._label, 1)

    def _begins_later_part(self, index: int) -> bool:
        sign, token = self._signs[index], self._shapes.first_token(self._parts[index])
        is_inner = token is not None and self._shapes.is_inner(token)
        return is_inner or sign in _LATER_PARTS or sign == _PAIRED_PARTS.get(self._signs[0])

    def _starts_round(self, index: int) -> bool:
        """For a keyword: whether it begins another item of a list whose items have no rule of their own."""
        if index == 1 and len(self._parts) > 3 and self._shapes.is_same_rule(self._parts[0], self._node):
            return not self._shapes.is_same_rule(self._parts[-1], self._node)
        is_next = self._signs[index] == self._signs[0] or (self._is_root and self._signs[index - 1] == ";")
        return is_next and not self._is_block

    def _beside_first(self, freedom: Literal["none", "deeper"]) -> Place:
        if self._lines.begins_line(self._start):
            return Place(self._start, 0, freedom)
        if self._peer is not None and self._place.freedom != "none":
            return Place(self._peer, 0, "deeper")
        return replace(self._place, freedom="deeper", body=None)

    def _in_sequence(self, index: int) -> Place:
        """The node has no keyword or operator of its own so far."""
        part, first = self._parts[index], self._shapes.first_sign(self._parts[index])
        if self._label is not None and (self._is_list or self._shapes.is_label(self._parts[0])):
            return Place(self._label, 0 if self._shapes.is_label(part) else 1, "deeper" if first == "{" else "none")
        if self._is_list:
            is_aligned = self._place.freedom == "deeper" and self._signs[index - 1] == ","
            return self._beside_first("deeper" if is_aligned or self._signs[index] else "none")
        if first in _BLOCK_STARTS:
            is_body = first == "begin" and self._place.is_level_by_default
            return replace(self._place, body=None) if is_body else Place(self._home, 0, "deeper")
        is_finished = self._is_root or self._lines.text[self._parts[index - 1].end - 1] in ",;}\r\n"
        if not is_finished and (not self._parts[0].children or (first and not is_word(first))):
            return self._continuation()
        return self._beside_first("deeper")

    def _after_head(self, index: int) -> Place:
        """After a keyword or operator, with no closer to come."""
        part, before = self._parts[index], self._parts[index - 1]
        first, previous = self._shapes.first_sign(part), self._signs[index - 1]
        if first in _BLOCK_STARTS:
            return Place(self._home, 0, "deeper")
        if previous == ";" and (self._peer is None or self._is_root):
            return Place(self._home, 0, "deeper")
        if not is_word(self._signs[0]):
            return Place(self._home, 1, "deeper", may_be_level=True) if previous == ":" else self._continuation()
        follows_condition = index == 2 and not previous and self._shapes.first_sign(before) == "("
        is_body = not self._signs[index] and (previous in _BEFORE_BODY or follows_condition)
        is_item = self._takes_items and bool(part.children) and not self._has_item_in_line
        return Place(self._home, 1, "none" if is_body or is_item else "deeper")

    def _continuation(self) -> Place:
        """Operands that nest to the right stand below each other, and make no stairs."""
        head = self._lines.head_of(self._start)
        if self._place.continues and head > self._lines.head_of(self._place.anchor):
            return Place(head, 0, "deeper", continues=True)
        is_operand = head == self._start and self._place.freedom == "deeper"
        return Place(self._home, 1, "deeper", continues=True, may_be_level=is_operand)
