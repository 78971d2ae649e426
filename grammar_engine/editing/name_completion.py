"""The names that can be written at a place in a document."""

from itertools import islice

from grammar_engine.editing.completion import is_in_comment
from grammar_engine.editing.mentions import NameRules
from grammar_engine.editing.scopes import Key, Mention
from grammar_engine.editing.symbols import SymbolTable
from grammar_engine.syntax.contexts import REJECTED
from grammar_engine.syntax.cursor import path_to_token
from grammar_engine.syntax.language import Document
from grammar_engine.syntax.tree import NO_NODE

MAX_NAMES = 1000


def name_start(document: Document, rules: NameRules, offset: int) -> tuple[int, int] | None:
    """If a name fits at the cursor: where the token before it ends, and where the name starts."""
    tree, parser = document.parser.tree, document.parser
    position = start = 0
    if offset:
        path, position = path_to_token(tree, offset - 1)
        token = path[-1]
        start, end = position + tree.padding(token), position + tree.width(token)
        typed = document.source.slice(start, offset)
        if offset <= start:
            if is_in_comment(document, token, position, offset):
                return None
            start = offset
        elif not typed.isidentifier() and tree.symbol(token) not in rules.terminals:
            if (offset < end and typed.strip()) or typed[-1].isalnum():
                return None
            position, start = end, offset
    context = parser.context_after(parser.path_before(position))
    fits = any(parser.contexts.advance(context, terminal) != REJECTED for terminal in rules.terminals)
    return (position, start) if fits else None


def names_at(
    document: Document, rules: NameRules, table: SymbolTable, position: int, start: int, offset: int
) -> list[Mention]:
    """Those with the first letter of what was typed from `start` on, nearest first."""
    tree = document.parser.tree
    path = document.parser.path_before(position)
    previous = path[-1] if path else NO_NODE
    if path and rules.is_called(tree.symbol(previous), rules.selectors):
        candidates = iter(table.members_after(table.mention_at(position - tree.width(previous))))
    elif path and tree.symbol(previous) in rules.before_labels:
        candidates = table.labels_in_view(position)
    else:
        candidates = table.in_view(position)
    typed = document.source.slice(start, offset).casefold()
    found: dict[Key, Mention] = {}
    for mention in candidates:
        if mention.spelling.casefold().startswith(typed[:1]) and (mention.start != start or mention.is_implicit):
            found.setdefault(mention.key, mention)
    return list(islice(found.values(), MAX_NAMES))
