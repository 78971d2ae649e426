"""Analysing and explaining real grammars, beside Bison. Each time is that of a whole process."""

import contextlib
import json
import re
import statistics
import subprocess
import sys
import tempfile
import time

from client import OURS, Client
from timing import CORPUS, median_seconds, seconds

ANALYSED = {"PostgreSQL": "bison-pgpool-postgresql/src/parser/gram.y", "GnuCOBOL": "bison-gnucobol/cobc/parser.y"}
EXPLAINED = {"gawk": "bison-gawk/awkgram.y", "bc": "bison-bc/bc/bc.y", "cproto": "bison-cproto/grammar.y"}
PATIENCE = 40
QUIET_SECONDS = 4


def run():
    for name, path in ANALYSED.items():
        in_turns = [(seconds(analyze, path), seconds(bison, path)) for _ in range(7)]  # The machine's speed drifts.
        ours, theirs = map(statistics.median, zip(*in_turns, strict=True))
        yield f"LALR analysis of {name}", ours, "Bison", theirs
        yield f"From an edit in {name} to its new conflicts", new_conflicts(CORPUS / path), "Bison", theirs
    for name, path in EXPLAINED.items():
        conflicts = json.loads(analyze(path, "--explain"))["conflicts"]
        proven = sum(conflict["example"]["ambiguous"] for conflict in conflicts)
        output = []
        theirs = seconds(lambda path=path, output=output: output.append(bison(path, "-Wcounterexamples")))
        unifying = len(re.findall("^  Example", output[0], re.MULTILINE))
        peer = f"Bison{', stopped' if theirs >= PATIENCE else ''}: {unifying} proven"
        work = f"Explain {name}: {proven} of {len(conflicts)} proven ambiguous"
        yield work, median_seconds(3, analyze, path, "--explain"), peer, theirs


def new_conflicts(path):
    """In the server. Each edit gives the start rule another alternative that is in conflict with itself."""
    text = path.read_text(errors="replace")
    rule = re.search(r"(?m)^%%$(?s:.*?)^(\w+):", text)
    place = (text.count("\n", 0, rule.end()), len(rule[1]) + 1)
    with Client(OURS, {}) as client:

        def edit(sign):
            client.edit(place, place, f" '{sign}' | '{sign}' |")
            while not any(f"'{sign}'" in each["message"] for each in client.pushed()["diagnostics"]):
                pass

        client.open(path.as_uri(), "bison", text)
        times = []
        for sign in "@!~?$":
            time.sleep(QUIET_SECONDS)
            times.append(seconds(edit, sign))
        return statistics.median(times)


def analyze(path, *options):
    command = [sys.executable, "-P", "-m", "parsewright", "analyze", "--format", "json", *options, CORPUS / path]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def bison(path, *options):
    """What it prints before it ends or is stopped."""
    with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile("w+") as log:
        with contextlib.suppress(subprocess.TimeoutExpired):
            subprocess.run(["bison", *options, CORPUS / path], cwd=folder, stderr=log, timeout=PATIENCE, check=True)
        log.seek(0)
        return log.read()
