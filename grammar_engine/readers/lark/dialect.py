"""How to write Lark."""

import os
import re
from collections.abc import Sequence

from grammar_engine.grammar.dialect import Dialect
from grammar_engine.grammar.index import SymbolKind
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.lark.common import COMMON
from grammar_engine.readers.lark.parser import DIRECTIVES
from grammar_engine.readers.lark.statements import is_terminal_name
from grammar_engine.readers.lark.tokens import NAME

_FROM_COMMON = re.compile(r"\s*%import\s+common\s*(?:\.|\([\w\s,]*)")
_FROM_MODULE = re.compile(r"\s*%import\s+\.?(\w+(?:\.\w+)*)\s*(?:\.|\([\w\s,]*)")
_IN_TERMINAL = re.compile(r"\s*(?:%ignore\b|(?:%\w+\s+)?_?[A-Z]\w*[.\d-]*\s*:)")


class LarkDialect(Dialect):
    language = "lark"
    directives = DIRECTIVES
    has_imports = True
    has_templates = True
    has_aliases = True

    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        if not NAME.fullmatch(name):
            return f"{quoted(name)} is not a valid name: rules are `lower_case` and terminals `UPPER_CASE`."
        if kind == "terminal" and not is_terminal_name(name):
            return f"{quoted(name)} would be a rule: a terminal's name is in upper case."
        if kind == "label" and is_terminal_name(name):
            return f"{quoted(name)} cannot be an alias, which is in lower case."
        if kind == "rule" and is_terminal_name(name):
            return f"{quoted(name)} would be a terminal: a rule's name is in lower case."
        return None

    def new_rule(self, name: str, text: str) -> str | None:
        return None if self.name_problem(name, "rule") else f'{name}: "{name.strip("_")}"'

    def new_terminal(self, name: str) -> str | None:
        if name in COMMON:
            return f"%import common.{name}"
        return None if self.name_problem(name, "terminal") else f'{name}: "{name.strip("_").lower()}"'

    def module_after(self, line: str) -> str | None:
        found = None if _FROM_COMMON.fullmatch(line) else _FROM_MODULE.fullmatch(line)
        return os.path.join(*found[1].split(".")) + ".lark" if found else None

    def words_after(self, line: str) -> Sequence[str] | None:
        if _FROM_COMMON.fullmatch(line):
            return list(COMMON)
        if line.split() == ["%import"]:
            return ("common",)
        return () if line.lstrip().startswith(("%import", "%declare")) or line.rstrip().endswith("->") else None

    def kinds_after(self, line: str) -> Sequence[SymbolKind]:
        return ("terminal",) if _IN_TERMINAL.match(line) else super().kinds_after(line)
