"""Measures Parsewright beside its peers, in one run, and prints the ratios."""

import argparse
import platform

import editing
import grammars
import like_lark
from grammar_engine.syntax import tree

SUITES = {"editing": editing.run, "lark": like_lark.run, "grammars": grammars.run}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"default: all of {', '.join(SUITES)}")
    build = "pure" if tree.__file__.endswith(".py") else "compiled"
    names = parser.parse_args().suites or SUITES
    print(f"{build} build, Python {platform.python_version()}, {platform.machine()}\n")
    print("| Work | Parsewright | Peer | Peer's time | Peer's time / ours |\n|---|---|---|---|---|")
    for name in names:
        for work, ours, peer, theirs in SUITES[name]():
            print(f"| {work} | {duration(ours)} | {peer} | {duration(theirs)} | {theirs / ours:.1f} |", flush=True)


def duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


if __name__ == "__main__":
    main()
