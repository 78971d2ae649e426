"""How well one-token typos in real files are reported and mended. For Lua, `luac` says which are errors, and where."""

import random
import re
import subprocess
from collections import Counter

import tree_sitter
import tree_sitter_lua

from grammar_engine import load_language
from timing import CORPUS

SINGLE, DOUBLE, LINES_APART = 600, 300, 30
NOT_SYNTAX = re.compile("no visible label|outside a (loop|vararg)|already defined|jumps into|attribute|const variable")
LUA = load_language("lua")
PEER = tree_sitter.Parser(tree_sitter.Language(tree_sitter_lua.language()))


def main(seed=0):
    rng = random.Random(seed)
    texts = [path.read_text(errors="replace") for path in sorted(CORPUS.glob("lua-*/**/*.lua"))]
    texts = [text for text in texts if 60 < text.count("\n") < 1500 and luac_line(text) == 0 and not peer_errors(text)]
    counts = Counter()
    for _ in range(SINGLE):
        text = rng.choice(texts)
        changed, lines = typo(rng, text, tokens(text))
        for name, errors in (("ours", our_errors(changed)), ("peer", peer_errors(changed))):
            counts["one", name] += len(errors) == 1 and errors[0][1] - errors[0][0] < 3 and is_near(errors[0], lines)
    for _ in range(DOUBLE):
        changed, first, second = two_typos(rng, texts)
        for name, errors in (("ours", our_errors(changed)), ("peer", peer_errors(changed))):
            found = [{error for error in errors if is_near(error, lines)} for lines in (first, second)]
            counts["two", name] += all(found) and len(found[0] | found[1]) > 1
    print("| Typos in Lua | Parsewright | tree-sitter |\n|---|---|---|")
    for key, total, title in (
        ("one", SINGLE, "One typo gives one well-placed error"),
        ("two", DOUBLE, "Two are both found"),
    ):
        print(f"| {title} | {counts[key, 'ours'] / total:.1%} | {counts[key, 'peer'] / total:.1%} |")
    print("\n| Fixes that restore the tokens | The first | One of the first three |\n|---|---|---|")
    fixes_row("Lua", LUA, texts, luac_line, rng)
    java = load_language(next(CORPUS.glob("antlr-java-lr/**/*.g4")), "compilationUnit")
    texts = [path.read_text() for path in sorted(CORPUS.glob("samples-antlr-java-lr/**/*.java"))]
    texts = [text for text in texts if 60 < text.count("\n") < 1500 and not java.open(text).errors]
    fixes_row("Java", java, texts, lambda text: len(java.open(text).errors), rng)


def fixes_row(name, language, texts, judge, rng):
    ranks = []
    while len(ranks) < SINGLE:
        text = rng.choice(texts)
        changed, _ = typo(rng, text, tokens(text, language), judge)
        fixes = language.open(changed).errors[0].fixes[:3]
        mended = [spellings(changed[: fix.start] + fix.text + changed[fix.end :], language) for fix in fixes]
        meant = spellings(text, language)
        ranks.append(mended.index(meant) if meant in mended else 3)
    print(f"| {name} | {ranks.count(0) / SINGLE:.1%} | {1 - ranks.count(3) / SINGLE:.1%} |")


def spellings(text, language):
    return [text[start:end] for start, end in tokens(text, language)]


def tokens(text, language=LUA):
    return [(node.start, node.end) for node in language.open(text).root.walk() if node.kind in ("token", "skipped")]


def line_at(text, offset):
    return text.count("\n", 0, offset) + 1


def luac_line(text):
    """Where it stops; 0 if it does not, None if not for syntax."""
    result = subprocess.run(
        ["luac5.4", "-p", "-"], input=text, capture_output=True, text=True, errors="replace", check=False
    )
    if not result.returncode:
        return 0
    return None if NOT_SYNTAX.search(result.stderr) else int(re.search(r":(\d+):", result.stderr)[1])


def typo(rng, text, places, judge=luac_line):
    """Drops, replaces or adds a token until luac complains. Gives the text, and the lines of the typo and of luac."""
    short = [text[start:end] for start, end in places if "\n" not in text[start:end]]
    for _ in range(50):
        start, end = rng.choice(places)
        new = rng.choice(["", rng.choice(short), f"{rng.choice(short)} {text[start:end]}"])
        changed = f"{text[:start]} {new} {text[end:]}"
        if "\n" not in text[start:end] and (line := judge(changed)):
            return changed, (line_at(text, start), line)
    return None


def two_typos(rng, texts):
    while True:
        text = rng.choice(texts)
        lines, places = text.split("\n"), tokens(text)
        line = line_at(text, rng.choice(places)[0])
        bounds = [
            len("\n".join(lines[:count])) for count in (line - 1, line, line + LINES_APART - 1, line + LINES_APART)
        ]
        chosen = [[place for place in places if low <= place[0] < high] for low, high in (bounds[:2], bounds[2:])]
        typos = [each and typo(rng, text, each) for each in chosen]
        if all(typos):
            (first, first_lines), (second, second_lines) = typos
            return "\n".join(first.split("\n")[:line] + second.split("\n")[line:]), first_lines, second_lines


def is_near(error, lines):
    return error[1] - error[0] < 3 and any(error[0] - 1 <= line <= error[1] + 1 for line in lines)


def our_errors(text):
    return [(line_at(text, error.start), line_at(text, error.end)) for error in LUA.open(text).errors]


def peer_errors(text):
    """The outermost ERROR nodes, and the missing ones."""
    errors, pending = [], [PEER.parse(text.encode()).root_node]
    while pending:
        node = pending.pop()
        if node.is_error or node.is_missing:
            errors.append((node.start_point[0] + 1, node.end_point[0] + 1))
        elif node.has_error:
            pending += node.children
    return errors


if __name__ == "__main__":
    main()
