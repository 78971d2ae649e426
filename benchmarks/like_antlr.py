"""Opening real Java with an ANTLR grammar, beside the parsers that ANTLR generates from it."""

import importlib
import os
import re
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import antlr4

from editing import our_edit, places_in
from grammar_engine import load_language
from timing import CORPUS, in_turns, median_seconds, seconds

WARMING_PASSES = 30
PYTHON_SHARE = 10


def run():
    jar, grammar = os.environ["PARSEWRIGHT_ANTLR"], next(CORPUS.glob("antlr-java-lr/**/*.g4"))
    # The grammar has no Unicode escapes in character literals.
    paths = [path for path in sorted(CORPUS.glob("samples-antlr-java-lr/**/*.java")) if "'\\u" not in path.read_text()]
    texts = [path.read_text() for path in paths]
    language = load_language(grammar, "compilationUnit")

    def open_all(texts):
        for text in texts:
            assert not language.open(text).errors

    first = seconds(open_all, texts)
    with tempfile.TemporaryDirectory() as folder:
        work = f"Open {sum(map(len, texts)) / 1e6:.1f} MB of Java in {len(texts)} files"
        with generated_java(jar, grammar, paths, folder) as java_pass:
            yield f"{work}, first pass", first, "ANTLR's Java", java_pass()
            for _ in range(WARMING_PASSES):
                java_pass()
            ours, theirs = in_turns(15, partial(seconds, open_all, texts), java_pass)
            yield f"{work}, warm", ours, "ANTLR's Java", theirs
        some = texts[::PYTHON_SHARE]
        theirs = python_pass(jar, grammar, some, folder)
        yield f"Open {len(some)} of those files, warm", median_seconds(9, open_all, some), "ANTLR's Python", theirs
    text = min(texts, key=lambda text: abs(text.count("\n") - 1000))
    edit = our_edit(language, text, places_in(text, r"(?<=[a-z][A-Z])"))
    yield (
        f"Type a character in {text.count(chr(10)):,} lines of Java",
        edit,
        "Our own opening",
        median_seconds(9, language.open, text),
    )


@contextmanager
def generated_java(jar, grammar, paths, folder):
    """Gives a function that makes one pass, and returns its seconds."""
    subprocess.run(["java", "-jar", jar, "-Xexact-output-dir", "-no-listener", "-o", folder, grammar], check=True)
    sources = [*Path(folder).glob("*.java"), Path(__file__).with_name("AntlrTiming.java")]
    subprocess.run(["javac", "-nowarn", "-cp", jar, "-d", folder, *sources], check=True)
    command = ["java", "-cp", os.pathsep.join([jar, folder]), "AntlrTiming", *paths]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:

        def java_pass():
            print(file=process.stdin, flush=True)
            return float(process.stdout.readline())

        yield java_pass


def python_pass(jar, grammar, texts, folder):
    """The second one. The grammar's predicates on letters outside ASCII are in Java, so they are left out."""
    plain = Path(folder, grammar.name)
    plain.write_text(re.sub(r"\{Character\..*\}\?", "", grammar.read_text()))
    subprocess.run(["java", "-jar", jar, "-Dlanguage=Python3", "-no-listener", plain], check=True)
    sys.path.insert(0, folder)
    lexer, parser = (getattr(importlib.import_module(name), name) for name in ("JavaLRLexer", "JavaLRParser"))

    def parse_all():
        for text in texts:
            parser(antlr4.CommonTokenStream(lexer(antlr4.InputStream(text)))).compilationUnit()

    parse_all()
    return seconds(parse_all)
