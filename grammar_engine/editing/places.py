"""The tree around a place in a document."""

from collections import deque
from collections.abc import Iterator

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.flat import END, FlatGrammar
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.tree import LINK, MAX_TEXT_LENGTH, SEQUENCE, SKIP_PRODUCTION, SKIPPED, TOKEN
from grammar_engine.syntax.view import Cut, Node, Viewer

NEARBY = 3000


def tree_near(document: Document, offset: int, distance: int = NEARBY) -> Node:
    """What lies farther from the offset is elided."""
    cut = Cut(offset - distance, offset + distance, MAX_TEXT_LENGTH, set())
    return Viewer(document.parser.tree, document.language.grammar).whole(cut)


def nodes_around(root: Node, offset: int) -> list[Node]:
    """From the root inwards. Between two tokens that touch, the second."""
    found = [root]
    while True:
        touching = [each for each in found[-1].children if each.start <= offset <= each.end and each.start < each.end]
        if not touching:
            return found
        found.append(touching[-1])


def selections(document: Document, offset: int) -> list[tuple[int, int]]:
    nodes = nodes_around(tree_near(document, offset), offset)
    return list(dict.fromkeys((int(node.start), int(node.end)) for node in reversed(nodes)))


def rule_at(document: Document, offset: int) -> Span:
    """The alternative that took the token at or after an offset; in a comment, that comment's terminal."""
    tree, grammar = document.parser.tree, document.language.grammar
    leaf = nodes_around(tree_near(document, offset, 0), offset)[-1]
    comment = next((each for each in grammar.terminals if each.name == leaf.name and leaf.kind == "comment"), None)
    if comment and comment.span.end:
        return comment.span
    offset = min(leaf.start if leaf.kind == "token" else offset, document.source.length - 1)
    path, position = path_to_token(tree, offset) if offset >= 0 else ([], 0)
    if path and tree.symbol(path[-1]) == END:
        path = document.parser.path_before(position)
    for depth in range(len(path) - 2, 0, -1):
        parent, child = path[depth], path[depth + 1]
        is_token = tree.kind(child) == TOKEN
        if tree.kind(parent) == SEQUENCE:
            following = tree.production(tree.first_item(tree.thread(child))) if is_token and tree.thread(child) else -1
            if following >= 0 and (
                unit := _unit_above(grammar, grammar.productions[following].rhs[0], tree.symbol(child))
            ):
                return unit
        elif tree.production(parent) != SKIP_PRODUCTION:
            production = grammar.productions[tree.production(parent)]
            index = int(tree.kind(parent) == LINK) + sum(1 for _ in _parsed_before(document, parent, child))
            wanted = production.rhs[index] if is_token and index < len(production.rhs) else tree.symbol(child)
            return _unit_above(grammar, wanted, tree.symbol(child)) or production.span
    return grammar.nonterminal(grammar.start).span


def _parsed_before(document: Document, parent: int, child: int) -> Iterator[int]:
    tree = document.parser.tree
    sibling = tree.first_child(parent)
    while sibling != child:
        if tree.kind(sibling) != SKIPPED:
            yield sibling
        sibling = tree.thread(sibling)


def _unit_above(grammar: FlatGrammar, wanted: int, token: int) -> Span | None:
    """The LR parser makes no node for a production that only renames a token, so we find it in the grammar."""
    pending, seen = deque([wanted]), {wanted}
    while pending:
        for production in (grammar.productions[each] for each in grammar.alternatives[pending.popleft()]):
            if production.rhs == (token,) and wanted != token:
                return production.span
            if len(production.rhs) == 1 and production.rhs[0] not in seen:
                seen.add(production.rhs[0])
                pending.append(production.rhs[0])
    return None
