"""ANTLR's tool, in one Java process for all grammars."""

import os
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from support import DATA, MANIFEST, corpus_files, lacking
from support.grammars_v4 import folders
from support.refusals import Tool

LARGEST, EVERY = 8_000, 4
"""Of grammars-v4 we damage every fourth of the files that are no larger than this."""


class Judge(Tool):
    token = re.compile(
        r"""(?P<skip>//[^\n]*|/\*[\s\S]*?\*/)|'(?:\\.|[^'\\\n])*'|\[(?:\\.|[^\]\\\n])*\]|\w+|->|\.\.|\+=|::|\S"""
    )

    def __init__(self):
        jar = os.environ.get("PARSEWRIGHT_ANTLR", "")
        if not os.path.exists(jar) or not shutil.which("javac"):
            lacking("needs a JDK, and ANTLR's complete jar at PARSEWRIGHT_ANTLR")
        command = ["java", "-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1", "-cp", jar, DATA / "Refusals.java"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        self._process = subprocess.Popen(command, text=True, **pipes)

    def __exit__(self, *_):
        self._process.kill()
        self._process.communicate()

    def grammars(self):
        corpus = [path for name, entry in MANIFEST.items() if name.startswith("antlr-") for path in corpus_files(entry)]
        others = [path for folder in folders() for path in (folder.grammar, folder.lexer) if path]
        return corpus + [path for path in others if path.stat().st_size <= LARGEST][::EVERY]

    def refusal(self, path):
        return next(iter(self.complaints(path)[0]), "")

    def complaints(self, path):
        """The kinds of ANTLR's errors, and of its warnings. It is given the lexer that `tokenVocab` names too."""
        vocabulary = re.search(r"tokenVocab\s*=\s*(\w+)", path.read_text(errors="replace"))
        lexer = Path(path.parent, f"{vocabulary[1]}.g4") if vocabulary else path
        with tempfile.TemporaryDirectory() as output:
            options = ["-o", output, "-Xexact-output-dir", "-no-listener", "-encoding", "UTF-8"]
            paths = dict.fromkeys([lexer, path] if lexer.exists() else [path])
            print(*options, *paths, sep="\t", file=self._process.stdin, flush=True)
            errors, warnings = self._process.stdout.readline().split("\t")
        return errors.split(), warnings.split()
