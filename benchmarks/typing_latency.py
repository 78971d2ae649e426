"""Typing through broken states, with what an editor asks for after each key. All over LSP, in 100,000 lines."""

import os
import re

from client import OURS, Client
from editing import json_text, lua_text
from keystrokes import keystroke
from timing import duration, seconds

LUA_CODE = 'local function area(shape, scale)\n  if shape.kind == "disc" then return scale * (shape.r ^ 2) end\nend\n'
VISIBLE_LINES = 60
JSON_CODE = '{"id": 17, "name": "disc", "tags": ["new", null], "sold": true},\n'


def table():
    print("| Typing | Diagnostics: median | 99th percentile | With completion and colours: median | 99th percentile |")
    print("|---|---|---|---|---|")
    for name, language, text, starts, pieces in cases():
        times = [each for start in starts for each in typed(language, text, start, pieces)]
        columns = (sorted(column) for column in zip(*times, strict=True))
        figures = (duration(column[len(column) * share // 100]) for column in columns for share in (50, 99))
        print(f"| {name} | {' | '.join(figures)} |", flush=True)


def run():
    """The 99th percentile, with the colours of the visible lines, beside the median keystroke of the JSON server."""
    theirs = keystroke([os.environ["JSON_LANGUAGE_SERVER"], "--stdio"], json_text(100_000), True, 20)
    for name, language, text, starts, pieces in cases():
        if language == "lua" and pieces is LUA_CODE:
            times = sorted(
                whole for start in starts for _, whole in typed(language, text, start, pieces, VISIBLE_LINES)
            )
            work = f"Typing in 100,000 lines of {name.partition(':')[0]}, 99th percentile"
            yield work, times[len(times) * 99 // 100], "VS Code's JSON server, median", theirs


def cases():
    lua, json = lua_text(100_000), json_text(100_000)
    in_lua, in_json = spread(lua, r"(?m)^do\n(?=local)"), spread(json, r"(?m)^  \},\n")
    yield "Lua: a function, with its brackets, quotes and blocks", "lua", lua, in_lua, LUA_CODE
    yield "Lua: a long comment", "lua", lua, in_lua, "--[==[ a remark\nin two lines ]==]\n"
    yield "Lua: pasting 1,000 lines", "lua", lua, in_lua, [LUA_CODE * 333] * 5
    broken = damaged(lua, r"(?m)^ *local \w+ =", " =")
    yield "Lua with 1,000 errors", "lua", broken, spread(broken, r"(?m)^do\n(?=local)"), LUA_CODE
    yield "JSON: a record, with its brackets and quotes", "json", json, in_json, JSON_CODE
    line = re.sub(r"\n *", "", json)
    yield "JSON on one line", "json", line, spread(line, r"\},"), JSON_CODE.strip()
    broken = damaged(json, '"id":', ":")
    yield "JSON with 1,000 errors", "json", broken, spread(broken, r"(?m)^  \},\n"), JSON_CODE


def spread(text, pattern):
    """Near the start, the middle and the end."""
    ends = [match.end() for match in re.finditer(pattern, text)]
    return ends[0], ends[len(ends) // 2], ends[-1]


def damaged(text, pattern, surplus):
    ends = [match.end() for match in re.finditer(pattern, text)]
    for end in ends[:: len(ends) // 1000][:1000][::-1]:
        text = text[:end] + surplus + text[end:]
    return text


def typed(language, text, start, pieces, visible_lines=0):
    """For each piece: the time to its diagnostics, and to the last answer."""
    line, column = text.count("\n", 0, start), start - text.rfind("\n", 0, start) - 1
    with Client(OURS, {}) as client:
        client.open(f"file:///benchmark.{language}", language, text)
        client.pushed()
        result = client.ask_about_file("semanticTokens/full")["resultId"]

        def press(piece):
            client.edit((line, column), (line, column), piece)
            assert client.pushed()["version"] == client.version

        def ask():
            nonlocal result
            client.ask_about_file("completion", position={"line": line, "character": column})
            if visible_lines:
                ends = ({"line": max(0, line + side * visible_lines // 2), "character": 0} for side in (-1, 1))
                client.ask_about_file("semanticTokens/range", range=dict(zip(("start", "end"), ends, strict=True)))
            else:
                result = client.ask_about_file("semanticTokens/full/delta", previousResultId=result)["resultId"]

        for piece in pieces:
            first = seconds(press, piece)
            line += piece.count("\n")
            column = len(piece.rpartition("\n")[2]) + (0 if "\n" in piece else column)
            yield first, first + seconds(ask)
