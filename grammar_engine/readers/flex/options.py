"""The words after `%option`, and those that do not go together."""

import re

from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.flex.layout import SectionReader

_SWITCHES = """7bit 8bit align always-interactive array backup batch bison-bridge bison-locations c++ case-insensitive
case-sensitive caseful caseless debug default ecs fast full input interactive lex-compat line main meta-ecs
never-interactive perf-report pointer posix-compat read reentrant reject stack stdinit stdout tables-verify unistd unput
verbose warn yy_pop_state yy_push_state yy_scan_buffer yy_scan_bytes yy_scan_string yy_top_state yyalloc yyfree yylineno
yymore yyrealloc yywrap yyget_leng yyget_text"""
_NOUNS = ("debug", "extra", "lineno", "in", "out", "lval", "lloc")
_ACCESSORS = [f"yy{verb}_{noun}" for verb in ("get", "set") for noun in _NOUNS]
_WITH_VALUE = ("extra-type", "header", "header-file", "outfile", "prefix", "tables-file", "yyclass")
_KNOWN = (*_SWITCHES.split(), *_ACCESSORS, *_WITH_VALUE)
_SYNONYMS = {"case-insensitive": "caseless", "bison-locations": "bison-bridge", "always-interactive": "interactive"}
_OPPOSITES = {"case-sensitive": "caseless", "caseful": "caseless", "batch": "interactive"}
_OPTION = re.compile(r'(?P<name>[\w+-]+)(?P<equals>[ \t]*=[ \t]*(?P<value>"[^"]*")?)?|(?P<comment>/[*/].*)|\S+')
_CLASHES = (
    *(("c++", other) for other in ("reentrant", "bison-bridge", "fast")),
    *(("lex-compat", other) for other in ("c++", "reentrant", "bison-bridge", "full", "fast")),
    *(("interactive", other) for other in ("full", "fast")),
    ("full", "fast"),
)


def read_options(reader: SectionReader, start: int, end: int) -> None:
    options = reader.sections.options
    for found in _OPTION.finditer(reader.text, start, end):
        written = (found["name"] or "").lower()
        name = re.sub("^(?:no)+", "", written)
        if problem := _problem(reader, found, name):
            reader.complain(*found.span(), problem)
            return
        is_on = (len(written) - len(name)) % 4 == 0
        name, is_on = (_OPPOSITES[name], not is_on) if name in _OPPOSITES else (_SYNONYMS.get(name, name), is_on)
        options.pop(f"no{name}" if is_on else name, None)
        options[name if is_on else f"no{name}"] = reader.span(*found.span())


def _problem(reader: SectionReader, found: re.Match[str], name: str) -> str | None:
    if found["comment"]:
        return "flex allows no comment after `%option`; put it on a line of its own"
    if not found["name"]:
        return f"{quoted(found[0])} is no option; options are separated by spaces"
    if name not in _KNOWN:
        advice = reader.reading.did_you_mean(found["name"], [*_KNOWN, *(f"no{each}" for each in _KNOWN)])
        return f"{quoted(found['name'])} is no option of flex 2.6{advice}"
    if name in _WITH_VALUE and not found["value"]:
        return f'{quoted(name)} needs a value in double quotes: `{name}="..."`'
    return f"{quoted(name)} takes no value" if found["equals"] and name not in _WITH_VALUE else None


def check_options(reader: SectionReader) -> None:
    options = reader.sections.options
    for one, other in _CLASHES:
        if one in options and other in options:
            reader.complain(
                options[other].start, options[other].end, f"flex cannot combine this option with {quoted(one)}"
            )
