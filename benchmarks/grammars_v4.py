"""All of antlr/grammars-v4 against ANTLR's interpreter. Prints what differs, and then the shares.

It needs a clone at PARSEWRIGHT_GRAMMARS_V4, ANTLR's jar at PARSEWRIGHT_ANTLR, and `tests` on the Python path.
"""

import os
import sys
from collections import Counter
from multiprocessing import Pool

from support.antlr import Judge
from support.grammars_v4 import KINDS, compare_folder, folders

TITLES = {
    "loads": "Grammars that load",
    "clean": "Their examples that have no error",
    "clean like ANTLR": "…or that ANTLR's interpreter rejects too",
    "tree": "Compared examples with ANTLR's tree",
    "mutant": "One-token mutants with ANTLR's verdict",
}


def compare_all(some):
    counts = Counter()
    with Judge(os.environ["PARSEWRIGHT_ANTLR"]) as judge:
        for folder in some:
            outcomes = compare_folder(judge, folder)
            counts.update((each.kind, folder.has_code, each.agrees) for each in outcomes)
            for kind in KINDS:
                if wrong := [each for each in outcomes if each.kind == kind and not each.agrees]:
                    print(f"{folder.name}, {kind}: {len(wrong)}, such as {wrong[0].detail}", flush=True)
    return counts


def main():
    chosen = [folder for folder in folders() if folder.name.startswith(tuple(sys.argv[1:]) or "")]
    with Pool(2) as pool:
        counts = sum(pool.map(compare_all, [chosen[0::2], chosen[1::2]]), Counter())
    print("\n| grammars-v4 | Without code | With code |\n|---|---|---|")
    for kind in KINDS:
        pairs = [(counts[kind, has_code, True], counts[kind, has_code, False]) for has_code in (False, True)]
        cells = [f"{good:,} of {good + bad:,} ({good / max(1, good + bad):.1%})" for good, bad in pairs]
        print(f"| {TITLES[kind]} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
