"""A slow file holds up no other, and loses no edit that arrives meanwhile."""

import random

from grammar_engine import load_language
from support.raw_editor import Raw


def test_a_slow_file_holds_up_no_other(tmp_path):
    with Raw(tmp_path) as editor:
        editor.initialize()
        editor.open("quick.json", "[1]")
        editor.expect("quick.json")
        # Each few tokens of it cost a search, so it is far from done when the test ends.
        editor.open("slow.lua", "a b , ) c = if d . ( e\n" * 100_000)
        editor.send(editor.change("quick.json", 1, (0, 2), (0, 2), " 2"))
        first = editor.wait(lambda message: message.get("method") == "textDocument/publishDiagnostics")["params"]
        assert (first["uri"], len(first["diagnostics"])) == (editor.uri("quick.json"), 1)
        assert editor.tokens("quick.json") == ["[", "1", "2", "]"]
        editor.end()


def test_edits_that_arrive_while_the_parser_is_busy_all_count(tmp_path):
    rng, text = random.Random(0), "[" + "[1, 2], " * 3000 + "3]"
    with Raw(tmp_path) as editor:
        editor.initialize()
        editor.open("a.json", text)
        changes, start = [], 100
        for version in range(1, 61):
            start = max(0, start + rng.choice([-3, -1, 0, 1, 2, 40]))
            end, new = start + rng.choice([0, 0, 1, 4]), rng.choice(["", "7", ", 8", "]"])
            text = text[:start] + new + text[end:]
            changes.append(editor.change("a.json", version, (0, start), (0, end), new))
        editor.send(*changes)
        found = editor.wait(lambda message: (message.get("params") or {}).get("version") == 60)["params"]
        shown = [(each["range"]["start"]["character"], each["message"]) for each in found["diagnostics"]]
        assert shown == [(error.start, error.message) for error in load_language("json").open(text).errors] != []
