"""What Lark calls terminals and trees. Of two terminals that tie in everything else, the earlier name wins."""

import unicodedata
from collections.abc import Iterator

from grammar_engine.grammar.model import Choice, Expression, Grammar, Repeat, Sequence, Terminal
from grammar_engine.readers.lark.modules import ModuleEntry
from grammar_engine.readers.lark.statements import Literal, TemplateUse

_SIGNS = ".,:;+-*/\\|?!@#$%^&_<>=\"'`~(){}[]\n\t "
_WORDS = (
    "DOT COMMA COLON SEMICOLON PLUS MINUS STAR SLASH BACKSLASH VBAR QMARK BANG AT HASH DOLLAR PERCENT CIRCUMFLEX "
    "AMPERSAND UNDERSCORE LESSTHAN MORETHAN EQUAL DBLQUOTE QUOTE BACKQUOTE TILDE LPAR RPAR LBRACE RBRACE LSQB RSQB "
    "NEWLINE TAB SPACE"
)
_SIGN_NAMES = {**dict(zip(_SIGNS, _WORDS.split(), strict=True)), "\r\n": "CRLF"}
_STARTS_NAME = ("Lu", "Ll", "Lt", "Lm", "Lo", "Mn", "Mc", "Pc")
_IN_NAME = (*_STARTS_NAME, "Nd", "Nl")
_LEVELS = {Sequence: 0, TemplateUse: 1, Choice: 2}
"""That each adds to the depth in Lark's syntax tree of a grammar."""


def names_in_lark(grammar: Grammar, met: list[str]) -> dict[str, str]:
    """Of the terminals, by our name, given the order in which Lark meets those in rules."""
    terminals = [grammar.terminals[name] for name in dict.fromkeys([*met, *grammar.terminals])]
    names = {each.name: _mangled(each.name) for each in terminals if not each.anonymous}
    taken, ignored, unnamed = set(names.values()), 0, 0
    for terminal in terminals:
        if terminal.name in names:
            continue
        if terminal.ignored:
            name, ignored = f"__IGNORE_{ignored}", ignored + 1
        elif (name := _by_spelling(terminal)) in taken or not name:
            name, unnamed = f"__ANON_{unnamed}", unnamed + 1
        names[terminal.name] = name
        taken.add(name)
    return names


def tree_names(name: str, definition: ModuleEntry) -> dict[str, str]:
    """For a rule or an instance of a template, and for each `name -> alias`."""
    statement = definition.statement
    names = {name: statement.name.name if statement.parameters else _mangled(name)}
    for alternative, scope in definition.alternatives:
        if alternative.alias:
            names[f"{name} -> {alternative.alias}"] = _mangled(scope.full_name(alternative.alias))
    return names


def literals_in_larks_order(definition: ModuleEntry) -> list[Literal]:
    """It numbers those of a rule from the deepest level up."""
    found = [use for each, _ in definition.alternatives for use in _with_depths(each.body, int(each.alias is not None))]
    return [literal for _, literal in sorted(found, key=lambda use: -use[0])]


def _with_depths(part: Expression, depth: int) -> Iterator[tuple[int, Literal]]:
    match part:
        case Literal():
            yield depth, part
        case Repeat():
            yield from _with_depths(part.item, depth + 1)
        case TemplateUse(arguments=inner) | Choice(options=inner) | Sequence(items=inner):
            for each in inner:
                yield from _with_depths(each, depth + _LEVELS[type(part)])


def _by_spelling(terminal: Terminal) -> str:
    if terminal.pattern is None or not terminal.pattern.is_literal:
        return ""
    text = terminal.pattern.text
    is_word = unicodedata.category(text[0]) in _STARTS_NAME and all(unicodedata.category(c) in _IN_NAME for c in text)
    return _SIGN_NAMES.get(text, text.upper() if is_word else "")


def _mangled(name: str) -> str:
    """`module._NAME`, which came with an imported rule, is `_module__NAME`."""
    *modules, own = name.split(".")
    return "_" + "__".join([*modules, own[1:]]) if own.startswith("_") else "__".join([*modules, own])
