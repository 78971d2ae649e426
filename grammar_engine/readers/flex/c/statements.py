"""C's statements as trees, and what a file declares: functions, variables, enumerations and the fields of structs."""

from dataclasses import dataclass, field
from itertools import pairwise

from grammar_engine.readers.flex.c.expressions import (
    KEYWORDS,
    MAX_DEPTH,
    ONE,
    UNSEEN,
    ZERO,
    Expressions,
    Node,
    UnreadableError,
    assignment,
    node,
)

NOTHING = node("block")
_AGGREGATES = ("struct", "union", "class", "enum")
_TELLING_WORDS = {"return", "BEGIN", "input", "yyinput", "yyless", "unput", "yy_push_state", "yy_pop_state"}


@dataclass(frozen=True, slots=True)
class Function:
    """Its parameters are named as in its body."""

    parameters: list[str]
    body: Node


@dataclass(frozen=True, slots=True)
class Variable:
    """One that outlasts an action."""

    initial: Node
    is_private: bool
    """Whether no other file can change it."""
    is_fleeting: bool = False


@dataclass(slots=True)
class Declarations:
    """All that the code of a flex file and its headers declares."""

    functions: dict[str, Function] = field(default_factory=dict)
    variables: dict[str, Variable] = field(default_factory=dict)
    fields: dict[str, set[int]] = field(default_factory=dict)
    """The places that a field has in the structs that have it."""


