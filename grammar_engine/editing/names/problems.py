"""Undefined and duplicate names, and imports that lead nowhere."""

from collections.abc import Iterator
from itertools import chain
from operator import attrgetter

from grammar_engine.editing.names.imports import Linked
from grammar_engine.editing.names.lookups import providers
from grammar_engine.editing.names.scopes import LABELS, LEXICAL, Key, NameUse
from grammar_engine.editing.names.symbols import outwards
from grammar_engine.editing.names.units import Unit
from grammar_engine.grammar.diagnostics import Diagnostic, Related, error, warning
from grammar_engine.grammar.naming import KINDS, Naming
from grammar_engine.grammar.wording import did_you_mean, listed, quoted, with_article

MAX_PROBLEMS = 1000
# A suggestion compares one name with hundreds of others.
_MAX_SUGGESTIONS = 30


def name_problems(linked: Linked) -> Iterator[Diagnostic | None]:
    """None is a pause. It reads only the spellings and kinds of other files, so they may have been edited since."""
    imports = (error(link.span, "import", link.problem) for link in linked.links if link.problem)
    count = 0
    for found in chain(imports, _duplicates(linked.unit), _undefined(linked)):
        count += found is not None
        if found and count > MAX_PROBLEMS:
            yield warning(found.span, "limit", f"only the first {MAX_PROBLEMS:,} errors in names are shown")
            return
        yield found


def later_definition(use: NameUse) -> NameUse | None:
    """One that an unresolved use would see if it were hoisted."""
    definitions = (each for scope in outwards(use.scope) for each in scope.definitions.get(use.key, ()))
    return next((each for each in definitions if each.is_among(use.expects)), None)


def hoisting_advice(naming: Naming, definition: NameUse) -> str:
    places = ", ".join(f'"{place}"' for key, place in naming.places if key == definition.kind)
    if naming.has("hoisted") or not places:
        return f"add {quoted(places, 200) if places else 'its place'} to `hoisted` in the `names` table"
    return f"add {quoted(f'hoisted = [{places}]', 200)} to the `names` table"


def _duplicates(unit: Unit) -> Iterator[Diagnostic]:
    """Two kinds may share a name if `expects` tells their uses apart."""
    apart = unit.rules.expected_kinds
    groups = [] if unit.rules.naming.redeclares else [sorted(each, key=attrgetter("start")) for each in unit.repeated]
    for definitions in sorted(groups, key=lambda group: group[0].start):
        firsts: dict[str | None, NameUse] = {}
        for each in definitions:
            if each.is_implicit or each.key in unit.doubtful:
                continue
            rivals = (first for kind, first in firsts.items() if kind == each.kind or not {kind, each.kind} <= apart)
            if first := next(rivals, None):
                message = f"{quoted(each.spelling)} is already defined on line {unit.line_of(first.start)}"
                yield error(unit.span(each), "duplicate", message, Related(unit.span(first), "the first definition"))
            firsts.setdefault(each.kind, each)


def _undefined(linked: Linked) -> Iterator[Diagnostic | None]:
    unit, units = linked.unit, [linked.unit, *linked.imported]
    suggestions: dict[tuple[Key, object, str], str] = {}
    excused = {unit}
    for use in linked.unprovided:
        yield None
        name, assigned = quoted(use.spelling), unit.table.top.globals.get(use.key)
        if rivals := providers(use, linked.tables):
            files = listed([linked.name_of(linked.imported[index]) for index in rivals], "and")
            yield error(unit.span(use), "duplicate", f"{name} is defined in more than one imported file: {files}")
            continue
        if use.is_global or (assigned and assigned.is_among(use.expects)) or providers(use, [unit.rules.builtin]):
            continue
        if broken := next((each for each in units if each.is_cut_short or use.key in each.doubtful), None):
            if broken not in excused:
                excused.add(broken)
                message = f"{linked.name_of(broken)} has syntax errors, so it is not known whether it defines {name}"
                yield warning(linked.link_to[broken].span, "import", message)
            continue
        if later := later_definition(use):
            line, advice = unit.line_of(later.start), hoisting_advice(unit.rules.naming, later)
            message = f"{name} is used before its definition on line {line}; to allow that, {advice}"
            yield error(unit.span(use), "undefined", message, Related(unit.span(later), "the definition"))
            continue
        question = (use.key, next(outwards(use.scope)), " ".join(use.expects))
        if question not in suggestions and len(suggestions) < _MAX_SUGGESTIONS:
            suggestions[question] = did_you_mean(use.spelling, _spellings_for(use, linked))
        yield error(unit.span(use), "undefined", f"{name} {_lack(use, linked)}{suggestions.get(question, '')}")


def _visible(use: NameUse, linked: Linked) -> list[dict[Key, list[NameUse]]]:
    own = [scope.definitions for scope in outwards(use.scope)]
    return [*own, linked.unit.exports, *linked.tables, linked.unit.rules.builtin] if use.key[0] == LEXICAL else own


def _lack(use: NameUse, linked: Linked) -> str:
    other = next((each for table in _visible(use, linked) for each in table.get(use.key, ())), None)
    if other is None or other.kind is None:
        return "is not defined as a label" if use.key[0] == LABELS else "is not defined"
    expected = listed([_called(kind, linked.unit) for kind in KINDS if kind in use.expects])
    return f"is {_called(other.kind, linked.unit)}, but {expected} is expected here"


def _called(kind: str, unit: Unit) -> str:
    """The writer knows a `type` as a state, if the keyword `state` is what defines every one."""
    words = {place.after for key, place in unit.rules.naming.places if key == kind}
    keywords = words.pop() if len(words) == 1 else ()
    is_telling = len(keywords) == 1 and any(
        keywords[0] in place.path[-1].casefold() for key, place in unit.rules.naming.places if key == kind
    )
    return with_article(keywords[0] if is_telling and len(keywords[0]) > len("def") else kind)


def _spellings_for(use: NameUse, linked: Linked) -> dict[str, None]:
    return {
        each.spelling: None
        for table in _visible(use, linked)
        for key, definitions in table.items()
        for each in definitions
        if key[0] == use.key[0] and each.is_among(use.expects)
    }
