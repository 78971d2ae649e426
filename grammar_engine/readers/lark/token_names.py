"""The names that Lark gives to terminals. Of two that tie in everything else, the earlier name wins."""

import unicodedata
from collections.abc import Iterator

from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Rule, Sequence, Terminal

_SIGNS = ".,:;+-*/\\|?!@#$%^&_<>=\"'`~(){}[]\n\t "
_WORDS = (
    "DOT COMMA COLON SEMICOLON PLUS MINUS STAR SLASH BACKSLASH VBAR QMARK BANG AT HASH DOLLAR PERCENT CIRCUMFLEX "
    "AMPERSAND UNDERSCORE LESSTHAN MORETHAN EQUAL DBLQUOTE QUOTE BACKQUOTE TILDE LPAR RPAR LBRACE RBRACE LSQB RSQB "
    "NEWLINE TAB SPACE"
)
_SIGN_NAMES = {**dict(zip(_SIGNS, _WORDS.split(), strict=True)), "\r\n": "CRLF"}
_STARTS_NAME = ("Lu", "Ll", "Lt", "Lm", "Lo", "Mn", "Mc", "Pc")
_IN_NAME = (*_STARTS_NAME, "Nd", "Nl")


def names_in_lark(grammar: Grammar) -> dict[str, str]:
    """By our name."""
    met = [name for rule in grammar.rules.values() for name in _deepest_first(rule) if name in grammar.terminals]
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


def _deepest_first(rule: Rule) -> list[str]:
    """The order in which Lark numbers the patterns of a rule."""

    def uses(part: Expression, depth: int) -> Iterator[tuple[int, str]]:
        match part:
            case Ref():
                yield depth, part.name
            case Repeat():
                yield from uses(part.item, depth + 1)
            case Sequence(items=inner) | Choice(options=inner):
                for each in inner:
                    yield from uses(each, depth + 1)

    found = [use for each in rule.alternatives for use in uses(each.body, int(each.alias is not None))]
    return [name for _, name in sorted(found, key=lambda use: -use[0])]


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
