"""Damages real grammars, and asks the real tool and Parsewright for errors. Prints what differs, and then the shares.

It needs the corpus, the tools, and `tests` on the Python path.
"""

import argparse
import importlib
import pkgutil

from support import refusals

NOTATIONS = [module.name for module in pkgutil.iter_modules(refusals.__path__)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("notations", nargs="*", default=NOTATIONS, help=f"of {', '.join(NOTATIONS)}; all by default")
    parser.add_argument("--edits", type=int, default=100, help="for each grammar")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="a part of the paths of the grammars to damage")
    parser.add_argument("--examples", type=int, default=3, help="to show of each kind")
    options, rows = parser.parse_args(), []
    for notation in options.notations:
        with importlib.import_module(f"support.refusals.{notation}").Judge() as judge:
            paths = [path for path in judge.grammars() if options.only in str(path)]
            found = refusals.compare(judge, options.edits, options.seed, paths)
        if not found.cases:
            parser.error(f"there is no grammar for {notation} that its tool accepts")
        for kind, cases in found.kinds().items():
            print(f"{notation}, {len(cases)}, {kind}", *(case.edit for case in cases[: options.examples]), sep="\n    ")
        rows.append(f"| {notation} | {found.grammars} | {len(found.cases):,} | {found.refused:,} | {found.share:.1%} |")
    print("\n| Notation | Grammars | Edits | The tool refuses | Same verdict |\n|---|---|---|---|---|", *rows, sep="\n")


if __name__ == "__main__":
    main()
