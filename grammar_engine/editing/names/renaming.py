"""Renames a name in a source file, if every name then still refers to what it did."""

from grammar_engine.editing.names.rules import NameRules
from grammar_engine.editing.names.scopes import LABELS, MEMBERS, NameUse, Scope
from grammar_engine.editing.names.symbols import SymbolTable, outwards
from grammar_engine.edits.answers import RenameError
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.language import Document


def to_rename(table: SymbolTable, offset: int) -> tuple[NameUse, list[NameUse]]:
    """The name at an offset, and all its occurrences. Raises RenameError."""
    mention = table.mention_at(offset)
    if mention is None:
        raise RenameError("There is no name to rename here.")
    symbol, name = table.resolve(mention), quoted(mention.spelling)
    if (symbol.key if isinstance(symbol, NameUse) else symbol)[0] == MEMBERS:
        raise RenameError(f"{name} is a member, and a grammar cannot tell all the places that refer to one.")
    if isinstance(symbol, NameUse) and symbol.is_implicit:
        raise RenameError(f"{name} is defined by the language.")
    occurrences = [each for each in table.alike(mention) if each]
    if not any(each.kind for each in occurrences):
        raise RenameError(f"{name} is not defined in this file.")
    return mention, occurrences


def renamed(document: Document, rules: NameRules, table: SymbolTable, offset: int, name: str) -> list[NameUse]:
    """The tokens to replace. Raises RenameError."""
    mention, occurrences = to_rename(table, offset)
    if problem := next(document.each_error(), None):
        line = document.source.line_of(problem.start) + 1
        raise RenameError(f"Mend the syntax error on line {line} first: it may hide which names are the same.")
    reserved = set(map(rules.folded, rules.naming.reserved))
    for word in (mention.spelling, name):
        if rules.folded(word) in reserved:
            raise RenameError(f"{quoted(word)} has a meaning of its own in this language.")
    scanner = Scanner(document.language.dfa, StringSource(name))
    scanner.scan(0)
    if scanner.terminal not in rules.terminals or (scanner.start, scanner.end) != (0, len(name)):
        is_keyword = scanner.terminal in rules.literals and scanner.end == len(name) and name.isalpha()
        raise RenameError(f"{quoted(name)} is {'a keyword' if is_keyword else 'not a name'} in this language.")
    key = (mention.key[0], rules.folded(name))
    if key != mention.key and (clash := _clash(table, occurrences, key)):
        line = document.source.line_of(clash.start) + 1
        raise RenameError(f"That would clash with another {quoted(name)} on line {line}.")
    return occurrences


def _clash(table: SymbolTable, occurrences: list[NameUse], key: tuple[str, str]) -> NameUse | None:
    """A name that would refer to something else afterwards."""
    symbol = table.resolve(occurrences[0])
    others = {each: table.resolve(each) for each in table.spelt(key)}
    homes = {each.home for each in occurrences if each.kind and not each.is_global}
    is_global = symbol == occurrences[0].key
    for other, meaning in others.items():
        if is_global and meaning == key:
            return other
        if not is_global and other.kind and not other.is_global and other.home in homes:
            return other
        if key[0] == LABELS and other.kind and any(_are_nested(other.home, home) for home in homes):
            return other
    with table.as_if_renamed(occurrences, key):
        for each in occurrences:
            if (meaning := table.resolve(each, key)) not in (symbol, key):
                return meaning if isinstance(meaning, NameUse) else each
        return next((other for other, meaning in others.items() if table.resolve(other) != meaning), None)


def _are_nested(one: Scope, other: Scope) -> bool:
    return one in outwards(other) or other in outwards(one)
