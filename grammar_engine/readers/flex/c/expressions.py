"""C's expressions as trees. Types are passed over, and of a qualified name only the last part is kept."""

import re
from dataclasses import dataclass

from grammar_engine.grammar.lexer_model import Value
from grammar_engine.lexer.actions.values import as_bytes, first_byte
from grammar_engine.readers.c_code import unescaped

MAX_DEPTH = 60
_JUMPS = ("break", "continue", "return", "goto", "throw")
KEYWORDS = frozenset({"if", "else", "for", "while", "do", "switch", "case", "default", "try", "catch", *_JUMPS})
_LEVELS = ["||", "&&", "|", "^", "&", "== !=", "< > <= >=", "<< >>", "+ -", "* / %"]
_PRECEDENCE = {sign: level for level, signs in enumerate(_LEVELS) for sign in signs.split()}
_ASSIGNMENT = re.compile(r"(?:[-+*/%&|^]|<<|>>)?=")
_INTEGER = re.compile(r"(?i)(0x[0-9a-f]{1,16}|0[0-7]{0,21}|[1-9][0-9]{0,18})[ul]*")
_TYPE = re.compile(r"char|int|long|short|unsigned|signed|bool|void|double|float|\w+_t")
_MAX_TYPE_LENGTH = 20


class UnreadableError(Exception):
    """The code is no C that we know."""


@dataclass(frozen=True, slots=True)
class Node:
    """An expression or a statement."""

    kind: str
    value: Value
    parts: tuple["Node", ...]
    deeds: frozenset[str]
    """All that happens inside it: `=x` for an assignment, `(f` for a call, and the keywords that jump."""
    height: int


def node(kind: str, value: Value = None, *parts: Node, deed: str | None = None) -> Node:
    height = 1 + max((part.height for part in parts), default=0)
    if height > MAX_DEPTH:
        raise UnreadableError
    return Node(kind, value, parts, frozenset([deed] if deed else []).union(*(part.deeds for part in parts)), height)


def assignment(target: Node, value: Node) -> Node:
    """Writing through a pointer or into an array leaves it unknown."""
    if target.kind == "name":
        return node("assign", target.value, value, deed=f"={target.value}")
    if target.kind == "index" and target.parts[0].kind == "name":
        return node("sequence", None, target.parts[1], assignment(target.parts[0], UNSEEN), value)
    return node("sequence", None, target, value)


UNSEEN = node("constant")
ZERO, ONE = node("constant", 0), node("constant", 1)


