"""For the tests and the benchmark of formatting."""

import re
import tempfile
from pathlib import Path

from grammar_engine.editing.formatting import applied, format_steps
from support import run_tool


def formatted(language, text, *options):
    return applied(text, list(filter(None, format_steps(language.open(text), *options))))


def lua_code(text):
    """What `luac -s` writes. Formatting adds no line and takes none away, so even the line numbers in it must stay."""
    with tempfile.TemporaryDirectory() as folder:
        source, code = Path(folder, "it.lua"), Path(folder, "it.luac")
        source.write_bytes(text.encode())
        result = run_tool("luac5.4", "-s", "-o", code, source)
        return code.read_bytes() if result.returncode == 0 else re.sub(r".*it\.lua", "", result.stderr)
