"""Scanner generators whose files are named like flex's."""

import re

from grammar_engine.readers.foreign.signs import Sign

_PROOFS = (
    ("re2c's notation", re.compile(r"/\*!(?:\w+:)?re2c\b")),
    ("JFlex's notation", re.compile(r"^%(?:class|unicode|cup|public|implements|byaccj)\b", re.MULTILINE)),
    ("LLVM's notation", re.compile(r"^(?:; ModuleID|target triple) =", re.MULTILINE)),
)


def sign_of_other_scanner(text: str) -> Sign | None:
    return next((Sign.at(dialect, match) for dialect, proof in _PROOFS if (match := proof.search(text))), None)