class Expressions:
    """Takes them off a list of tokens."""

    def __init__(self, tokens: list[str]) -> None:
        self.tokens = _without_qualifiers(tokens)
        self.index = 0
        self.depth = 0
        self.scope: dict[str, str] = {}
        """What the local names are called in the trees."""

    def peek(self, ahead: int = 0) -> str:
        return self.tokens[self.index + ahead] if self.index + ahead < len(self.tokens) else ""

    def take(self) -> str:
        self.index += 1
        return self.peek(-1)

    def takes(self, token: str) -> bool:
        is_there = self.peek() == token
        self.index += is_there
        return is_there

    def expect(self, token: str) -> None:
        if not self.takes(token):
            raise UnreadableError

    def skip_brackets(self) -> None:
        depth = 0
        while token := self.take():
            depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
            if depth <= 0:
                return

    def expression(self) -> Node:
        parts = [self.operand()]
        while self.takes(","):
            parts.append(self.operand())
        return parts[0] if len(parts) == 1 else node("sequence", None, *parts)

    def operand(self) -> Node:
        """An expression without a comma."""
        self._descend()
        left = self._binary(0)
        if self.takes("?"):
            chosen = self.expression()
            self.expect(":")
            left = node("choose", None, left, chosen, self.operand())
        elif _ASSIGNMENT.fullmatch(self.peek()):
            sign, right = self.take()[:-1], self.operand()
            left = assignment(left, node("combine", sign, left, right) if sign else right)
        self.depth -= 1
        return left

    def _descend(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise UnreadableError

    def _binary(self, lowest: int) -> Node:
        self._descend()
        left = self._unary()
        while (level := _PRECEDENCE.get(self.peek(), -1)) >= lowest:
            sign, right = self.take(), self._binary(level + 1)
            if sign in ("&&", "||"):
                truth = node("combine", "!=", right, ZERO)
                left = node("choose", None, left, *((truth, ZERO) if sign == "&&" else (ONE, truth)))
            elif sign == "/" and left.kind == right.kind == "size":
                left = node("count", left.value)
            else:
                left = node("combine", sign, left, right)
        self.depth -= 1
        return left

    def _unary(self) -> Node:
        signs = []
        while True:
            is_keyword = self.peek() in ("new", "delete") and self.peek(1).isidentifier()
            if is_keyword or self.peek() in ("!", "-", "+", "~", "*", "&", "++", "--"):
                signs.append(self.take())
            elif not self._takes_cast():
                break
        found = self._postfix(self._primary())
        for sign in reversed(signs):
            found = _prefixed(sign, found)
        return found

    def _takes_cast(self) -> bool:
        if self.peek() != "(" or not self.peek(1).isidentifier():
            return False
        end = 2
        while self.peek(end).isidentifier():
            end += 1
        while self.peek(end) in ("*", "&"):
            end += 1
        after = self.peek(end + 1)
        starts_operand = (
            after[:1].isalnum() or after[:1] in ("_", "'", '"', "(") or (after, self.peek(end + 2)) == ("*", "yytext")
        )
        is_type = (
            end > 2 or _TYPE.fullmatch(self.peek(1)) or (starts_operand and after not in KEYWORDS and after != "-")
        )
        if self.peek(end) != ")" or not is_type:
            return False
        self.index += end + 1
        return True

    def _primary(self) -> Node:
        token = self.take()
        if token == "(":
            inner = self.expression()
            self.expect(")")
            return inner
        if token == "{":
            return node("row", None, *self._list("}"))
        if token == "sizeof":
            name = self.peek(1) if self.peek() == "(" else self.peek()
            self.skip_brackets() if self.peek() == "(" else self._descended_unary()
            return node("size", self.scope.get(name, name))
        if token == "BEGIN":
            return node("call", token, self._descended_unary(), deed="(BEGIN")
        if token.isidentifier() and token not in KEYWORDS:
            return node("name", self.scope.get(token, token), deed=f"?{token}")
        return self._literal(token)

    def _descended_unary(self) -> Node:
        self._descend()
        found = self._unary()
        self.depth -= 1
        return found

    def _literal(self, token: str) -> Node:
        if len(token) > 1 and token[0] == '"':
            text = unescaped(as_bytes(token[1:-1]))
            while self.peek()[:1] == '"' or (self.peek().isupper() and self.peek(1)[:1] in ('"', ",", ")")):
                text += unescaped(as_bytes(self.take()[1:-1]))
            return node("constant", (text, 0), deed="message")
        if len(token) > 2 and token[0] == "'":
            char = unescaped(token[1:-1])[0]
            return node("constant", ord(char) if token[1] == "\\" else first_byte(char))
        if not token[:1].isdigit():
            raise UnreadableError
        if self.takes(".") or not (found := _INTEGER.fullmatch(token)):
            self.index += self.peek()[:1].isdigit()
            return UNSEEN
        return node("constant", int(found[1], 16 if "x" in token.lower() else 8 if token[0] == "0" else 10))

    def _postfix(self, found: Node) -> Node:
        while (sign := self.peek()) in ("(", "[", ".", "->", "++", "--"):
            self.index += 1
            if sign == "(":
                _, dot, name = str(found.value if found.kind in ("name", "member") else ".").rpartition(".")
                name = dot + name
                found = node("call", name, *self._list(")"), deed=f"({name}")
            elif sign == "[":
                found = node("index", None, found, self.expression())
                self.expect("]")
            elif sign in ("++", "--"):
                found = node("combine", "-" if sign == "++" else "+", _prefixed(sign, found), ONE)
            elif found.kind == "name" and found.value == "this":
                found = node("name", self.take())
            elif found.kind == "name" and ":" not in str(found.value):
                path = f"{found.value}.{self.take()}"
                found = node("name", path, deed=f"?{path}")
            else:
                found = node("member", f".{self.take()}", node("fetch", None, found) if sign == "->" else found)
        return found

    def _list(self, closer: str) -> list[Node]:
        items = []
        while not self.takes(closer):
            start, depth = self.index, self.depth
            try:
                items.append(self.operand())
                if self.peek() != closer:
                    self.expect(",")
            except UnreadableError:  # A macro that we have not seen may take a type.
                self.index, self.depth = start, depth
                while self.peek() != closer and not self.takes(","):
                    if self.peek() in ("", ";", "}", ")"):
                        raise
                    self.skip_brackets()
                items.append(UNSEEN)
        return items


def _prefixed(sign: str, operand: Node) -> Node:
    if sign in ("++", "--"):
        return assignment(operand, node("combine", sign[0], operand, ONE))
    if sign == "&":
        return node("combine", "+", *operand.parts) if operand.kind == "index" else assignment(operand, UNSEEN)
    if sign == "*":
        return node("fetch", None, operand)
    if sign in ("!", "-", "~"):
        return node("combine", "==" if sign == "!" else "-", node("constant", -1) if sign == "~" else ZERO, operand)
    return operand


def _without_qualifiers(written: list[str]) -> list[str]:
    """Without `a::` and the arguments of templates."""
    tokens: list[str] = []
    for token in written:
        if token == "::":
            if tokens and tokens[-1].isidentifier() and tokens[-1] not in KEYWORDS:
                tokens.pop()
        elif token in (">", ">>") and (length := _template_length(tokens, len(token))):
            del tokens[-length:]
        else:
            tokens.append(token)
    return tokens


def _template_length(tokens: list[str], depth: int) -> int:
    for length, token in enumerate(reversed(tokens[-_MAX_TYPE_LENGTH:]), 1):
        depth -= token == "<"
        if not depth:
            return length
        if not token.isidentifier() and token not in ("*", ",", "<"):
            break
    return 0
