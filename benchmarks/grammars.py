"""Analysing and explaining real grammars, beside Bison. Each time is that of a whole process."""

import contextlib
import json
import re
import subprocess
import sys
import tempfile
import time
from functools import partial

from client import OURS, Client
from timing import CORPUS, in_turns, median_seconds, seconds

ANALYSED = {"PostgreSQL": "bison-pgpool-postgresql/src/parser/gram.y", "GnuCOBOL": "bison-gnucobol/cobc/parser.y"}
EXPLAINED = {"gawk": "bison-gawk/awkgram.y", "bc": "bison-bc/bc/bc.y", "cproto": "bison-cproto/grammar.y"}
PATIENCE = 40
QUIET_SECONDS = 4


def run():
    for name, path in ANALYSED.items():
        ours, theirs = in_turns(7, partial(seconds, analyze, path), partial(seconds, bison, path))
        yield f"LALR analysis of {name}", ours, "Bison", theirs
        ours, theirs = new_conflicts(CORPUS / path)
        yield f"From an edit in {name} to its new conflicts", ours, "Bison", theirs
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
    """The server's time and Bison's. Each edit gives the start rule an alternative that is in conflict with itself."""
    text = path.read_text(errors="replace")
    rule = re.search(r"(?m)^%%$(?s:.*?)^(\w+):", text)
    place = (text.count("\n", 0, rule.end()), len(rule[1]) + 1)
    with Client(OURS, {}) as client:

        def edit(sign):
            client.edit(place, place, f" '{sign}' | '{sign}' |")
            while not any(f"'{sign}'" in each["message"] for each in client.pushed()["diagnostics"]):
                pass

        def rest_and_edit():
            time.sleep(QUIET_SECONDS)
            return seconds(edit, next(signs))

        def rest_and_run_bison():
            time.sleep(QUIET_SECONDS)  # The server's search for examples goes on after it has answered.
            return seconds(bison, path)

        client.open(path.as_uri(), "bison", text)
        signs = iter("@!~?$")
        return in_turns(5, rest_and_edit, rest_and_run_bison)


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
