"""Edits that damage the structure of a whole file: how long the slowest takes, with its errors, beside a fresh open."""

import os
import random
import re
from pathlib import Path

from editing import lua_text
from grammar_engine import load_language
from timing import CORPUS, duration, median_seconds, seconds

PLACES = 25
SHORTEST = 2000
LUA_OPENER = r"(?m)^[ \t]*(?=(?:local )?function\b|if\b.*\bthen$|(?:for|while)\b.*\bdo$|.*\{$)"
PASCAL_OPENER = r"(?mi)^[ \t]*(?=(?:procedure|function|begin|case|repeat|record)\b|\w.*\bbegin[ \t]*$)"
LINE = r"(?m)^[ \t]*(?=\w)"
# Where, how many characters go, and what is typed.
LUA_EDITS = [(LUA_OPENER, 1, ""), (LUA_OPENER, 0, "-- "), (LINE, 0, "return "), (LINE, 0, "return\n"), (LINE, 0, '"')]
PASCAL_EDITS = [
    (PASCAL_OPENER, 1, ""),
    (PASCAL_OPENER, 0, "{"),
    (LINE, 0, "return "),
    (LINE, 0, "'"),
    (LINE, 0, "end."),
]


def table():
    print("| Damaging edits | Edits | Fresh open | Median | Slowest | Slowest / open |\n|---|---|---|---|---|---|")
    lua, pascal = load_language("lua"), load_language("pascal")
    modules = long_and_valid(lua, CORPUS.glob("lua-*/**/*.lua"))
    row(f"{len(modules)} Lua modules of {SHORTEST:,} lines or more", lua, modules, LUA_EDITS)
    for lines in (10_000, 100_000):
        row(f"{lines:,} lines of Lua", lua, [lua_text(lines)], LUA_EDITS)
    folder = os.environ.get("PARSEWRIGHT_PASCAL")
    programs = long_and_valid(pascal, Path(folder).glob("**/*.pas")) if folder else []
    if not programs:
        print("\nNo Pascal: set PARSEWRIGHT_PASCAL to a folder with long programs in ISO Pascal.")
        return
    row(f"{len(programs)} Pascal programs of {SHORTEST:,} lines or more", pascal, programs, PASCAL_EDITS)
    row("Each of those with its routines ten times", pascal, [tenfold(pascal, each) for each in programs], PASCAL_EDITS)


def long_and_valid(language, paths):
    texts = [path.read_text(errors="replace") for path in sorted(paths)]
    return [text for text in texts if text.count("\n") >= SHORTEST and not language.open(text).errors]


def tenfold(pascal, text):
    routines = re.findall(r"(?m)^    routine (\d+)\.\.(\d+)", pascal.open(text).dump())
    start, end = int(routines[0][0]), int(routines[-1][1])
    return text[:start] + (text[start:end] + "\n") * 10 + text[end:]


def damages(text, kinds):
    """Each kind at its first place, and at others chosen at random."""
    rng = random.Random(0)
    for pattern, length, typed in kinds:
        places = [match.end() for match in re.finditer(pattern, text)]
        for place in places[:1] + rng.sample(places, min(len(places), PLACES - 1)):
            yield place, place + length, typed


def edit_seconds(language, text, start, end, typed):
    """The better of two tries, each in a document that has met no error yet."""

    def edit(document):
        document.edit(start, end, typed)
        return document.errors

    return min(seconds(edit, language.open(text)) for _ in range(2))


def row(title, language, texts, kinds):
    """Gives the times of the file whose slowest edit is slowest for its size."""
    results = []
    for text in texts:
        times = sorted(edit_seconds(language, text, *damage) for damage in damages(text, kinds))
        opening = median_seconds(7, language.open, text)
        results.append((times[-1] / opening, len(times), opening, times[len(times) // 2], times[-1]))
    ratio, _, *times = max(results)
    count = sum(result[1] for result in results)
    print(f"| {title} | {count} | {' | '.join(map(duration, times))} | {ratio:.1f} |", flush=True)
