"""Peak memory beside tree-sitter, and how time and memory grow. Each figure comes from a process of its own."""

import json
import random
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from editing import json_text, lua_text, our_edit, places_in
from grammar_engine import load_language
from timing import CORPUS, median_seconds

OPEN = "from grammar_engine import load_language; language = load_language('{}'); {}"
OPEN_TEXT = "document = language.open(open(sys.argv[1], encoding='utf-8').read()); assert not document.errors"
OPEN_IN_PEER = """
import tree_sitter, tree_sitter_json
tree = tree_sitter.Parser(tree_sitter.Language(tree_sitter_json.language())).parse(open(sys.argv[1], 'rb').read())
"""
# A child's `ru_maxrss` would start from the size of its parent.
PEAK = "print(next(line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')))"


def table():
    path = CORPUS / "json-mdn/package/data.json"
    ours, theirs = megabytes(OPEN.format("json", OPEN_TEXT), path), megabytes(OPEN_IN_PEER, path)
    print(f"Peak memory on {path.stat().st_size / 1e6:.1f} MB of JSON: {ours:.0f} MB; tree-sitter {theirs:.0f} MB\n")
    print("| Ten times 10,000 lines | Opening | Memory | An edit | Over 100,000 edits |\n|---|---|---|---|---|")
    for name, small, typed_after in (
        ("json", json_text(10_000), '"item'),
        ("lua", lua_text(10_000), r"(?m)^ *local (?!function)\w"),
    ):
        language = load_language(name)
        texts = (f"[{','.join([small] * 10)}]" if name == "json" else small * 10, small)
        opening = [median_seconds(7, language.open, text) for text in texts]
        memory = [added_megabytes(name, text) for text in texts]
        edit = [our_edit(language, text, places_in(text, typed_after)) for text in texts]
        drift = json.loads(python(f"from memory import *; print(drift('{name}'))", ""))
        ratios = " | ".join(f"{large / tenth:.1f}x" for large, tenth in (opening, memory, edit))
        print(f"| {name} | {ratios} | {drift[0]:.0f} MB to {drift[1]:.0f} MB |", flush=True)


def python(code, path):
    command = [sys.executable, "-c", f"import sys\n{code}", path]
    return subprocess.run(command, capture_output=True, text=True, check=True, cwd=Path(__file__).parent).stdout


def megabytes(code, path):
    return int(python(f"{code}\n{PEAK}", path)) * 1024 / 1e6


def added_megabytes(name, text):
    with tempfile.NamedTemporaryFile("w") as file:
        file.write(text)
        file.flush()
        return megabytes(OPEN.format(name, OPEN_TEXT), file.name) - megabytes(OPEN.format(name, ""), "")


def drift(name):
    """Resident memory after 10,000 edits and after 110,000. Every second edit takes back the one before."""
    text, chance = (json_text if name == "json" else lua_text)(10_000), random.Random(0)
    gaps = [match.start() for match in re.finditer(" ", text)]
    document, sizes = load_language(name).open(text), []
    for rounds in (5000, 50_000):
        for _ in range(rounds):
            place = chance.choice(gaps)
            document.edit(place, place, chance.choice(",=()" if chance.random() < 0.05 else " "))
            next(document.each_error(), None)
            document.edit(place, place + 1, "")
        status = Path("/proc/self/status").read_text()
        sizes.append(int(status.partition("VmRSS:")[2].split()[0]) * 1024 / 1e6)
    return sizes
