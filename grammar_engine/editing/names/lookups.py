"""The loops over every name of a file. They settle the plain cases, and leave the rest to `SymbolTable`."""

from grammar_engine.editing.names.scopes import LEXICAL, MEMBERS, Key, NameUse, Scope, TablePart

Definitions = dict[Key, list[NameUse]]


def unresolved_in(part: TablePart) -> list[NameUse]:
    """Its uses that see no definition in the scopes around them. An assignment to a global counts as a use."""
    base, found = part.base, []
    for mention in part.mentions:
        is_use = mention.kind is None or mention.is_global
        if is_use and mention.key[0] != MEMBERS and not _sees_definition(mention, base + mention.offset):
            found.append(mention)
    return found


def _sees_definition(use: NameUse, offset: int) -> bool:
    scope: Scope | None = use.scope
    while scope is not None:
        definitions = scope.definitions.get(use.key) if scope.definitions else None
        if definitions is not None:
            for each in definitions:
                if each.is_among(use.expects) and (use.is_hoisted or each.is_in_view_at(offset)):
                    return True
        scope = scope.parent
    return False


def repeated_in(scopes: list[Scope]) -> list[list[NameUse]]:
    """The definitions that share a scope and a name."""
    return [definitions for scope in scopes for definitions in scope.definitions.values() if len(definitions) > 1]


def providers(use: NameUse, tables: list[Definitions]) -> list[int]:
    """The indexes of the tables that have a definition for it."""
    found: list[int] = []
    if use.key[0] == LEXICAL:
        for index, table in enumerate(tables):
            definitions = table.get(use.key)
            if definitions is not None and any(each.is_among(use.expects) for each in definitions):
                found.append(index)
    return found


def without_one_provider(uses: list[NameUse], tables: list[Definitions]) -> list[NameUse]:
    return [use for use in uses if len(providers(use, tables)) != 1]
