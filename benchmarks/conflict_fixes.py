"""Asks Bison about our useless rules and our fixes for conflicts. Prints each fault, and then the counts.

Few real grammars have a conflict of operators, so each also loses tokens of its precedence lines, one at a time.
It needs the corpus, Bison, and `tests` on the Python path.
"""

import argparse
import random
import re

from support import analysis_of
from support.bison_report import BisonReport
from support.random_operators import faults_of, precedence_fixes, random_operators
from support.refusals.bison import LARGEST, corpus_grammars

PRECEDENCE_LINE = re.compile(r"^%(?:left|right|nonassoc|precedence)\b([^\n/<]*(?:'/'[^\n/]*)?)", re.MULTILINE)
WORD = re.compile(r"""'(?:\\.|[^'])'|"[^"]*"|[A-Za-z_]\w*""")


def without_one_level(text, rng, count):
    """The token stays a token."""
    words = [word for line in PRECEDENCE_LINE.finditer(text) for word in WORD.finditer(text, *line.span(1))]
    for word in rng.sample(words, min(count, len(words))):
        declaration = f"%token {word[0]}\n" if word[0].isidentifier() else ""
        yield f"{declaration}{text[: word.start()]}WITHOUT_LEVEL{text[word.end() :]}"


def compare_useless_rules(texts):
    rules = differing = 0
    for name, text in texts.items():
        analysis, theirs = analysis_of(text, ".y"), BisonReport(text).useless("parser")
        spans = sorted(analysis.bottom_up.grammar.productions[number].span for number in theirs)
        if spans != [found.span for found in analysis.diagnostics if found.code == "useless"]:
            print(f"{name}: the useless rules differ")
            differing += 1
        rules += len(theirs)
    print(f"{len(texts)} grammars, {rules} useless rules, {differing} grammars differ")


def judge_fixes(kind, cases):
    grammars = fixed_grammars = fixes = faulty = 0
    for name, text, declared in cases:
        offered = precedence_fixes(text)
        before = BisonReport(text) if offered else None
        grammars, fixed_grammars, fixes = grammars + 1, fixed_grammars + bool(offered), fixes + len(offered)
        for title, fixed in offered:
            if faults := faults_of(before, fixed, declared):
                print(f"{name}: {title}: {faults[0]}")
                faulty += 1
    print(f"{kind}: {grammars} grammars, {fixed_grammars} with a fix, {fixes} fixes, {faulty} faulty")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=["useless", "random", "corpus"], help="useless, random or corpus")
    parser.add_argument("--random", type=int, default=150, help="grammars")
    parser.add_argument("--edits", type=int, default=4, help="for each real grammar")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    rng, texts = random.Random(options.seed), {path: path.read_text(errors="replace") for path in corpus_grammars()}
    if "useless" in options.parts:
        compare_useless_rules(texts)
    if "random" in options.parts:
        made = (random_operators(rng) for _ in range(options.random))
        judge_fixes("random", ((text, text, declared) for text, declared in made))
    if "corpus" in options.parts:
        rng.seed(options.seed)
        judge_fixes("real", ((path, text, ()) for path, text in texts.items()))
        small = {path: text for path, text in texts.items() if len(text) <= LARGEST}
        edited = (
            (path, new, ()) for path, text in small.items() for new in without_one_level(text, rng, options.edits)
        )
        judge_fixes("real, with a level missing", edited)


if __name__ == "__main__":
    main()
