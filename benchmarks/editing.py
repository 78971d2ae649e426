"""Opening and editing JSON, beside tree-sitter."""

import json
import random
import re
import statistics

import tree_sitter
import tree_sitter_json

from grammar_engine import load_language
from timing import median_seconds, seconds

EDITS = 200


def json_text(lines):
    rng = random.Random(0)
    records = [
        {"id": index, "name": f"item {rng.random():.8f}", "price": rng.random(), "sold": True, "tags": ["new", None]}
        for index in range(lines // 10)
    ]
    return json.dumps(records, indent=2)


def run():
    language = load_language("json")
    peer = tree_sitter.Parser(tree_sitter.Language(tree_sitter_json.language()))
    for lines in (10_000, 100_000):
        text = json_text(lines)
        ours, theirs = median_seconds(7, language.open, text), median_seconds(7, peer.parse, text.encode())
        yield f"Open {lines:,} lines of JSON", ours, "tree-sitter", theirs
        places = sorted(random.Random(0).sample([match.end() for match in re.finditer('"item', text)], EDITS))[::-1]
        ours, theirs = our_edit(language, text, places), peer_edit(peer, text, places)
        yield f"Type a character in {lines:,} lines of JSON", ours, "tree-sitter", theirs


def our_edit(language, text, places):
    """Includes updating the text and listing the errors."""
    document = language.open(text)

    def edit(place):
        document.edit(place, place, "x")
        assert not document.errors

    return statistics.median(seconds(edit, place) for place in places)


def peer_edit(parser, text, places):
    """Leaves out updating the text and finding the line and column."""
    data = text.encode()
    tree = parser.parse(data)
    times = []

    def edit(place, row, column):
        nonlocal tree
        tree.edit(place, place, place + 1, (row, column), (row, column), (row, column + 1))
        old, tree = tree, parser.parse(data, tree)
        assert not tree.root_node.has_error
        return old

    for place in places:
        data = data[:place] + b"x" + data[place:]
        times.append(seconds(edit, place, data.count(b"\n", 0, place), place - data.rfind(b"\n", 0, place) - 1))
    return statistics.median(times)
