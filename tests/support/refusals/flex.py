"""Flex, which refuses a file by its exit status. Of some mistakes it only prints a message."""

import re
import subprocess
import tempfile
from dataclasses import replace
from pathlib import Path

from grammar_engine.analysis import Analysis
from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.settings import Settings
from grammar_engine.readers.files import Files
from grammar_engine.readers.flex import is_lexer_path
from support import MANIFEST, corpus_files, run_tool
from support.refusals import Tool


class Judge(Tool):
    token = re.compile(r"""(?P<skip>/\*[\s\S]*?\*/)|"(?:\\.|[^"\\\n])*"|<<EOF>>|%[%{}]|%?\w+|\\.|\S""")

    def __init__(self):
        run_tool("flex", "--version")

    def grammars(self):
        entries = [entry for entry in MANIFEST.values() if any(map(is_lexer_path, entry["files"]))]
        return [path for entry in entries for path in corpus_files(entry) if is_lexer_path(str(path))]

    def places(self, text):
        """Most of a real scanner is C, which flex only copies. So the first word of a line counts ten times."""
        places = super().places(text[: text.rfind("\n%%") + 3] if text.count("\n%%") > 1 else text)
        heads = [match.span() for match in re.finditer(r"(?m)^(?:%.*|\S+)", text[: places[-1][1]])]
        offsets = {offset for start, end in heads for offset in range(start, end)}
        return places + [place for place in places if place[0] in offsets] * 9

    def our_diagnostics(self, path):
        grammar = path.with_name("any grammar.y")
        settings = replace(Settings(), lexer=str(path), places={"lexer": Span(str(path), 0, 0)})
        return Analysis(str(grammar), settings, Files({str(grammar): "%%\ns: %empty;\n"})).mistakes

    def refusal(self, path):
        with tempfile.TemporaryDirectory() as folder:
            try:
                done = subprocess.run(
                    ["flex", "-t", Path(path).absolute()], cwd=folder, capture_output=True, timeout=20
                )
            except subprocess.TimeoutExpired:
                return None
        lines = [line for line in done.stderr.decode(errors="replace").splitlines() if "warning" not in line]
        return re.sub(r"^\S*:\d+: |: \S{1,30}$|\{.*\}", "", (lines or ["no message"])[0]) if done.returncode else ""
