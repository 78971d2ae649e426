"""Opening and editing JSON (LL) and Lua (LR), beside tree-sitter."""

import gc
import json
import random
import re
import statistics
from collections import deque
from functools import partial

import tree_sitter
import tree_sitter_json
import tree_sitter_lua

from grammar_engine import load_language
from grammar_engine.editing.survey import Survey
from parsewright.lsp.wire.garbage import COLLECTOR
from timing import CORPUS, in_turns, seconds

EDITS = 200


def json_text(lines):
    rng = random.Random(0)
    records = [
        {"id": index, "name": f"item {rng.random():.8f}", "price": rng.random(), "sold": True, "tags": ["new", None]}
        for index in range(lines // 10)
    ]
    return json.dumps(records, indent=2)


def lua_text(lines):
    """Real modules, each in a block of its own, as a file may return only at its end."""
    modules = (f"do\n{path.read_text(errors='replace')}\nend\n" for path in sorted(CORPUS.glob("lua-*/**/*.lua")))
    chosen, count = [], 0
    for module in modules:
        if count < lines and module.isascii() and "\n#!" not in module and module.count("\n") < lines // 10:
            chosen.append(module)
            count += module.count("\n")
    return "".join(chosen)


def run():
    for name, make, typed_after, grammar in (
        ("JSON", json_text, '"item', tree_sitter_json),
        ("Lua", lua_text, r"(?m)^ *local (?!function)\w", tree_sitter_lua),
    ):
        language, peer = load_language(name.lower()), tree_sitter.Parser(tree_sitter.Language(grammar.language()))
        text = make(100_000)
        ours, theirs = in_turns(7, partial(seconds, language.open, text), partial(seconds, peer.parse, text.encode()))
        yield f"Open 100,000 lines of {name}", ours, "tree-sitter", theirs
        places = places_in(text, typed_after)
        ours, theirs = in_turns(5, partial(our_edit, language, text, places), partial(peer_edit, peer, text, places))
        yield f"Type a character in 100,000 lines of {name}", ours, "tree-sitter", theirs
        yield first_colours(name, language, text)
        yield walks(name, language.open(text), peer.parse(text.encode()))


def first_colours(name, language, text):
    """Up to the text of the answer, with the garbage collector set as in the server."""
    from parsewright.lsp.features import semantic_tokens  # Its imports would count in the figures of memory.

    def colour(document):
        with COLLECTOR.building():
            run = Survey(document).all_highlights()
        deque(semantic_tokens.encoding_steps(document.source, len, run, 0), maxlen=0)
        return semantic_tokens.as_json(None, semantic_tokens.chunks_of(run, (0, 0)))

    def first():
        gc.collect()
        return seconds(colour, language.open(text))

    threshold = gc.get_threshold()
    COLLECTOR.start()
    ours, opening = in_turns(7, first, partial(seconds, language.open, text))
    gc.set_threshold(*threshold)
    return f"First colours of that {name}", ours, "Our own opening", opening


def walks(name, document, tree):
    """Each reads the name of every node."""

    def ours():
        document.edit(0, 0, "")
        return sum(1 for node in document.root.walk() if node.name)

    def theirs():
        cursor, count = tree.walk(), 0
        while True:
            if cursor.node.type:
                count += 1
            if not cursor.goto_first_child():
                while not cursor.goto_next_sibling():
                    if not cursor.goto_parent():
                        return count

    work, peer = f"Walk all {ours():,} nodes of that {name}", f"tree-sitter's cursor, {theirs():,} nodes"
    our_time, their_time = in_turns(3, partial(seconds, ours), partial(seconds, theirs))
    return work, our_time, peer, their_time


def places_in(text, typed_after):
    ends = [match.end() for match in re.finditer(typed_after, text)]
    return sorted(random.Random(0).sample(ends, EDITS), reverse=True)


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
        return old

    for place in places:
        data = data[:place] + b"x" + data[place:]
        times.append(seconds(edit, place, data.count(b"\n", 0, place), place - data.rfind(b"\n", 0, place) - 1))
    return statistics.median(times)
