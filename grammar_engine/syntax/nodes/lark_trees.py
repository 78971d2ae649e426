"""Builds the `lark.Tree` that Lark's own parser gives for a text."""

import gc
from importlib import import_module
from typing import Any, final

from mypy_extensions import i64

from grammar_engine.syntax.nodes.lark_rules import LarkRule, LarkRules
from grammar_engine.syntax.nodes.matching import DIRECTLY, Taking
from grammar_engine.syntax.tree import Tree
from grammar_engine.syntax.view import Node, Viewer


def lark_tree(tree: Tree, text: str, rules: LarkRules, has_positions: bool) -> Any:
    """For a tree without errors."""
    try:
        lark = import_module("lark")
    except ModuleNotFoundError:
        raise ImportError("`to_lark` needs Lark: run `pip install lark`") from None
    was_collecting = gc.isenabled()
    gc.disable()  # None of the new objects is garbage, and looking for some would double the time.
    try:
        top = Viewer(tree, rules.all_shown).inside(tree.root, 0)
        return _Builder(lark, text, rules, has_positions).build(Node("rule", "", 0, len(text), 0, top))
    finally:
        if was_collecting:
            gc.enable()


@final
class _Extent:
    """Where a token is, as Lark counts it. The numbers are objects, so that all trees that start here share them."""

    def __init__(
        self, start: object, line: object, column: object, end: object, end_line: object, end_column: object
    ) -> None:
        self.start = start
        self.line = line
        self.column = column
        self.end = end
        self.end_line = end_line
        self.end_column = end_column


@final
class _Frame:
    """A rule whose children are being built."""

    def __init__(self, rule: LarkRule, children: list[Node], takings: list[Taking], base: i64) -> None:
        self.rule = rule
        self.children = children
        self.takings = takings
        self.base = base
        """Where its values start."""
        self.index: i64 = 0
        self.first: _Extent | None = None
        self.last: _Extent | None = None

    def cover(self, first: _Extent | None, last: _Extent | None) -> None:
        if first is not None:
            self.first, self.last = self.first or first, last


