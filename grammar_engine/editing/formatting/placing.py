"""The place of each token that begins a line."""

from collections.abc import Container, Iterator

from grammar_engine.editing.formatting.lines import Lines
from grammar_engine.editing.formatting.rules import MARGIN, Place, Rule
from grammar_engine.editing.formatting.shapes import Shapes
from grammar_engine.syntax.language import Language
from grammar_engine.syntax.view import Node


class Placer:
    """Walks a tree from the top. Afterwards `places` has an entry for the start of each token that begins a line."""

    def __init__(self, language: Language, text: str, sealed: Container[int] = ()) -> None:
        self.shapes = Shapes(language, text)
        self.lines = Lines(text, self.shapes, sealed)
        self.places: dict[int, Place] = {}
        self.watched_place = MARGIN

    def steps(self, root: Node, watched: Node | None = None) -> Iterator[None]:
        """The watched token, which may be a missing one, gets its place wherever it stands: in `watched_place`."""
        yield from self.lines.steps(root)
        pending = [(root, MARGIN)]
        while pending:
            node, place = pending.pop()
            if not (parts := self.shapes.parts(node)):
                continue
            for part, own in zip(
                parts, Rule(self.shapes, self.lines, node, parts, place, node is root).places(), strict=True
            ):
                token = self.shapes.first_token(part) or part
                holds_watched = watched is not None and part.start <= watched.start <= part.end
                if part.children and (holds_watched or self.lines.has_start_within(part.start, part.end)):
                    pending.append((part, own))
                if part is not parts[0] and token.kind != "missing" and self.lines.begins_line(token.start):
                    self.places[int(token.start)] = own
                if part is not parts[0] and token is watched:
                    self.watched_place = own
                yield
