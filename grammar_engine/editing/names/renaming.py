"""Renames a name in a source file, if every name then still refers to what it did."""

from collections.abc import Iterator, Sequence

from grammar_engine.editing.names.lookups import Definitions, providers
from grammar_engine.editing.names.problems import hoisting_advice, later_definition
from grammar_engine.editing.names.rules import NameRules
from grammar_engine.editing.names.scopes import LABELS, MEMBERS, NameUse, Scope
from grammar_engine.editing.names.symbols import SymbolTable, outwards
from grammar_engine.edits.answers import RenameError
from grammar_engine.grammar.wording import quoted
from grammar_engine.lexer.dfa import Dfa
from grammar_engine.lexer.scanner import Scanner
from grammar_engine.lexer.source import StringSource
from grammar_engine.syntax.language import Document


def to_rename(rules: NameRules, table: SymbolTable, offset: int) -> tuple[NameUse, list[NameUse]]:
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
        if mention.key in rules.builtin:
            raise RenameError(f"{name} is defined by the language.")
        if (later := later_definition(mention)) and not rules.has_globals:
            raise RenameError(
                f"{name} is defined only further down. If it means that, {hoisting_advice(rules.naming, later)}."
            )
        raise RenameError(
            f"{name} is not defined in this file{' or in one that it imports' if rules.has_imports else ''}."
        )
    return mention, occurrences


def renamed(
    document: Document,
    rules: NameRules,
    table: SymbolTable,
    offset: int,
    name: str,
    imported: Sequence[Definitions] = (),
) -> list[NameUse]:
    """The tokens to replace. Raises RenameError."""
    mention, occurrences = to_rename(rules, table, offset)
    if problem := next(document.each_error(), None):
        line = document.source.line_of(problem.start) + 1
        raise RenameError(f"Mend the syntax error on line {line} first: it may hide which names are the same.")
    reserved = set(map(rules.folded, rules.naming.reserved))
    for word in (mention.spelling, name):
        if rules.folded(word) in reserved:
            raise RenameError(f"{quoted(word)} has a meaning of its own in this language.")
    _check_spelling(document.language.dfa, rules, name)
    key = (mention.key[0], rules.folded(name))
    if key != mention.key and (clash := _clash(table, occurrences, key)):
        line = document.source.line_of(clash.start) + 1
        raise RenameError(f"That would clash with another {quoted(name)} on line {line}.")
    for stray, advice in _strays(rules, table, next(each for each in occurrences if each.kind), imported):
        place = f"{quoted(stray.spelling)} on line {document.source.line_of(stray.start) + 1}"
        raise RenameError(f"The {place} may mean this one, but would be left as it is. {advice}.")
    return occurrences


def _check_spelling(dfa: Dfa, rules: NameRules, name: str) -> None:
    """Another pattern may match it better, and yet be tried only in other places or start conditions."""
    scanner = Scanner(dfa, StringSource(name))
    scanner.scan(0)
    is_whole = (scanner.start, scanner.end) == (0, len(name))
    if is_whole and scanner.terminal in rules.terminals:
        return
    if is_whole and scanner.terminal in rules.literals and name.isalpha():
        raise RenameError(f"{quoted(name)} is a keyword in this language.")
    ranks = [rank for rank, rule in enumerate(dfa.rules) if rule.terminal in rules.terminals or not rule.is_ordinary]
    if not name or scanner.match(0, dfa.of_ranks(ranks)) < 0 or scanner.end != len(name):
        raise RenameError(f"{quoted(name)} is not a name in this language.")


def _strays(
    rules: NameRules, table: SymbolTable, definition: NameUse, imported: Sequence[Definitions]
) -> Iterator[tuple[NameUse, str]]:
    """The unresolved uses that could be meant for a definition, each with what would settle that."""
    if definition.is_global:
        return
    if owner := definition.home.named_by:
        for use in table.spelt((MEMBERS, definition.key[1])):
            is_selected = use.owner is not None and table.resolve(use.owner) is table.resolve(owner)
            if is_selected and not isinstance(table.resolve(use), NameUse):
                yield use, f"A `member` cannot be followed into the scope of {quoted(owner.spelling)}"
    # Where names can be global, one that is not in view means something of its own.
    if rules.has_globals or definition.key in rules.builtin:
        return
    base = definition.scope.part.base
    for use in table.spelt(definition.key):
        is_delayed = definition.start < use.start < base + definition.in_view_from
        if isinstance(table.resolve(use), NameUse) or is_delayed or not definition.is_among(use.expects):
            continue
        if providers(use, list(imported)):
            continue
        if definition.home in outwards(use.scope):
            yield use, f"It comes before the definition: {hoisting_advice(rules.naming, definition)}"
        elif rules.naming.checks:
            yield use, "It is outside the scope of the definition: mend it, or see `scopes` in the `names` table"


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
