"""Statements to steps, leaving out all that has no bearing on the tokens.

A line counter must not become part of the scanner's mode, or no edit could reuse what follows it. So a statement is
kept only if it has a *wanted* deed. Keeping it makes the assignments to the variables that it reads wanted too, and
all is compiled again until nothing is added.
"""

from grammar_engine.grammar.lexer_model import SKIP, Value
from grammar_engine.lexer.actions.machine import COMPLAINS, PRINTS
from grammar_engine.readers.flex.c.expressions import UNSEEN, Node
from grammar_engine.readers.flex.c.meanings import PRINTERS, Meanings
from grammar_engine.readers.flex.c.value_compiler import ValueCompiler

_EXITS = frozenset({"return", "goto", "label", "?YY_BREAK"})
_JUMPS = _EXITS | {"break", "continue", "case"}
_PRINTING = frozenset({"?cerr", "?cout", *(f"({name}" for name in PRINTERS)})
_MAX_PASSES = 12


class Compiler(ValueCompiler):
    """Step 0 ends an action, so that the machine can break one off."""

    def __init__(self, meanings: Meanings, actions: list[Node]) -> None:
        super().__init__(meanings)
        self.entries: list[int] = []
        self._settle(actions)
        # What only decides on an error, such as the length of a string, is not worth remembering.
        self._follows_alarms = True
        calls = [deed for deed in meanings.deeds if deed[0] == "("]
        self._wanted |= {"throw", *(deed for deed in calls if meanings.alarm(deed[1:], True) > PRINTS)}
        self._settle(actions)

    def _settle(self, actions: list[Node]) -> None:
        for _ in range(_MAX_PASSES):
            count = len(self._wanted)
            self._want_calls()
            self._compile(actions)
            if len(self._wanted) == count:
                break

    def _want_calls(self) -> None:
        for name, function in self._functions.items():
            if f"({name}" in self._meanings.deeds and any(
                ":" not in deed for deed in function.body.deeds & self._wanted
            ):
                self._wanted.add(f"({name}")

    def _compile(self, actions: list[Node]) -> None:
        self.steps = [("finish", None)]
        self.entries = []
        self.tokens_named = set()
        self._calls = []
        for action in actions:
            self.entries.append(len(self.steps))
            self._routine(action, None)
        starts: dict[tuple[str, bool], int] = {}
        for at, name, gives_value in self._calls:  # It grows meanwhile.
            if (name, gives_value) not in starts:
                starts[name, gives_value] = len(self.steps)
                for parameter in reversed(self._functions[name].parameters):
                    self.steps += [("store", parameter), ("drop", None)]
                self._routine(self._functions[name].body, gives_value)
            self.steps[at] = ("call", starts[name, gives_value])

    def _routine(self, body: Node, gives_value: bool | None) -> None:
        """`gives_value` is None for an action."""
        self._gives_value = gives_value
        # Printing counts as an error only at the end of the input.
        may_end = gives_value is None or not body.deeds.isdisjoint(("(input", "(yyinput"))
        self._also_wanted = _PRINTING if may_end and self._follows_alarms else frozenset()
        self._jumps: dict[str, list[int]] = {"break": [], "continue": []}
        self._cases: list[tuple[Node, int]] = []
        self._labels: dict[Value, int] = {}
        self._gotos: list[tuple[int, Value]] = []
        self._statement(body)
        self._land(*self._jumps["break"], *self._jumps["continue"])
        self.steps += [("push", SKIP), ("finish", None)] if gives_value is None else [("push", None), ("return", None)]
        for at, label in self._gotos:
            self.steps[at] = (
                ("jump", self._labels[label]) if label in self._labels else ("doubt", "its `goto` leaves it")
            )

    def _statement(self, tree: Node) -> None:
        kind, parts = tree.kind, tree.parts
        if not self._matters(tree, _EXITS if kind == "loop" else _EXITS | {"continue"} if kind == "switch" else _JUMPS):
            return
        if kind == "block":
            for part in parts:
                self._statement(part)
        elif kind in ("if", "loop", "switch"):
            {"if": self._branches, "loop": self._loop, "switch": self._switch}[kind](tree)
        elif kind in ("break", "continue") or (kind == "do" and parts[0].value == "YY_BREAK"):
            self._jumps["continue" if kind == "continue" else "break"].append(self._emit("jump"))
        elif kind == "return":
            self._value(parts[0] if parts else UNSEEN, self._gives_value is not False)
            self._emit("finish" if self._gives_value is None else "return")
        elif kind == "throw":
            self.steps += [("alarm", COMPLAINS), ("push", None), ("finish", None)]
        elif kind == "case":
            self._cases.append((tree, len(self.steps)))
        elif kind == "label":
            self._labels[tree.value] = len(self.steps)
        elif kind == "goto":
            self._gotos.append((self._emit("jump"), parts[0].value if parts else None))
        elif kind == "unreadable":
            self._emit("doubt", "part of its code is beyond us")
        else:
            self._effects(parts[0] if kind == "do" else tree)

    def _branches(self, tree: Node) -> None:
        parts, ends = tree.parts, []
        for index in range(0, len(parts) - 1, 2):
            if not any(self._matters(part, _JUMPS) for part in parts[index + 1 :]):
                self._effects(parts[index])
                break
            self._value(parts[index])
            skip = self._emit("unless")
            self._statement(parts[index + 1])
            ends.append(self._emit("jump"))
            self._land(skip)
        self._statement(parts[-1])
        self._land(*ends)

    def _loop(self, tree: Node) -> None:
        test, body, step = tree.parts
        outer, self._jumps = self._jumps, {"break": [], "continue": []}
        into = [self._emit("jump")] if tree.value == "do" else []
        start = len(self.steps)
        self._value(test)
        self._jumps["break"].append(self._emit("unless"))
        self._land(*into)
        self._statement(body)
        self._land(*self._jumps["continue"])
        self._statement(step)
        self._emit("jump", start)
        self._land(*self._jumps["break"])
        self._jumps = outer

    def _switch(self, tree: Node) -> None:
        outer = self._jumps["break"], self._cases
        self._jumps["break"], self._cases = [], []
        self._value(tree.parts[0])
        self.steps += [("store", "switch"), ("drop", None)]
        choice = self._emit("jump")
        self._statement(tree.parts[1])
        self._jumps["break"].append(self._emit("jump"))
        self._land(choice)
        for case, at in sorted(self._cases, key=lambda each: not each[0].parts):
            if case.parts:
                self.steps += [("load", "switch"), ("push", self._meanings.evaluate(case.parts[0])), ("combine", "!=")]
            self._emit("unless" if case.parts else "jump", at)
        self._land(*self._jumps["break"])
        self._jumps["break"], self._cases = outer
