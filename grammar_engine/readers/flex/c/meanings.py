"""What the names in a flex file's code stand for."""

import re
from collections.abc import Iterable

from grammar_engine.grammar.lexer_model import Value
from grammar_engine.lexer.actions.machine import COMPLAINS, ERROR_TOKEN, MAY_COMPLAIN, PRINTS
from grammar_engine.lexer.actions.values import combined
from grammar_engine.readers.flex.c.expressions import MAX_DEPTH, Node
from grammar_engine.readers.flex.c.statements import Declarations

SCANNER_CALLS = {
    "BEGIN": "begin",
    "yy_push_state": "enter",
    "yy_pop_state": "pop",
    **dict.fromkeys(("input", "yyinput"), "input"),
    **dict.fromkeys(("unput", "yyunput"), "unput"),
    "yyless": "yyless",
    "yymore": "yymore",
}
SCANNER_VALUES = {
    **dict.fromkeys(("yytext", "YYText", "yyget_text"), "yytext"),
    **dict.fromkeys(("yyleng", "YYLeng", "yyget_leng"), "yyleng"),
    **dict.fromkeys(("YY_START", "YYSTATE"), "condition"),
    "yy_top_state": "outer condition",
}
STANDARD_CONSTANTS = {
    **dict.fromkeys(("NULL", "nullptr", "false", "FALSE", "YY_NULL", "YYEOF"), 0),
    **dict.fromkeys(("true", "TRUE"), 1),
    "YYERRCODE": ERROR_TOKEN,
    "EOF": -1,
}
PRINTERS = frozenset({"printf", "fprintf", "puts", "fputs", "perror"})

_NOT_ALWAYS = re.compile("(?i)check|complain|maybe|_if")
_ERROR_TOKEN = re.compile("[A-Z_]+(?:error|UNDEF)")
"""With any of Bison's prefixes."""
_FATAL = re.compile(r"\w*yyerror|exit|_exit|abort|longjmp|YY_FATAL_ERROR")
_COMPLAINT = re.compile(
    r"(?i)(?!ferror|strerror|.*(?:clear|reset|warn)).*(?:error|fatal|complain|panic).*|\.?(?:\w*_|syn|lex)?err"
)


class Meanings:
    """`constants` has the tokens and start conditions. `outside` has the words in the grammar's own code.

    `prologue` has the deeds of the code before the first rule. It is not followed, so what it sets is not known.
    """

    def __init__(
        self,
        declared: Declarations,
        constants: dict[str, int],
        actions: list[Node],
        outside: set[str],
        prologue: Iterable[str] = (),
    ) -> None:
        self.declared = declared
        self._constants: dict[str, Value] = {**STANDARD_CONSTANTS, **constants}
        self.deeds = self.deeds_with_calls(action.deeds for action in actions)
        """Of the actions, and of all that they call."""
        self._anywhere = self.deeds.union(*(function.body.deeds for function in declared.functions.values()))
        self._by_parser = self.deeds_with_calls(
            [{f"({word}" for word in outside if word in declared.functions}, prologue]
        )
        self._outside = outside
        self._depth = 0

    def deeds_with_calls(self, groups: Iterable[Iterable[str]]) -> set[str]:
        found: set[str] = set()
        pending = [deed for group in groups for deed in group]
        while pending:
            if (deed := pending.pop()) not in found:
                found.add(deed)
                function = self.declared.functions.get(deed[1:]) if deed[0] == "(" and not is_fatal(deed[1:]) else None
                pending += function.body.deeds if function else ()
        return found

    def is_ours(self, name: str) -> bool:
        """Whether the actions set a variable, and the parser does not."""
        is_shared = name.rpartition(".")[2] in self._outside or f"={name}" in self._by_parser
        variable = self.declared.variables.get(name)
        is_hidden = variable is not None and variable.is_private and f"={name}" not in self._by_parser
        return f"={name}" in self.deeds and (is_hidden or not is_shared)

    def initial(self, name: str) -> Value:
        variable = self.declared.variables.get(name)
        return self.evaluate(variable.initial) if variable else None

    def constant(self, name: str) -> Value:
        if name not in self._constants:
            self._constants[name] = None  # It may be defined by itself.
            variable = self.declared.variables.get(name)
            if (
                variable
                and f"={name}" not in self._anywhere
                and (variable.is_private or variable.initial.kind == "row")
            ):
                self._constants[name] = self.initial(name)
            elif not variable and _ERROR_TOKEN.fullmatch(name):
                self._constants[name] = ERROR_TOKEN
        return self._constants[name]

    def evaluate(self, tree: Node) -> Value:
        """None unless it is a constant."""
        if self._depth > MAX_DEPTH:
            return None
        self._depth += 1
        values = [self.evaluate(part) for part in tree.parts]
        value = (
            self.constant(str(tree.value)) if tree.kind == "name" else tree.value if tree.kind == "constant" else None
        )
        self._depth -= 1
        if tree.kind == "combine":
            return combined(str(tree.value), *values)
        if tree.kind == "choose":
            return None if values[0] is None else values[1] if values[0] else values[2]
        if tree.kind == "count":
            return len(table[0]) if isinstance(table := self.constant(str(tree.value)), tuple) else None
        return (tuple(values), 0) if tree.kind == "row" else value

    def alarm(self, name: str, has_message: bool) -> int:
        """How sure it is that a call reports an error. A name alone is weak evidence, and none against the code."""
        if is_fatal(name):
            return COMPLAINS
        if not _COMPLAINT.fullmatch(name):
            return PRINTS if name in PRINTERS else 0
        function = self.declared.functions.get(name)
        statements = function.body.parts if function else ()
        always = {deed for part in statements if part.kind == "do" for deed in part.deeds}
        if any(part.kind in ("if", "switch") for part in statements) and not any(map(_reports, always)):
            return 0
        return COMPLAINS if has_message and not _NOT_ALWAYS.search(name) else MAY_COMPLAIN


def _reports(deed: str) -> bool:
    return deed[1:] in (*PRINTERS, "vfprintf", "cerr") or (deed[0] == "(" and bool(_COMPLAINT.fullmatch(deed[1:])))


def is_fatal(name: str) -> bool:
    return bool(_FATAL.fullmatch(name))