class Statements(Expressions):
    """A local name becomes `owner:name`, and a static one `owner/name`."""

    def __init__(self, tokens: list[str], declarations: Declarations, owner: str | None) -> None:
        """With no owner, the variables are those of the file, or of `yylex` if it is empty."""
        super().__init__(tokens)
        self._declared = declarations
        self._owner = owner

    def all(self) -> Node:
        parts = []
        while self.peek():
            parts.append(self._statement())
        try:
            return node("block", None, *parts)
        except UnreadableError:
            return node("unreadable", deed="unreadable")

    def _statement(self) -> Node:
        start, depth = self.index, self.depth
        try:
            self._descend()
            return self._readable_statement()
        except UnreadableError:
            self.index = start
            self.skip_brackets()
            while self.peek(-1) not in (";", "}") and self.peek() not in ("", "}"):
                self.skip_brackets()
            matters = _TELLING_WORDS.intersection(self.tokens[start : self.index])
            return node("unreadable", deed="unreadable") if matters else NOTHING
        finally:
            self.depth = depth

    def _readable_statement(self) -> Node:
        word = self.peek()
        if word in (";", "}"):
            self.index += 1
            return NOTHING
        if word == "{":
            return self._block()
        if self._owner is None and (word == "namespace" or (word == "extern" and self.peek(2) == "{")):
            while self.take() not in ("{", ";", ""):
                pass
            return NOTHING
        if word in KEYWORDS:
            return self._after_keyword(self.take())
        if word.isidentifier() and self.peek(1) == ":":
            self.index += 2
            return node("label", word, deed="label")
        found = self._declaration() if self._starts_declaration() else node("do", None, self.expression())
        self.takes(";")  # A macro that we have not seen may bring its own.
        return found

    def _block(self) -> Node:
        self.expect("{")
        outer, parts = dict(self.scope), []
        while self.peek() and not self.takes("}"):
            parts.append(self._statement())
        self.scope = outer
        return node("block", None, *parts)

    def _after_keyword(self, word: str) -> Node:
        if word == "if":
            parts = [self._test(), self._statement()]
            while self.peek() == "else" and self.peek(1) == "if":
                self.index += 2
                parts += [self._test(), self._statement()]
            return node("if", None, *parts, self._statement() if self.takes("else") else NOTHING)
        if word in ("while", "do", "for"):
            return self._loop(word)
        if word == "switch":
            return node("switch", None, self._test(), self._statement())
        if word in ("case", "default"):
            value = [self.operand()] if word == "case" else []
            self.expect(":")
            return node("case", None, *value, deed="case")
        if word == "try":
            return self._statement()
        if word == "catch":
            self.skip_brackets()
            self.skip_brackets()
            return NOTHING
        if word == "else":
            raise UnreadableError
        operands = [] if self.peek() in (";", "}", "") or word in ("break", "continue") else [self.expression()]
        self.takes(";")
        return node(word, None, *operands, deed=word)

    def _test(self) -> Node:
        self.expect("(")
        test = self._declaration() if self._starts_declaration() and self.peek(2) == "=" else self.expression()
        self.expect(")")
        return test

    def _loop(self, word: str) -> Node:
        """Its parts are the test, the body and the step."""
        if word == "while":
            return node("loop", word, self._test(), self._statement(), NOTHING)
        if word == "do":
            body = self._statement()
            test = self._test() if self.takes("while") else ZERO
            self.index += self.peek().isidentifier() and self.peek(1) == ";"  # A macro for `while (0)`.
            self.takes(";")
            return node("loop", word, test, body, NOTHING)
        self.expect("(")
        first = self._readable_statement()
        test = ONE if self.peek() == ";" else self.expression()
        self.expect(";")
        step = NOTHING if self.peek() == ")" else node("do", None, self.expression())
        self.expect(")")
        return node("block", None, first, node("loop", word, test, self._statement(), step))

    def _starts_declaration(self) -> bool:
        ahead = 1
        while self.peek(ahead) in ("*", "&"):
            ahead += 1
        words = (self.peek(), self.peek(ahead))
        is_plain = all(word.isidentifier() and word not in (*KEYWORDS, "BEGIN", "delete") for word in words)
        return words[0] in _AGGREGATES or is_plain

    def _declaration(self) -> Node:
        words: list[str] = []
        stores = []
        while True:
            while self.peek().isidentifier() or self.peek() in ("*", "&"):
                words.append(self.take())
            if self.peek() == "{" and set(words) & set(_AGGREGATES):
                self._members("enum" in words)
                words.append(";")
                continue
            if not words or not words[-1].isidentifier():
                break
            if self.peek() == "(" and self._owner is None:
                self._function(words[-1])
                break
            stores.append(self._variable(words))
            if not self.takes(","):
                break
        return node("sequence", None, UNSEEN, *stores)

    def _variable(self, words: list[str]) -> Node:
        name, is_array = words[-1], self.peek() == "["
        while self.peek() in ("[", "("):
            self.skip_brackets()
        value = self.operand() if self.takes("=") or self.peek() == "{" else None
        if value and value.kind == "row" and len(value.parts) == 1 and not is_array:
            value = value.parts[0]
        if value and value.kind != "row" and is_array and "const" not in words:
            value = None  # A buffer, which any call may fill.
        if "typedef" in words or "extern" in words:
            return UNSEEN
        is_private = "static" in words or "const" in words or self._owner == ""
        if self._owner and "static" not in words and not (value and value.kind == "row"):
            self.scope[name] = f"{self._owner}:{name}"
            return assignment(node("name", self.scope[name]), value or UNSEEN)
        if self._owner:
            self.scope[name] = name = f"{self._owner}/{name}"
        is_fleeting = self._owner == "" and "static" not in words
        self._declared.variables[name] = Variable(value or (UNSEEN if is_array else ZERO), is_private, is_fleeting)
        return UNSEEN

    def _members(self, is_enum: bool) -> None:
        start = self.index
        if not is_enum:
            self.skip_brackets()
            inside = self.tokens[start : self.index]
            names = [word for word, after in pairwise(inside) if after in (";", ",", "[")]
            for place, name in enumerate(filter(str.isidentifier, names)):
                self._declared.fields.setdefault(f".{name}", set()).add(place)
            return
        self.index += 1
        base, count = ZERO, 0
        while self.peek().isidentifier():
            name = self.take()
            if self.takes("="):
                base, count = self.operand(), 0
            self._declared.variables[name] = Variable(node("combine", "+", base, node("constant", count)), True)
            count += 1
            self.takes(",")
        self.expect("}")

    def _function(self, name: str) -> None:
        start = self.index
        self.skip_brackets()
        groups = " ".join(self.tokens[start + 1 : self.index - 1]).split(",")
        names = [[word for word in group.split("[")[0].split() if word.isidentifier()][-1:] for group in groups]
        # The old style declares the parameters here.
        while (
            self.peek().isidentifier()
            and self.peek(1) != "("
            and "{" in self.tokens[self.index : self.index + MAX_DEPTH]
        ):
            while self.peek() not in ("{", "") and self.take() != ";":
                pass
        if self.peek() != "{":
            return
        parameters = [each[0] for each in names if each and each != ["void"]]
        self._owner, self.scope = name, {each: f"{name}:{each}" for each in parameters}
        try:
            self._declared.functions[name] = Function(list(self.scope.values()), self._statement())
        finally:
            self._owner, self.scope = None, {}
