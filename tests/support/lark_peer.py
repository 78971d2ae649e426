"""Lark's own parser beside ours, and texts to try both on."""

import re

import lark
from lark.indenter import Indenter

from grammar_engine.grammar.patterns import parse_regex
from grammar_engine.loading import blueprint_of
from grammar_engine.syntax.language import Language
from support import configured
from support.random_grammars import random_sentence


def both_parsers(path, start, indent, **more):
    settings, postlex = {"start": repr(start), "parser": "'lalr'"}, None
    if indent:
        settings["indent"] = "{" + ", ".join(f"{key} = {value!r}" for key, value in indent.items()) + "}"
        names = {"NL_type": indent["newline"], "INDENT_type": indent["indent"], "DEDENT_type": indent["dedent"]}
        brackets = {"OPEN_PAREN_types": ["LPAR", "LSQB", "LBRACE"], "CLOSE_PAREN_types": ["RPAR", "RSQB", "RBRACE"]}
        postlex = type("Layout", (Indenter,), {**names, **brackets, "tab_len": indent["tab_width"]})()
    analysis = configured(path.parent, path.name, **settings)
    options = {"start": start, "parser": "lalr", "regex": True, "postlex": postlex, "import_paths": [str(path.parent)]}
    return analysis, Language(blueprint_of(analysis)), lark.Lark.open(str(path), **options, **more)


def damaged(rng, text):
    """One token, or one blank, is dropped, doubled or replaced by another of the text."""
    pieces = re.findall(r"\w+|[\s\S]", text) or [""]
    index = rng.randrange(len(pieces))
    pieces[index] = rng.choice(["", pieces[index] * 2, rng.choice(pieces)])
    return "".join(pieces)


def random_match(rng, items):
    """A text that a parsed regular expression is likely to match."""
    text = ""
    for operator, argument in items:
        if operator.name == "BRANCH":
            text += random_match(rng, rng.choice(argument[1]))
        elif operator.name == "SUBPATTERN":
            text += random_match(rng, argument[3])
        elif operator.name in ("MAX_REPEAT", "MIN_REPEAT"):
            text += "".join(
                random_match(rng, argument[2]) for _ in range(min(argument[1], argument[0] + rng.randrange(3)))
            )
        elif operator.name == "IN" and argument[0][0].name != "NEGATE":
            text += random_match(rng, [rng.choice(argument)])
        elif operator.name in ("LITERAL", "RANGE"):
            code = argument if operator.name == "LITERAL" else rng.randint(*argument)
            text += chr(code) if code < 0x10F000 else "p"
        elif operator.name in ("IN", "ANY", "NOT_LITERAL", "CATEGORY"):
            text += {"CATEGORY_DIGIT": "1", "CATEGORY_SPACE": " "}.get(str(argument), "q")
    return text


def generated(rng, flat, indent):
    text, depth = "", 0
    for terminal in (flat.terminals[number] for number in random_sentence(rng, flat, rng.choice([5, 20, 60]))):
        if indent and terminal.name in indent.values():
            depth += (terminal.name == indent["indent"]) - (terminal.name == indent["dedent"])
            text = text.rstrip() + "\n" + " " * depth
        elif terminal.pattern:
            text += random_match(rng, parse_regex(terminal.pattern.regex).items) + rng.choice(["", *" " * 9])
    return text
