"""Whether an error stands on the line of its mistake, and whether one mistake hides the next."""

import json
import random
import re

from editing import lua_text
from grammar_engine import load_language
from timing import CORPUS

TRIES = 1000
TOKEN = re.compile(r'(?m)^ *(?:\[\d+\] )?(?!COMMENT|SHEBANG)(\S+) (\d+)\.\.(\d+) "')


def table():
    lua, json_language = load_language("lua"), load_language("json")
    modules = [path.read_text(errors="replace") for path in sorted(CORPUS.glob("lua-*/**/*.lua"))]
    modules = [text for text in modules if 60 < text.count("\n") < 1500 and not lua.open(text).errors]
    records = list(json.loads(next(CORPUS.glob("json-mime-db/**/*.json")).read_text()).items())
    pages = [json.dumps(dict(records[start : start + 50]), indent=2) for start in range(0, len(records), 50)]
    print("| Places of errors | Share |\n|---|---|")
    for name, language, texts, first in (("Lua", lua, modules, "NAME"), ("JSON", json_language, pages, "STRING")):
        share = share_of(language, texts, lambda *token, kind=first: starts_line(kind, *token), is_earlier)
        print(f"| {name}, the name or key that starts a line deleted: the error is on an earlier line | {share:.1%} |")
        share = share_of(language, texts, is_last_comma, is_at_the_gap)
        print(f"| {name}, the comma that ends a line deleted: the error is at the end of that line | {share:.1%} |")
    for closers in (")", ")]}"):
        share = stray_closers(lua, lua_text(100_000), closers)
        print(f"| {TRIES:,} stray `{closers}` in 100,000 lines of Lua: reported on their line | {share:.1%} |")


def tokens(language, text):
    return [(name, int(start), int(end)) for name, start, end in TOKEN.findall(language.open(text).dump())]


def starts_line(kind, text, name, start, end):
    return name == kind and not text[text.rfind("\n", 0, start) + 1 : start].strip()


def is_last_comma(text, name, start, end):
    return name == '","' and text[end : end + 1] == "\n"


def is_earlier(text, place, error):
    return error.start <= text.rfind("\n", 0, place)


def is_at_the_gap(text, place, error):
    return error.start == error.end <= place and not text[error.start : place].strip()


def share_of(language, texts, is_chosen, holds):
    """Of the deletions that make an error at all."""
    rng = random.Random(0)
    places = [(text, each) for text in texts for each in tokens(language, text) if is_chosen(text, *each)]
    verdicts = []
    for text, (_, start, end) in rng.sample(places, TRIES):
        changed = text[:start] + text[end:]
        if error := next(language.open(changed).each_error(), None):
            verdicts.append(holds(changed, start, error))
    return sum(verdicts) / len(verdicts)


def stray_closers(lua, text, closers):
    """Each before the first token of a line."""
    rng = random.Random(0)
    firsts = [start for name, start, end in tokens(lua, text) if starts_line(name, text, name, start, end)]
    places = sorted(rng.sample(firsts, TRIES))
    parts = [text[start:end] for start, end in zip([0, *places], [*places, len(text)], strict=True)]
    document = lua.open("".join(f"{part}{rng.choice(closers)} " for part in parts[:-1]) + parts[-1])
    reported = {document.source.line_of(error.start) for error in document.errors}
    lines = lua.open(text).source
    return sum(lines.line_of(place) in reported for place in places) / TRIES
