"""Exports each grammar of the corpus to Python, and compares the parser with ours on samples and damaged copies.

Run it as `PYTHONPATH=tests python benchmarks/exports.py [PREFIX...]`, after `corpus/get`.
"""

import random
import sys
import time
from functools import partial

from grammar_engine.analysis import Analysis
from grammar_engine.config.project import Project
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.loading import blueprint_of
from grammar_engine.readers.files import Files
from grammar_engine.syntax.language import Language
from support import MANIFEST, configured, corpus_files
from support.export import damaged, loaded, our_rows, their_rows
from support.random_grammars import random_sentence

MAX_SAMPLES = 25
MAX_LENGTH = 15_000
DAMAGED_COPIES = 3
GUESSES = ("x", "x", "1", '"s"', "\n")
NEWLINES = {"lark-python": "_NEWLINE", "lark-gdscript": "_NL"}


def cases():
    """Each name with a function for its analysis, and its samples."""
    lua = Project(Files()).grammar_or_language("lua")
    yield "lua", partial(Analysis, lua.path, lua.settings, Files()), corpus_files(MANIFEST["lua-penlight"])
    for name, entry in MANIFEST.items():
        if name.startswith(("bison-", "lark-", "antlr-", "pair-", "earley-", "gbnf-")):
            files = corpus_files(entry)
            settings = {"lexer": f"'{files[-1]}'"} if files[-1].suffix in (".l", ".ll") else {}
            settings |= {"start": f"'{entry['start']}'"} if "start" in entry else {}
            if name in NEWLINES:
                settings["indent"] = f"{{ newline = '{NEWLINES[name]}', indent = '_INDENT', dedent = '_DEDENT' }}"
            samples = corpus_files(MANIFEST[f"samples-{name}"]) if f"samples-{name}" in MANIFEST else []
            for path in files if name.startswith("gbnf-") else files[:1]:
                yield f"{name} {path.name}", partial(configured, path.parent, path, **settings), samples


def written(rng, flat):
    """A random sentence. A token that has no fixed spelling gets a guess, so many are invalid."""
    words = (flat.literal(each) or rng.choice(GUESSES) for each in random_sentence(rng, flat, 15) if each)
    return ("" if flat.skips_nothing else " ").join(words)


def compared(analysis, samples):
    rng, language, started = random.Random(1), Language(blueprint_of(analysis)), time.process_time()
    module = loaded(analysis)
    seconds = time.process_time() - started
    texts = [path.read_text(errors="replace") + "\n" for path in samples if path.stat().st_size < MAX_LENGTH]
    texts = texts[:MAX_SAMPLES]
    texts += [written(rng, language.grammar) for _ in range(MAX_SAMPLES - len(texts))]
    texts += [damaged(rng, text) for text in texts for _ in range(DAMAGED_COPIES)]
    pairs = [(our_rows(language, text), their_rows(module, text)) for text in texts]
    valid, different = sum(ours is not None for ours, _ in pairs), sum(ours != theirs for ours, theirs in pairs)
    functions = sum(name.startswith("parse_") for name in module)
    counts = f"{functions} functions for {len(analysis.grammar.rules)} rules in {seconds:.1f} s"
    return f"{counts}; {len(texts)} texts, {valid} valid, {different} different"


if __name__ == "__main__":
    for name, analysis, samples in cases():
        if name.startswith(tuple(sys.argv[1:]) or ""):
            try:
                print(f"{name}: {compared(analysis(), samples)}", flush=True)
            except GrammarError as problem:
                print(f"{name}: refused: {problem}", flush=True)
