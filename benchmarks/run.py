"""Measures Parsewright beside its peers, in one run, and prints the ratios."""

import argparse
import platform

import damage
import editing
import error_places
import grammars
import keystrokes
import like_antlr
import like_earley
import like_lark
import memory
import typing_latency
import workspace
from grammar_engine.syntax import tree
from timing import duration

COMPARISONS = {
    "editing": editing.run,
    "lark": like_lark.run,
    "earley": like_earley.run,
    "antlr": like_antlr.run,
    "keystrokes": keystrokes.run,
    "typist": typing_latency.run,
    "grammars": grammars.run,
}
TABLES = {
    "memory": memory.table,
    "typing": typing_latency.table,
    "damage": damage.table,
    "places": error_places.table,
    "growth": like_earley.growth_table,
    "workspace": workspace.table,
}


def main():
    suites = [*COMPARISONS, *TABLES]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"default: all of {', '.join(suites)}")
    build = "pure" if tree.__file__.endswith(".py") else "compiled"
    names = parser.parse_args().suites or suites
    print(f"{build} build, Python {platform.python_version()}, {platform.machine()}\n")
    if COMPARISONS.keys() & names:
        print("| Work | Parsewright | Peer | Peer's time | Peer's time / ours |\n|---|---|---|---|---|")
    for name in names:
        if name in TABLES:
            print()
            TABLES[name]()
            continue
        for work, ours, peer, theirs in COMPARISONS[name]():
            print(f"| {work} | {duration(ours)} | {peer} | {duration(theirs)} | {theirs / ours:.1f} |", flush=True)


if __name__ == "__main__":
    main()
