"""Formats the corpus's source files, and counts the lines that stay as their authors wrote them.

Run it as `PYTHONPATH=tests python benchmarks/formatting.py [--every N] [--show] [PREFIX...]`, after `corpus/get`.
It also checks that a second run changes nothing, and that `luac` makes the same code of each Lua file.
"""

import argparse
import random
import re
from collections import Counter

from grammar_engine.editing.formatting import FormatError, applied
from grammar_engine.editing.formatting.margins import Style
from grammar_engine.editing.formatting.new_line import new_line_steps
from like_textmate import languages
from support.formatting import formatted, lua_code

STATEMENT = re.compile(r"( +)(?:if|for|while|return|local)\b")


def changed_lines(old, new):
    pairs = enumerate(zip(old.split("\n"), new.split("\n"), strict=True))
    return [number for number, (one, other) in pairs if one.rstrip() != other.rstrip()]


def show(path, old, new, changed):
    old, new = old.split("\n"), new.split("\n")
    for number in [each for each in changed if each - 1 not in changed][:2]:
        print(f"{path}:{number + 1}", *old[max(0, number - 2) : number + 1], f"{new[number]}   <- ours", sep="\n")


def presses_of_enter(language, text, rng):
    """Cuts a formatted text off before some lines, and says of each whether Enter indents as far as that line was."""
    lines = formatted(language, text, Style(4)).split("\n")[:300]
    numbers = [number for number, line in enumerate(lines) if number and STATEMENT.match(line)]
    for number in rng.sample(numbers, min(2, len(numbers))):
        typed = "\n".join([*lines[:number], ""])
        changes = list(filter(None, new_line_steps(language.open(typed), Style(4), number)))
        yield applied(typed, changes)[len(typed) :] == STATEMENT.match(lines[number])[1], typed


def measure(name, language, texts, shows):
    counts, rng = Counter(), random.Random(0)
    for path, text in texts:
        try:
            new = formatted(language, text)
        except FormatError as reason:
            counts[f"files left as {reason}"] += 1
            continue
        changed = changed_lines(text, new)
        counts.update({"files": 1, "lines": text.count("\n") + 1, "lines indented anew": len(changed)})
        counts["files with none"] += not changed
        if new != text and formatted(language, new) != new:
            counts["UNSTABLE"] += 1
            print(f"{path}: a second run changes it")
        if name == "lua":
            # By way of tabs to three spaces, so that nearly every line changes.
            tabbed = formatted(language, text, Style(1, True))
            again = formatted(language, tabbed, Style(3))
            counts["with other code"] += not lua_code(text) == lua_code(new) == lua_code(again)
            counts["UNSTABLE"] += formatted(language, again) != again
        for is_right, typed in presses_of_enter(language, text, rng) if name.startswith(("lua", "antlr")) else ():
            counts.update({"presses of Enter": 1, "of them right": is_right})
            if shows and not is_right:
                print(f"{path}: Enter after", typed[-150:], sep="\n")
        if shows:
            show(path, text, new, changed)
    share = 1 - counts["lines indented anew"] / max(1, counts["lines"])
    print(f"{name}: {share:.2%} of lines stay;", ", ".join(f"{count:,} {what}" for what, count in counts.items()))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=re.sub(r"\n.*", "", __doc__))
    parser.add_argument("prefixes", nargs="*", default=[""], help="of the names of languages")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take only every Nth file")
    parser.add_argument("--show", action="store_true", help="print the first lines that change in each file")
    options = parser.parse_args()
    for name, language, texts in languages(tuple(options.prefixes)):
        measure(name, language, sorted(texts.items())[:: options.every], options.show)
