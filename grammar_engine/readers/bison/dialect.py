"""How to write Bison."""

import re
from collections.abc import Sequence

from grammar_engine.grammar.dialect import Dialect, PrecedenceSpelling, RuleSpelling
from grammar_engine.grammar.index import Mention, SymbolKind
from grammar_engine.grammar.model import Associativity
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.bison.options import VARIABLES
from grammar_engine.readers.bison.parser import DIRECTIVE_NAMES
from grammar_engine.readers.bison.symbols import BUILT_IN
from grammar_engine.readers.bison.tokens import LABEL, NAME

_OBSOLETE = ("%term", "%binary", "%error-verbose", "%pure-parser", "%fixed-output-files", "%nondeterministic-parser")
_LABEL_AHEAD = re.compile(rf"(?:(?:\s|/\*.*?\*/)*{LABEL})?")
_VALUE_TYPES = ("union", "union-directive", "variant")


class _Precedence(PrecedenceSpelling):
    def line(self, associativity: Associativity, tokens: Sequence[str]) -> str:
        return " ".join([f"%{associativity}", *tokens])

    def override(self, text: str, end: int, token: str) -> tuple[int, str]:
        label = _LABEL_AHEAD.match(text, end)
        return label.end() if label else end, f" %prec {token}"

    def expectation(self, kind: str, count: int) -> str:
        return f"%expect {count}" if kind == "shift-reduce" else f"%expect-rr {count}"


class BisonDialect(Dialect):
    language = "yacc"
    directives = tuple(name for name in DIRECTIVE_NAMES if name not in _OBSOLETE)
    partial_word = re.compile(r"%?[\w.-]*\Z")
    precedence = _Precedence()

    def rule_spelling(self, text: str, directives: Sequence[str], operators: Sequence[str]) -> RuleSpelling:
        is_posix = "%empty" not in text and "/* empty */" in text
        return RuleSpelling("/* empty */" if is_posix else "%empty")

    def name_problem(self, name: str, kind: SymbolKind) -> str | None:
        if name in BUILT_IN:
            return f"{quoted(name)} is one of Bison's own tokens."
        if not re.fullmatch(NAME, name):
            return f"{quoted(name)} is not a name: use letters, digits, `_`, `.` and `-`, with no digit or `-` first."
        return None

    def respelt(self, mention: Mention, name: str, text: str) -> str:
        is_bare = mention.role == "value" and text[mention.span.start - 1] != "["
        return f"[{name}]" if is_bare and not name.isidentifier() else name

    def new_rule(self, name: str, text: str) -> str | None:
        return f"{name}:\n  %empty\n;"

    def new_terminal(self, name: str) -> str | None:
        return f"%token {name}"

    def words_after(self, line: str) -> Sequence[str] | None:
        match line.split():
            case ["%define"]:
                return sorted(name for name in VARIABLES if "." in name)
            case ["%define", "api.value.type"]:
                return _VALUE_TYPES
            case ["%define", variable]:
                return VARIABLES[variable].usual_values if variable in VARIABLES else ()
            case ["%code"]:
                return ("requires", "provides", "top", "imports")
        return None
