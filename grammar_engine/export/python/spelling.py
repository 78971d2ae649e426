"""Python source for text from a grammar. Whatever that holds, it becomes only a string, a comment or a plain name."""

import re
import textwrap

from grammar_engine.grammar.model import Choice, Expression, Grammar, Ref, Repeat, Rule, Sequence
from grammar_engine.grammar.wording import printable

WIDTH = 120
INDENT = "    "
_LONGEST_NAME = 40
_OPERATORS = {(0, 1): "?", (0, None): "*", (1, None): "+"}


def string(text: str) -> str:
    source = repr(text)
    return f'"{source[1:-1]}"' if "'" not in text and '"' not in text else source


def regex_string(regex: str) -> str:
    """Raw, where that is possible."""
    ends_well = (len(regex) - len(regex.rstrip("\\"))) % 2 == 0
    for quote in ('"', "'", '"""') if "\\" in regex and regex.isprintable() and ends_well else ():
        if quote not in regex and not regex.endswith(quote[0]):
            return f"r{quote}{regex}{quote}"
    return string(regex)


def comment(text: str, indent: str = "") -> list[str]:
    lead = f"{indent}# "
    hanging = lead + INDENT * 2
    return textwrap.wrap(printable(text), WIDTH, initial_indent=lead, subsequent_indent=hanging, break_on_hyphens=False)


def word(name: str) -> str:
    """For a part of a name. It may be empty."""
    primed = re.sub(r"(?<=\w)['′]+$", lambda primes: "_prime" * len(primes[0]), name) if name[:1] != "'" else name
    return "_".join(re.findall("[A-Za-z0-9]+", primed))[:_LONGEST_NAME]


def unused(name: str, taken: set[str]) -> str:
    """Adds it to those that are taken."""
    free, number = name, 1
    while free in taken:
        number += 1
        free = f"{name}_{number}"
    taken.add(free)
    return free


def bracketed(opening: str, items: list[str], closing: str, indent: str = "") -> list[str]:
    """On one line if they fit, or else filled in between the brackets."""
    if len(line := f"{indent}{opening}{', '.join(items)}{closing}") <= WIDTH:
        return [line]
    lines = [indent + opening]
    for item in items:
        if len(lines) > 1 and len(lines[-1]) + len(item) + 2 <= WIDTH:
            lines[-1] += f" {item},"
        else:
            lines.append(f"{indent}{INDENT}{item},")
    return [*lines, indent + closing]


def rule_comment(grammar: Grammar, rule: Rule) -> list[str]:
    """In one notation for all grammars, and without their actions."""
    name = rule.stands_for[0] if rule.stands_for else rule.name
    head = f"{'?' if rule.display == 'hidden-if-single' else ''}{name}: "
    bodies = [
        (_written(grammar, each.body, True) or "ε") + (f" -> {each.alias}" if each.alias else "")
        for each in rule.alternatives
    ]
    if len(line := head + " | ".join(bodies)) <= WIDTH * 2 // 3:
        return comment(line, INDENT)
    bar = "| ".rjust(min(len(head), _LONGEST_NAME))
    return [line for place, body in enumerate(bodies) for line in comment((bar if place else head) + body, INDENT)]


def _written(grammar: Grammar, expression: Expression, is_whole: bool = False) -> str:
    match expression:
        case Ref(name=name):
            made_up = grammar.rules[name].stands_for if name in grammar.rules else None
            return made_up[0] if made_up else name
        case Repeat(item=item, minimum=least, maximum=most):
            return _written(grammar, item) + _OPERATORS.get((least, most), f"{{{least},{most or ''}}}")
        case Sequence(items=(only,)) | Choice(options=(only,)):
            return _written(grammar, only, is_whole and not isinstance(only, Choice))
        case Sequence(items=items):
            text = " ".join(_written(grammar, item) for item in items)
        case Choice(options=options):
            text = " | ".join(_written(grammar, option, True) or "ε" for option in options)
    return text if is_whole else f"({text})"
