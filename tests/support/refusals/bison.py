"""Bison itself."""

import os
import re
import tempfile

from support import MANIFEST, corpus_files, run_tool
from support.refusals import Tool

LARGEST = 150_000
"""Bison takes seconds for each edit of a larger file."""
_EPILOGUE = re.compile(r"^%%[\s\S]*?^%%", re.MULTILINE)
_PARTICULARS = re.compile(r"""'[^']*'|"[^"]*"|[$@]\S+|\d+|(?<=symbol )\S+|(?<=for )\S+|(?<=token )\S+""")


class Judge(Tool):
    token = re.compile(
        r"""(?P<skip>//[^\n]*|/\*[\s\S]*?\*/|%\{[\s\S]*?%\})|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'"""
        r"""|[$@](?:<\w+>)?(?:\$|-?\w+)|%%|%[\w-]+|<\w+>|[\w.]+|\S"""
    )

    def grammars(self):
        return [path for path in corpus_grammars("other-byacc") if path.stat().st_size <= LARGEST]

    def places(self, text):
        """Bison's own tokens. Of the C in braces, which would be most of a file, only the values such as `$1`."""
        end = found.end() if (found := _EPILOGUE.search(text)) else len(text)
        places, depth = [], 0
        for start, stop in super().places(text[:end]):
            depth -= text[start] == "}"
            places += [(start, stop)] if depth <= 0 or text[start] in "$@" else []
            depth += text[start] == "{"
        return places

    def refusal(self, path):
        return next((_PARTICULARS.sub("…", text) for kind, text in complaints(path) if "error" in kind), "")


def corpus_grammars(*others):
    entries = [entry for name, entry in MANIFEST.items() if name.startswith(("bison-", "pair-", *others))]
    return [path for entry in entries for path in corpus_files(entry) if path.suffix in (".y", ".yy", ".ypp")]


def complaints(path, *options):
    """The severity and the text of each. Bison gets a header to write, as most builds ask for one."""
    header = [] if re.search(rb'"(?:lalr1\.)?(?:java|d)"', path.read_bytes(), re.IGNORECASE) else ["-d"]
    with tempfile.TemporaryDirectory() as folder:
        command = ["bison", "-fno-caret", *header, *options, "-o", "parser.c", path.absolute()]
        result = run_tool(*command, cwd=folder, env={**os.environ, "LC_ALL": "C"}, errors="replace")
    found = re.findall(r": (warning|error|fatal error): (.*)", result.stderr)
    return found if not result.returncode or any("error" in kind for kind, _ in found) else [("error", "it failed")]
