"""Follows each way through an action's C code, to see which token it returns and where it leaves the lexer."""

import re
from dataclasses import dataclass, replace

from grammar_engine.grammar.lexer_model import OWN_CHARACTER, REJECT, SKIP, Switch
from grammar_engine.grammar.model import MAX_NESTING
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.c_code import unescaped

UNKNOWN = " unknown"

_MAX_WAYS = 64
_COMPLAINT = re.compile(r"(?i)(?!ferror|.*(?:clear|reset)).*(error|fatal|complain).*|exit|abort")
_OWN_CHARACTER = re.compile(r"(?:yytext|YYText \( \)) \[ 0 \]|\* (?:yytext|YYText)")
_NO_TOKEN = ("0", "EOF", "YY_NULL", "YYerror", "YYUNDEF", "error", "- 1")
_KEPT = re.compile(r"(?:(yyleng) - )?(\d{1,9})(?: \)| ,)")


@dataclass(frozen=True, slots=True)
class Way:
    result: str = SKIP
    switches: tuple[Switch, ...] = ()
    keeps: int | None = None
    complains: bool = False
    calls: bool = False
    reads_on: bool = False
    doubt: str | None = None
    """What we cannot follow."""


class Actions:
    def __init__(self, terminals: dict[str, str], conditions: dict[str, int]) -> None:
        """`terminals` gives a token's name in the grammar by its name in C, or by `'` and its character."""
        self._terminals = terminals
        self._conditions = conditions
        self._pending: list[str] = []
        self._finished: list[Way] = []

    def ways_through(self, tokens: list[str]) -> list[Way]:
        """Those that return come first, the last one written before the others, as it is the usual case."""
        self._pending, self._finished = tokens[::-1], []
        ways = [Way(reads_on=any(name in tokens for name in ("input", "yyinput", "getchar")))]
        while self._pending:
            ways = self._statement(ways, [], 0)
        return list(dict.fromkeys([*reversed(self._finished), *ways]))

    def _statement(self, ways: list[Way], at_labels: list[Way], depth: int) -> list[Way]:
        """Returns the ways that reach its end."""
        if depth > MAX_NESTING:
            self._pending.clear()
            return [Way(UNKNOWN, doubt="it is nested too deeply")]
        word = self._pending.pop() if self._pending else ";"
        if word == "{":
            while self._pending and self._pending[-1] != "}":
                ways = self._statement(ways, at_labels, depth + 1)
            del self._pending[-1:]
        elif word == "if":
            ways = self._branches(ways, at_labels, depth)
        elif word in ("for", "while", "switch"):
            self._until(")")
            ways = ways + self._statement(ways, ways, depth + 1)
        elif word == "do":
            ways = self._statement(ways, ways, depth + 1)
            self._until(";")
        elif word in ("case", "default"):
            self._until(":")
            ways = ways + at_labels
        elif word not in (";", "}"):
            self._pending.append(word)
            ways = self._simple(self._until(";"), ways)
        return list(dict.fromkeys(ways))[:_MAX_WAYS]

    def _branches(self, ways: list[Way], at_labels: list[Way], depth: int) -> list[Way]:
        after = []
        while True:
            self._until(")")
            after += self._statement(ways, at_labels, depth + 1)
            if self._pending[-1:] != ["else"]:
                return ways + after
            self._pending.pop()
            if self._pending[-1:] != ["if"]:
                return self._statement(ways, at_labels, depth + 1) + after
            self._pending.pop()

    def _until(self, last: str) -> list[str]:
        """Takes tokens through one outside brackets, but never the `}` of the enclosing block."""
        taken: list[str] = []
        depth = 0
        while self._pending and (depth or self._pending[-1] != "}"):
            token = self._pending.pop()
            depth = max(0, depth + (token in ("(", "{")) - (token in (")", "}")))
            if token == last and not depth:
                break
            taken.append(token)
        return taken

    def _simple(self, tokens: list[str], ways: list[Way]) -> list[Way]:
        for index, word in enumerate(tokens):
            ways = [self._effect(way, word, tokens[index + 1 : index + 8]) for way in ways]
        if "return" in tokens:
            expression = tokens[tokens.index("return") + 1 :]
            doubt = f"we cannot tell which token {quoted(_as_written(expression))} is"
            for result in self._results(expression)[::-1]:
                self._finished += [
                    replace(way, result=result, doubt=doubt if result == UNKNOWN else way.doubt) for way in ways
                ]
        elif tokens[:1] in (["throw"], ["yyterminate"]):
            self._finished += [replace(way, result=REJECT) for way in ways]
        else:
            return ways
        return []

    def _effect(self, way: Way, word: str, after: list[str]) -> Way:
        if word in ("BEGIN", "yy_push_state"):
            name = next((token for token in after if token != "("), "")
            condition = 0 if name == "0" else self._conditions.get(name)
            if condition is None:
                return replace(way, doubt=f"we cannot tell which start condition {quoted(name)} is")
            return replace(way, switches=(*way.switches, ("begin" if word == "BEGIN" else "push", condition)))
        if word == "yy_pop_state":
            return replace(way, switches=(*way.switches, ("pop", 0)))
        if word == "yyless" and (kept := _KEPT.match(" ".join(after[1:]))):
            return replace(way, keeps=(-int(kept[2]) or None) if kept[1] else int(kept[2]))
        if word in ("yyless", "unput", "yyunput", "REJECT", "goto"):
            return replace(way, doubt=f"we do not follow this use of `{word}`")
        if after[:1] == ["("] and word.isidentifier():
            return replace(way, calls=True, complains=way.complains or bool(_COMPLAINT.fullmatch(word)))
        return way

    def _results(self, expression: list[str]) -> list[str]:
        if "?" in expression:
            expression = expression[expression.index("?") + 1 :]
        bare = " ".join(token for token in expression if token not in ("(", ")"))
        if bare in _NO_TOKEN or bare.endswith(("YYerror", "YYUNDEF")):
            return [REJECT]
        keys = [
            f"'{unescaped(token[1:-1])}" if token[0] == "'" else token.removeprefix("make_") for token in expression
        ]
        known = [self._terminals[key] for key in keys if key in self._terminals]
        if known:
            return known
        if _OWN_CHARACTER.search(" ".join(expression)):
            return [OWN_CHARACTER]
        return [REJECT] if len(bare.split()) == 1 and bare[0] == "'" else [UNKNOWN]


def _as_written(tokens: list[str]) -> str:
    return re.sub(r" ?([^\w\s]) ?", r"\1", " ".join(tokens))
