"""Just enough of C's preprocessor to see what an action does."""

import re
from collections import ChainMap
from collections.abc import Callable, Mapping, MutableMapping
from dataclasses import dataclass

from grammar_engine.grammar.lexer_model import Value
from grammar_engine.readers.c_code import OPAQUE

_TOKEN = re.compile(rf"{OPAQUE}|\w+|##|::|->|\+\+|--|&&|\|\||<<=?|>>=?|[-+*/%&|^<>=!]=|\.\.\.|\S")
_PART = re.compile(rf"^[ \t]*#[ \t]*(\w+)((?:{OPAQUE}|\\\r?\n|[^\n])*)|{OPAQUE}", re.MULTILINE)
_DEFINITION = re.compile(r"\s*(\w+)(?:\(([^)]*)\))?(.*)", re.DOTALL)
_HEADER = re.compile(r'\s*["<]([^">\n]+)[">]')
_MAX_EXPANSIONS = 2000
# A macro can double its arguments at each level.
_MAX_EXPANDED_TOKENS = 50_000
_MAX_TOKEN_LENGTH = 1000


@dataclass(frozen=True, slots=True)
class _Macro:
    parameters: list[str] | None
    body: list[str]


class Macros:
    """`include` gives the tokens of a header, and `evaluate` the value of a test. No macro replaces a `kept` name."""

    def __init__(
        self, kept: set[str], include: Callable[[str], list[str]], evaluate: Callable[[list[str]], Value]
    ) -> None:
        self._kept = kept
        self._include = include
        self._evaluate = evaluate
        self._macros: dict[str, _Macro] = {}
        self._passed_over: dict[str, _Macro] = {}
        """Those in the branches of an `#if` that we did not take."""
        self._branches: list[tuple[bool, bool]] = []
        """For each open `#if`: whether this branch is taken, and whether no later one can be."""

    def copy(self) -> "Macros":
        other = Macros(self._kept, self._include, self._evaluate)
        other._macros, other._passed_over = dict(self._macros), dict(self._passed_over)
        return other

    def declarations(self, code: str) -> list[str]:
        """The tokens of code outside the actions, whose directives hold from here on."""
        return self._tokens(code, self._macros, False)

    def action(self, code: str, others_are_defined: bool) -> list[str]:
        """`others_are_defined` takes the other branch of each `#if` about a name that we have not seen defined."""
        self._branches = []
        macros = ChainMap(self._passed_over, self._macros) if others_are_defined else self._macros
        return self._tokens(code, macros, others_are_defined)

    def _tokens(self, code: str, macros: MutableMapping[str, _Macro], others_are_defined: bool) -> list[str]:
        tokens: list[str] = []
        start = 0
        for part in [*(each for each in _PART.finditer(code) if each[1]), None]:
            is_taken = not self._branches or self._branches[-1][0]
            if is_taken:
                tokens += _expanded(_split(code[start : part.start() if part else len(code)]), macros)
            if part is None:
                break
            start, word, rest = part.end(), part[1], re.sub(r"\\\r?\n", " ", part[2])
            if word == "define" and (found := _DEFINITION.match(rest)) and found[1] not in self._kept:
                names = None if found[2] is None else re.findall(r"\w+", found[2].replace("...", " __VA_ARGS__"))
                (macros if is_taken else self._passed_over)[found[1]] = _Macro(names, _split(found[3]))
            elif word == "undef" and is_taken:
                macros.pop(rest.strip(), None)
            elif word == "include" and is_taken and (header := _HEADER.match(rest)):
                outer, self._branches = self._branches, []
                tokens += self._include(header[1])
                self._branches = outer
            else:
                self._branch(word, rest, others_are_defined)
        return tokens

    def _branch(self, word: str, rest: str, others_are_defined: bool) -> None:
        if word in ("if", "ifdef", "ifndef"):
            holds = self._holds(rest if word == "if" else f"defined {rest}", others_are_defined) != (word == "ifndef")
            is_inside_taken = not self._branches or self._branches[-1][0]
            self._branches.append((holds and is_inside_taken, holds or not is_inside_taken))
        elif word in ("else", "elif", "endif") and self._branches:
            _, was_taken = self._branches.pop()
            holds = not was_taken and (word != "elif" or self._holds(rest, others_are_defined))
            if word != "endif":
                self._branches.append((holds, holds or was_taken))

    def _holds(self, test: str, others_are_defined: bool) -> bool:
        def answer(found: re.Match[str]) -> str:
            return str(int((found[1] or found[2]) in self._macros or others_are_defined))

        tokens = _expanded(_split(re.sub(r"defined\s*(?:\(\s*(\w+)\s*\)|(\w+))", answer, test)), self._macros)
        return bool(self._evaluate([str(int(others_are_defined)) if each.isidentifier() else each for each in tokens]))


def _split(code: str) -> list[str]:
    return [token for token in _TOKEN.findall(code) if token[:2] not in ("/*", "//") and token != "\\"]


def _expanded(written: list[str], macros: Mapping[str, _Macro]) -> list[str]:
    """Each pending token has the macros that it came from, which do not apply to it again."""
    pending = [(token, frozenset[str]()) for token in reversed(written)]
    tokens: list[str] = []
    expansions, room = 0, _MAX_EXPANDED_TOKENS
    while pending:
        token, origins = pending.pop()
        macro = macros.get(token) if expansions < _MAX_EXPANSIONS and room > 0 and token not in origins else None
        if macro is None or (macro.parameters is not None and (not pending or pending[-1][0] != "(")):
            tokens.append(token)
            continue
        expansions += 1
        names = macro.parameters or []
        arguments = {} if macro.parameters is None else dict(zip(names, _arguments(pending, len(names)), strict=False))
        body: list[tuple[str, frozenset[str]]] = []
        inner = origins | {token}
        for before, word in zip(["", *macro.body], macro.body, strict=False):
            value = arguments.get(word, [] if word in names else [(word, inner)])
            if before == "#":
                value = [('"' + " ".join(each for each, _ in value).replace('"', "'")[:_MAX_TOKEN_LENGTH] + '"', inner)]
            elif before == "##" and body and value and body[-1][0] != ",":
                value = [((body.pop()[0] + value[0][0])[:_MAX_TOKEN_LENGTH], inner), *value[1:]]
            if word not in ("#", "##") and room > 0:
                body += value
                room -= len(value)
        pending += reversed(body)
    return tokens


def _arguments(pending: list[tuple[str, frozenset[str]]], count: int) -> list[list[tuple[str, frozenset[str]]]]:
    """Takes a parenthesised list off the end of tokens that are in reverse. The last argument takes what is left."""
    pending.pop()
    arguments: list[list[tuple[str, frozenset[str]]]] = [[]]
    depth = 0
    while pending and ((token := pending.pop())[0] != ")" or depth):
        depth += (token[0] == "(") - (token[0] == ")")
        if token[0] == "," and not depth and len(arguments) < count:
            arguments.append([])
        else:
            arguments[-1].append(token)
    return arguments
