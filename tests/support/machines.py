"""A language of state machines, in which the name of a target stands in a child rule."""

from support import ROOT

GRAMMAR = (ROOT / "examples" / "machines" / "sm.lark").read_text()
LANGUAGE = '[languages.sm]\ngrammar = "sm.lark"\nfiles = ["*.sm"]\n'
NAMES = """
[languages.sm.names]
token = "NAME"
type = ["state after state"]
function = ["event after event"]
check = true
builtin = ["start"]
imports = ["import_line"]
expects = { type = ["transition after ->"], function = ["transition after on"] }
"""
HOISTED = 'hoisted = ["state after state"]\n'


def project(names=NAMES, grammar=GRAMMAR, **sources):
    """Each keyword is the stem of a source file."""
    files = {f"{stem}.sm": text for stem, text in sources.items()}
    return {"sm.lark": grammar, "parsewright.toml": LANGUAGE + names, **files}
