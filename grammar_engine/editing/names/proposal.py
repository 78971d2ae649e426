"""Guesses a `names` table from the keywords and rule names of a grammar, for its author to confirm."""

import contextlib
import re
from collections import Counter
from collections.abc import Iterator

from grammar_engine.grammar.lints.places import Fitting
from grammar_engine.grammar.model import Grammar, Terminal
from grammar_engine.grammar.naming import KINDS, Naming, Place

_KIND_WORDS = {
    "module": "module namespace package program",
    "class": "class interface trait",
    "type": "type typedef struct enum record union",
    "function": "function func fn fun def proc procedure sub macro method",
    "constant": "const constant",
    "parameter": "parameter parameters param params",
    "variable": "variable var let val local",
}
_KINDS = {word: kind for kind, words in _KIND_WORDS.items() for word in words.split()}
_SPARE_KINDS = ("type", "function", "class", "constant", "module", "variable")
"""For the things of a language's own, such as states. Each gets another, so that `expects` can tell them apart."""
_DEFINING = {"def", "defn", "definition", "decl", "declaration", "declarator", "block", "line"}
_IMPORTING = {"import", "include", "#include", "%include", "@import", "use", "require", "load"}
_USING = {"call", "goto", "return", "print", "on", "new", "extends", "ref", "emit", "send", "initial", "start", "end"}
_CONTROL = {
    "if",
    "else",
    "elif",
    "while",
    "until",
    "switch",
    "match",
    "case",
    "when",
    "assert",
    "throw",
    "raise",
    "not",
}
_NAME_TERMINAL = re.compile(r"(?i)(?:t|tok|token)?_?(?:c?name|id|ident|identifier)")
_MAX_PLACES = 8
_MAX_HOLDERS = 3
"""A list, a qualified name and a name."""


def proposed_names(grammar: Grammar) -> dict[str, str | list[str]]:
    """Empty if nothing in the grammar looks like a definition."""
    if (token := _name_terminal(grammar)) is None:
        return {}
    fitting = Fitting(grammar, Naming((token,), ()))
    places: dict[str, list[Place]] = {}
    for key, place in _guesses(fitting):
        if fitting.obstacle(key, place) is None and (key == "imports" or _takes_only_names(fitting, place)):
            places.setdefault(key, []).append(place)
    bodies = [each for key in ("class", "function") for each in places.get(key, ()) if _has_body(fitting, each.path[0])]
    owns = [key for key in places if key not in (*KINDS, "imports")]
    for own in sorted(owns, key=lambda key: not _has_body(fitting, places[key][0].path[0])):
        spare = next((kind for kind in _SPARE_KINDS if kind not in places), "variable")
        places.setdefault(spare, []).extend(places.pop(own))
    if not places.keys() & {*KINDS}:
        return {}
    table = {key: places[key][:_MAX_PLACES] for key in (*KINDS, "imports") if key in places}
    table["scopes"] = [Place(each.path) for each in bodies[:_MAX_PLACES]]
    table["hoisted"] = [each for key in ("module", "class", "type", "function") for each in table.get(key, ())]
    return {"token": token} | {key: list(dict.fromkeys(map(str, each))) for key, each in table.items() if each}


def _name_terminal(grammar: Grammar) -> str | None:
    uses = Counter(use.name for rule in grammar.rules.values() for use in rule.references())
    used = [grammar.terminals[name] for name, _ in uses.most_common() if name in grammar.terminals]
    open_ended = [each for each in used if not (each.pattern and each.pattern.is_literal)]
    by_name = (
        each.identifier or each.name for each in open_ended if _NAME_TERMINAL.fullmatch(each.identifier or each.name)
    )
    return next(by_name, None) or next((each.name for each in open_ended if _matches_only_words(each)), None)


def _matches_only_words(terminal: Terminal) -> bool:
    with contextlib.suppress(re.error, RecursionError, OverflowError):
        pattern = re.compile(terminal.pattern.text if terminal.pattern else "")
        return any(map(pattern.fullmatch, ("xy", "Xy"))) and not any(map(pattern.fullmatch, ("x y", "x;")))
    return False


def _guesses(fitting: Fitting) -> Iterator[tuple[str, Place]]:
    """Each with its key, or with the keyword of a thing that has no obvious kind."""
    for node in (each for each in fitting.children.bodies if not re.search(r"\s", each)):
        words = [word.lower() for word in re.findall(r"[A-Z]?[a-z]+|[A-Z]+", node)]
        children = sorted(fitting.children.of(node) & fitting.words.keys())
        keywords = [fitting.spellings.get(each, each).lower() for each in children if each not in fitting.names]
        subject = [word for word in words if word not in _DEFINING] or words
        if _IMPORTING & {*keywords}:
            yield "imports", Place((node,))
        elif defining := [word for word in keywords if word in _KINDS and not _USING & {*words}]:
            yield from ((_KINDS[word], Place((node,), after=(word,))) for word in defining)
        elif len(subject) == 1 and subject[0] in keywords and subject[0] not in _USING | _CONTROL:
            yield f"={subject[0]}", Place((node,), after=(subject[0],))
        elif subject and _KINDS.get(subject[-1]) == "parameter":
            yield "parameter", Place((node,), is_first=not subject[-1].endswith("s"))
        elif subject and subject[-1] in _KINDS and subject != words:
            yield _KINDS[subject[-1]], Place((node,), is_first=True)


def _takes_only_names(fitting: Fitting, place: Place) -> bool:
    """An expression can be a name too, but is no definition."""
    if fitting.picks(place, fitting.names.__contains__):
        return True
    holders = fitting.holders_for(place)
    inside = {child for holder in holders for child in fitting.children.of(holder)}
    return not inside & fitting.strings and len(holders) <= _MAX_HOLDERS


def _has_body(fitting: Fitting, node: str) -> bool:
    children = fitting.children.of(node)
    return any(each in fitting.children.bodies and fitting.children.of(each) - fitting.names for each in children)
