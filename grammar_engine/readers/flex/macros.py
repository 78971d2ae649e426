"""Just enough of C's preprocessor to see what an action does."""

import re
from dataclasses import dataclass

from grammar_engine.readers.c_code import OPAQUE

_TOKEN = re.compile(rf"{OPAQUE}|\w+|##|::|\S")
_DEFINE = re.compile(r"^[ \t]*#[ \t]*define[ \t]+(\w+)(?:\(([^)]*)\))?((?:\\\r?\n|[^\r\n])*)", re.MULTILINE)
_DIRECTIVE = re.compile(r"[ \t]*#[ \t]*(\w+)(.*)")
_MAX_EXPANSIONS = 200
# A macro that uses itself can double its arguments each time.
_MAX_EXPANDED_CHARACTERS = 100_000


@dataclass(frozen=True, slots=True)
class _Macro:
    parameters: list[str] | None
    body: list[str]


class Macros:
    def __init__(self, code: list[str], kept: set[str]) -> None:
        """The names that are `kept` mean something to us as they stand."""
        self._macros = {
            found[1]: _Macro(
                None if found[2] is None else re.findall(r"\w+", found[2]),
                _tokens(found[3].replace("\\\n", " ").replace("\\\r", " ")),
            )
            for block in code
            for found in _DEFINE.finditer(block)
            if found[1] not in kept
        }

    def tokens(self, action: str, others_are_defined: bool) -> list[str]:
        """`others_are_defined` answers an `#ifdef` about a name that the flex file does not define."""
        pending = _tokens(self._chosen_lines(action, others_are_defined))[::-1]
        tokens: list[str] = []
        expansions, room = 0, _MAX_EXPANDED_CHARACTERS
        while pending:
            token = pending.pop()
            macro = self._macros.get(token) if expansions < _MAX_EXPANSIONS else None
            if macro is None or (macro.parameters is not None and pending[-1:] != ["("]):
                tokens.append(token)
                continue
            expansions += 1
            arguments = (
                {} if macro.parameters is None else dict(zip(macro.parameters, _arguments(pending), strict=False))
            )
            values = {name: " ".join(argument) for name, argument in arguments.items()}
            body = list(filter(None, (values.get(name, name) for name in macro.body)))
            room -= sum(map(len, body))
            if room < 0:
                tokens.append(token)
            else:
                pending += _tokens(" ".join(body).replace(" ## ", ""))[::-1]
        return tokens

    def _chosen_lines(self, action: str, others_are_defined: bool) -> str:
        lines = []
        branches: list[tuple[bool, bool]] = []
        """For each open `#if`: whether this branch is chosen, and whether any has been."""
        for line in action.split("\n"):
            directive = _DIRECTIVE.match(line)
            if not directive:
                if all(is_chosen for is_chosen, _ in branches):
                    lines.append(line)
            elif directive[1] in ("if", "ifdef", "ifndef"):
                holds = self._holds(directive[2], others_are_defined) != (directive[1] == "ifndef")
                branches.append((holds, holds))
            elif directive[1] in ("else", "elif", "endif") and branches:
                _, was_chosen = branches.pop()
                holds = not was_chosen and (directive[1] == "else" or self._holds(directive[2], others_are_defined))
                if directive[1] != "endif":
                    branches.append((holds, holds or was_chosen))
        return "\n".join(lines)

    def _holds(self, condition: str, others_are_defined: bool) -> bool:
        words = [word for word in _tokens(condition) if word not in ("defined", "(", ")")] or ["0"]
        name = next((word for word in words if word != "!"), "0")
        return (name != "0" if name.isdigit() else name in self._macros or others_are_defined) != (words[0] == "!")


def _tokens(code: str) -> list[str]:
    return [token for token in _TOKEN.findall(code) if token[:2] not in ("/*", "//")]


def _arguments(pending: list[str]) -> list[list[str]]:
    """Takes a parenthesised list off the end of tokens that are in reverse."""
    pending.pop()
    arguments: list[list[str]] = [[]]
    depth = 0
    while pending and ((token := pending.pop()) != ")" or depth):
        depth += (token == "(") - (token == ")")
        if token == "," and not depth:
            arguments.append([])
        else:
            arguments[-1].append(token)
    return arguments
