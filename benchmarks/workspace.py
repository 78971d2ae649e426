"""Checks the names in 1,000 files of state machines, with 100,000 lines, and compares that with parsing them."""

import contextlib
import gc
import io
import os
import random
import shutil
import tempfile
from pathlib import Path
from unittest import mock

from grammar_engine import load_language
from grammar_engine.editing.names.imports import Boundary, Linked
from grammar_engine.editing.names.problems import name_problems
from grammar_engine.editing.names.units import Unit
from grammar_engine.editing.survey import conventions_of
from parsewright.cli import main
from parsewright.cli.checking import pool
from timing import duration, seconds

EXAMPLE = Path(__file__).parent.parent / "examples" / "machines"
FILES, IMPORTS, EVENTS, STATES, TRANSITIONS = 1000, 3, 7, 15, 4
MISTAKES = 10
RUNS = 5


def machine(rng, number):
    """100 lines. A third of its uses are of names in other files, and the imports have cycles."""
    others = rng.sample([each for each in range(FILES) if each != number], IMPORTS)

    def file():
        return rng.choice(others) if rng.random() < 1 / 3 else number

    lines = [f'import "m{each}.sm";' for each in others] + [f"event e{number}_{each};" for each in range(EVENTS)]
    for state in range(STATES):
        lines.append(f"state S{number}_{state} {{")
        for _ in range(TRANSITIONS):
            lines.append(f"    on e{file()}_{rng.randrange(EVENTS)} -> S{file()}_{rng.randrange(STATES)};")
        lines.append("}")
    if number < MISTAKES:
        lines[-2] = lines[-2].replace("-> S", "-> Z")
    return "".join(f"{line}\n" for line in lines)


def parse_all(language, paths):
    documents = {path: language.open(Path(path).read_text()) for path in paths}
    assert not any(document.errors for document in documents.values())
    return documents


def check_all(language, paths):
    rules, boundary = conventions_of(language).names, Boundary(os.getcwd())
    units = {path: Unit.of(path, document, rules) for path, document in parse_all(language, paths).items()}
    linked = (Linked(unit, boundary.links(unit), units.__getitem__) for unit in units.values())
    assert sum(found is not None for each in linked for found in name_problems(each)) == MISTAKES
    return units


def command(configuration, errors):
    """In one process, so that both are timed alike."""
    Path("parsewright.toml").write_text(configuration)
    with mock.patch.object(pool, "core_count", lambda: 1), contextlib.redirect_stdout(io.StringIO()) as output:
        main(["check", "--format", "github", "."])
    assert output.getvalue().count("::error") == errors


def best(action, *arguments):
    """Without the collector, as the command runs."""
    times = []
    for _ in range(RUNS):
        gc.collect()
        gc.disable()
        times.append(seconds(action, *arguments))
        gc.enable()
    return min(times)


def table():
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        rng, paths = random.Random(1), [os.path.realpath(f"m{number}.sm") for number in range(FILES)]
        lines = sum(Path(path).write_text(text := machine(rng, n)) and text.count("\n") for n, path in enumerate(paths))
        for name in ("sm.lark", "parsewright.toml"):
            shutil.copy(EXAMPLE / name, name)
        language, configuration = load_language("sm"), Path("parsewright.toml").read_text()
        without_names = configuration.partition("[languages.sm.names]")[0]
        rows = {
            "In the library": (best(parse_all, language, paths), best(check_all, language, paths)),
            "`parsewright check`": (best(command, without_names, 0), best(command, configuration, MISTAKES)),
        }
    print(f"| {FILES:,} files, {lines:,} lines | Read and parsed | With names checked | Ratio |\n|---|---|---|---|")
    for work, (parsed, checked) in rows.items():
        print(f"| {work} | {duration(parsed)} | {duration(checked)} | {checked / parsed:.1f} |")
