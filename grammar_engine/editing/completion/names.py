"""The names that can be written at a place in a document."""

from collections.abc import Sequence
from itertools import chain

from grammar_engine.editing.completion.cursor_word import context_at, is_in_comment, word_at
from grammar_engine.editing.names.lookups import Definitions
from grammar_engine.editing.names.rules import NameRules
from grammar_engine.editing.names.scopes import LEXICAL, Key, NameUse
from grammar_engine.editing.names.symbols import SymbolTable
from grammar_engine.editing.places import nodes_around, tree_near
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.tree import NO_NODE

MAX_NAMES = 1000
_NEARBY = 200


def name_start(document: Document, rules: NameRules, offset: int) -> tuple[int, int] | None:
    """If a name fits at the cursor: where the token before it ends, and where the name starts."""
    tree, contexts = document.parser.tree, document.parser.contexts
    if is_in_comment(document, offset):
        return None
    position, start = 0, offset
    if word := word_at(document, offset):
        position, start = word.position, word.start
    elif offset:
        path, position = path_to_token(tree, offset - 1)
        token_start, end = position + tree.padding(path[-1]), position + tree.width(path[-1])
        if token_start < offset:
            if offset < end and document.source.slice(token_start, offset).strip():
                return None
            position = end
    context = context_at(document, position)
    fits = any(contexts.advance(context, terminal) != REJECTED for terminal in rules.terminals)
    return (position, start) if fits else None


def expected_kinds(
    document: Document, rules: NameRules, table: SymbolTable, position: int, start: int, offset: int
) -> list[str]:
    """Of a name that starts after the token that ends at a position; none if any will do."""
    if not rules.expected_kinds:
        return []
    own = table.mention_at(start)
    if own and own.start == start and (own.expects or own.kind):
        return own.expects
    if kinds := table.kinds_missing_at(position, offset):
        return kinds
    # The repair may have gone another way, so we go by the token before.
    *outer, token = nodes_around(tree_near(document, position, _NEARBY), max(0, position - 1))
    if token.kind not in ("token", "skipped"):
        return []
    if token.number in rules.separators and (before := table.mention_at(token.start)) and before.expects:
        return before.expects
    spots = (spot for spots in rules.spots.values() for spot in spots if spot.expects)
    return [
        spot.expects
        for spot in spots
        if token.number in (spot.after or ())
        and (token.kind == "skipped" or [node.name for node in outer[-len(spot.path) :]] == spot.path)
    ]


def names_at(
    document: Document,
    rules: NameRules,
    table: SymbolTable,
    position: int,
    start: int,
    offset: int,
    kinds: Sequence[str] = (),
    imported: Sequence[Definitions] = (),
) -> list[NameUse]:
    """Those that start with what was typed from `start` on, nearest first. There are none for a new name."""
    own = table.mention_at(start)
    if own and own.start == start < offset and own.kind and not own.is_global:
        return []
    tree = document.parser.tree
    path = document.parser.path_before(position)
    previous = path[-1] if path else NO_NODE
    others: list[NameUse] = []
    if path and rules.is_called(tree.symbol(previous), rules.selectors):
        candidates = iter(table.members_after(table.mention_at(position - tree.width(previous))))
    elif path and tree.symbol(previous) in rules.before_labels:
        candidates = table.labels_in_view(position)
    else:
        candidates = table.in_view(position)
        others = [
            each for names in (*imported, rules.builtin) for key in names if key[0] == LEXICAL for each in names[key]
        ]
    typed = rules.folded(document.source.slice(start, offset))
    found: dict[Key, NameUse] = {}
    for mention in chain(candidates, others):
        if mention.key in found or (typed and not rules.folded(mention.spelling).startswith(typed)):
            continue
        # A built-in name of no known kind comes up only once it is begun.
        fits = not kinds or mention.kind in kinds or (mention.kind is None and typed)
        if fits and (mention is not own or mention.start != start or mention.is_implicit):
            found[mention.key] = mention
            if len(found) == MAX_NAMES:
                break
    return list(found.values())
