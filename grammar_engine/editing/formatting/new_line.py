"""The indentation of the line that Enter has just made, in a text that is usually unfinished."""

from collections.abc import Generator, Iterator

from grammar_engine.editing.formatting import Change
from grammar_engine.editing.formatting.lines import leaves_of
from grammar_engine.editing.formatting.margins import Style
from grammar_engine.editing.formatting.placing import Placer
from grammar_engine.editing.formatting.rules import MARGIN, Place
from grammar_engine.editing.formatting.shapes import bracket_balance, is_word
from grammar_engine.editing.places import tree_near
from grammar_engine.syntax.errors.blocks import indentation
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.view import Node

_BEFORE_BODY = (":", "then", "do", "else", "of", "begin", "repeat")
_NEARBY = 4000


def new_line_steps(document: Document, style: Style, line: int) -> Iterator[Change | None]:
    """A word such as `end` was typed where a statement would stand, so its line moves back too. None is a pause."""
    if document.language.dfa.lexicon.layout or document.language.grammar.skips_nothing:
        return
    moved: dict[int, str] = {}
    above = (yield from _margin_steps(document, style, line - 1, moved)) if line > 0 else None
    if above:
        start, end, margin = above
        if document.text[start:end] == margin + style.step and document.text[end : end + 1].isalpha():
            moved[line - 1] = margin
            yield above
    yield (yield from _margin_steps(document, style, line, moved))


def _margin_steps(
    document: Document, style: Style, line: int, moved: dict[int, str]
) -> Generator[None, None, Change | None]:
    """Repairs come after what is already typed, so the tree above the cursor is sound. `moved` has new margins."""
    language, source = document.language, document.source
    start, text = int(source.line_start(line)), document.text
    content = text[start : source.line_end(line)].lstrip(" \t")
    cursor = int(source.line_end(line)) - len(content)
    root, placer = tree_near(document, cursor, _NEARBY), Placer(language, text)
    leaves = list(leaves_of(root))
    if any(leaf.start < start < leaf.end and text[start : leaf.end].strip() for leaf in leaves):
        return None  # Inside a string or a comment.
    tokens = [leaf for leaf in leaves if not placer.shapes.is_filler(leaf)]
    typed = max((index + 1 for index, leaf in enumerate(tokens) if leaf.start < leaf.end <= cursor), default=0)
    following = next((leaf for leaf in tokens[typed:] if not content or leaf.start >= cursor), None)
    yield from placer.steps(root, following)
    place = placer.watched_place
    if not content or following is None or following.start != cursor:
        place = _for_new_text(placer, root, tokens[typed - 1], following) if typed else MARGIN
    base = ""
    if place.anchor >= 0:
        head = placer.lines.head_of(place.anchor)
        base = moved.get(source.line_of(head), indentation(source, head))
    margin = base + style.step * place.levels
    return Change(start, cursor, margin) if margin != text[start:cursor] else None


def _for_new_text(placer: Placer, root: Node, last: Node, following: Node | None) -> Place:
    """The token below shows where the next line stands, unless the last one leaves room for a body or another item."""
    shapes, around = placer.shapes, _rules_around(root, last)
    place, sign = placer.watched_place.body or placer.watched_place, shapes.sign(last)
    if sign in _BEFORE_BODY or bracket_balance(sign) > 0:
        if place.levels > 0 and _holds(around[-1], following) and last.kind != "skipped":
            return place
        own = placer.places.get(placer.lines.head_of(last.start))
        return Place(own.anchor if own and own.continues and sign not in "([" else int(last.start), 1)
    for node in around[::-1]:
        if _holds(node, following):
            break
        if shapes.takes_more_items(node) and (parts := shapes.parts(node)):
            item = shapes.start(parts[-1])
            if shapes.is_label(parts[-1]):
                return Place(item, 1)
            if len(parts) > 1 and item in placer.places and not placer.places[item].continues:
                return Place(item, 0)
            if is_word(shapes.sign(parts[0])) and node is not root:
                return Place(shapes.start(node), 1)
    return place


def _holds(node: Node, token: Node | None) -> bool:
    return token is not None and token.end <= node.end and any(leaf is token for leaf in leaves_of(node))


def _rules_around(root: Node, token: Node) -> list[Node]:
    """The rules around a token, from the outside in."""
    around = [root]
    while inner := [each for each in around[-1].children if each.children and each.start <= token.start < each.end]:
        around.append(inner[0])
    return around