@final
class _Builder:
    def __init__(self, lark: Any, text: str, rules: LarkRules, has_positions: bool) -> None:
        self._tree_class, self._token_class, self._meta_class = lark.Tree, lark.Token, lark.tree.Meta
        self._new_object: Any = object.__new__
        self._new_string: Any = str.__new__
        self._text = text
        self._rules = rules
        self._has_positions = has_positions
        settings = rules.written.settings
        self._is_dynamic = settings.parser == "earley" and settings.lexing != "basic" and not settings.indent
        self._layout = (settings.indent.indent, settings.indent.dedent) if settings.indent else ()
        self._values: list[Any] = []
        self._names: dict[LarkRule, Any] = {}
        self._line: i64 = 1
        self._line_number: object = 1
        self._line_start: i64 = 0
        self._next_break: i64 = self._break_from(0)
        self._latest = _Extent(0, 0, 0, 0, 0, 0)
        self._latest_end: i64 = 0

    def build(self, root: Node) -> Any:
        frame, outer = self._enter(root), list[_Frame]()
        while True:
            if frame.index < len(frame.children):
                child, taking = frame.children[frame.index], frame.takings[frame.index]
                if taking.route != DIRECTLY:
                    child = Node("rule", "", child.start, child.end, taking.route, [child])
                if child.kind == "rule":
                    outer.append(frame)
                    frame = self._enter(child)
                    continue
                extent = self._add_token(child, self._rules.keeps_tokens or not taking.use.is_dropped)
                frame.cover(extent, extent)
            else:
                inner = frame
                self._leave(inner)
                if not outer:
                    return self._values[0]
                frame = outer.pop()
                frame.cover(inner.first, inner.last)
            self._add_gaps(frame.takings[frame.index].gaps_after)
            frame.index += 1

    def _enter(self, node: Node) -> _Frame:
        rules, children = self._rules, node.children
        names: list[str] = []
        for child in children:
            if child.kind != "comment":
                names.append(rules.rule_names[child.number] if child.kind == "rule" else child.name)
        if len(names) < len(children):
            children = [child for child in children if child.kind != "comment"]
        rule = rules.of(node.number)
        takings = rule.matcher.match(names)
        if takings is None:
            raise ValueError(f"the tree of the empty text under `{rule.name}` is too large to build")
        frame = _Frame(rule, children, takings, len(self._values))
        self._add_gaps(rule.matcher.gaps_before)
        return frame

    def _add_gaps(self, count: i64) -> None:
        for _ in range(count):
            self._values.append(None)

    def _leave(self, frame: _Frame) -> None:
        values, first, last = self._values, frame.first, frame.last
        if frame.rule.is_inlined:
            return
        if frame.rule.inlines_single_child and len(values) - frame.base == 1:
            self._pass_on(frame, values[-1])
            return
        children, meta = values[frame.base :], None
        del values[frame.base :]
        if self._has_positions and first is not None and last is not None:
            meta = self._new_object(self._meta_class)
            _place(meta, first, last)
            _place_container(meta, first, last)
        tree = self._new_object(self._tree_class)
        tree.data, tree.children, tree._meta = self._name_of(frame.rule), children, meta
        values.append(tree)

    def _name_of(self, rule: LarkRule) -> Any:
        name: Any = self._names.get(rule)
        if name is None:
            name = self._names[rule] = self._token_class("RULE", rule.name) if rule.is_own_name else rule.name
        return name

    def _pass_on(self, frame: _Frame, only: Any) -> None:
        """A tree remembers the tokens that were dropped around it. Around anything else, they are forgotten."""
        first, last = frame.first, frame.last
        if only is None:
            frame.first = frame.last = None
        elif isinstance(only, str):
            token: Any = only
            if first is not last:
                frame.first = frame.last = _Extent(
                    token.start_pos, token.line, token.column, token.end_pos, token.end_line, token.end_column
                )
        elif self._has_positions and first is not None and last is not None:
            if only.meta.empty:
                _place(only.meta, first, last)
            _place_container(only.meta, first, last)

    def _add_token(self, node: Node, is_kept: bool) -> _Extent:
        is_layout = node.start == node.end and node.name in self._layout
        extent = self._latest if is_layout else self._extent(node.start, node.end)
        if is_kept:
            value = self._indentation(node) if is_layout else self._text[node.start : node.end]
            token = self._new_string(self._token_class, value)
            token.type, token.value = self._rules.token_types[node.number], value
            token.start_pos, token.line, token.column = extent.start, extent.line, extent.column
            token.end_pos, token.end_line, token.end_column = extent.end, extent.end_line, extent.end_column
            self._values.append(token)
        return extent

    def _indentation(self, node: Node) -> str:
        """Lark's indenter gives its tokens the place of the line break before them, and the blanks that end it."""
        return self._text[self._line_start : self._latest_end] if node.start < len(self._text) else ""

    def _extent(self, start: i64, end: i64) -> _Extent:
        self._count_lines_to(start)
        line, column = self._line_number, start - self._line_start + 1
        # The dynamic lexer ends a token on the line of its last character, even if that is a line break.
        self._count_lines_to(end - 1 if self._is_dynamic else end)
        self._latest = _Extent(start, line, column, end, self._line_number, end - self._line_start + 1)
        self._latest_end = end
        return self._latest

    def _count_lines_to(self, offset: i64) -> None:
        while self._next_break < offset:
            self._line, self._line_start = self._line + 1, self._next_break + 1
            self._line_number = self._line
            self._next_break = self._break_from(self._line_start)

    def _break_from(self, offset: i64) -> i64:
        found = self._text.find("\n", offset)
        return found if found >= 0 else len(self._text)


def _place(meta: Any, first: _Extent, last: _Extent) -> None:
    meta.empty = False
    meta.line, meta.column, meta.start_pos = first.line, first.column, first.start
    meta.end_line, meta.end_column, meta.end_pos = last.end_line, last.end_column, last.end


def _place_container(meta: Any, first: _Extent, last: _Extent) -> None:
    meta.container_line, meta.container_column, meta.container_start_pos = first.line, first.column, first.start
    meta.container_end_line, meta.container_end_column = last.end_line, last.end_column
    meta.container_end_pos = last.end
