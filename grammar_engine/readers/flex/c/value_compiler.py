"""Expressions to steps. `compiler.py` adds the statements, and says what a wanted deed is."""

from grammar_engine.grammar.lexer_model import FIRST_TOKEN, Step, Value
from grammar_engine.lexer.actions.machine import PRINTS
from grammar_engine.lexer.actions.values import LIBRARY
from grammar_engine.readers.flex.c.expressions import UNSEEN, ZERO, Node
from grammar_engine.readers.flex.c.meanings import SCANNER_CALLS, SCANNER_VALUES, Meanings, is_fatal

_UNFOLLOWED = (
    "REJECT",
    "getchar",
    "yyrestart",
    "yy_switch_to_buffer",
    "yypush_buffer_state",
    "yy_scan_string",
    "yylex",
)
_EFFECTS = {"(yyterminate", "unreadable", "?REJECT", *(f"({name}" for name in (*SCANNER_CALLS, *_UNFOLLOWED))}
_CASTS = ("static_cast", "int", "char", "token_type", "token_kind_type", "yytokentype", "symbol_type", "string")


class ValueCompiler:
    """Reading a variable makes the assignments to it wanted."""

    def __init__(self, meanings: Meanings) -> None:
        self._meanings = meanings
        self._functions = meanings.declared.functions
        self._wanted = set(_EFFECTS)
        self.variables: dict[str, int] = {}
        """Those that the scanner has to remember, with their places."""
        self.set_outright: set[str] = set()
        """Those of them that get a value which does not depend on their last one."""
        self._follows_alarms = False
        self._also_wanted: frozenset[str] = frozenset()
        self.steps: list[Step] = []
        self.tokens_named: set[int] = set()
        self._calls: list[tuple[int, str, bool]] = []
        """The step of each, its function, and whether its value is used."""

    def _emit(self, operation: str, argument: Value = None) -> int:
        self.steps.append((operation, argument))
        return len(self.steps) - 1

    def _land(self, *jumps: int) -> None:
        for at in jumps:
            self.steps[at] = (self.steps[at][0], len(self.steps))

    def _matters(self, tree: Node, jumps: frozenset[str] = frozenset()) -> bool:
        return not all(map(tree.deeds.isdisjoint, (self._wanted, self._also_wanted, jumps)))

    def _effects(self, tree: Node) -> None:
        if self._matters(tree):
            self._value(tree, False)
            self._emit("drop")

    def _value(self, tree: Node, is_used: bool = True) -> None:
        """Leaves one value, which is unknown unless it is used."""
        kind, parts = tree.kind, tree.parts
        if not is_used and not self._matters(tree):
            self._emit("push")
        elif kind == "name":
            self._name(str(tree.value))
        elif kind == "call":
            self._call(tree, is_used)
        elif kind == "assign":
            self._assign(tree, is_used)
        elif kind == "choose":
            self._value(parts[0], is_used or self._matters(parts[1]) or self._matters(parts[2]))
            skip = self._emit("unless")
            self._value(parts[1], is_used)
            end = self._emit("jump")
            self._land(skip)
            self._value(parts[2], is_used)
            self._land(end)
        elif kind == "sequence":
            for part in parts[:-1]:
                self._effects(part)
            self._value(parts[-1], is_used)
        elif kind in ("combine", "index", "fetch", "member"):
            for part in parts:
                self._value(part, is_used)
            if kind == "member":
                places = self._meanings.declared.fields.get(str(tree.value), set())
                self._emit("push", min(places) if len(places) == 1 else None)
            self.steps += [] if kind == "fetch" else [("combine", tree.value if kind == "combine" else "+")]
            self.steps += [] if kind == "combine" else [("fetch", None)]
        else:
            self._constant(self._meanings.evaluate(tree))

    def _constant(self, value: Value) -> None:
        self._emit("table" if isinstance(value, tuple) and isinstance(value[0], tuple) else "push", value)
        pending = [value]
        while pending:
            if isinstance(item := pending.pop(), tuple) and isinstance(item[0], tuple):
                pending += item[0]
            elif isinstance(item, int) and item >= FIRST_TOKEN:
                self.tokens_named.add(item)

    def _name(self, name: str) -> None:
        if name in SCANNER_VALUES:
            self.steps += [("push", None), (SCANNER_VALUES[name], None)]
        elif name in _UNFOLLOWED or name in ("cerr", "cout"):
            self._emit(*(("doubt", f"we do not follow `{name}`") if name in _UNFOLLOWED else ("alarm", PRINTS)))
            self._emit("push")
        elif ":" in name:
            self._wanted.add(f"={name}")
            self._emit("load", name)
        elif name in self.variables or (not self._follows_alarms and self._meanings.is_ours(name)):
            self._wanted.add(f"={name}")
            self._emit("recall", self.variables.setdefault(name, len(self.variables)))
        else:
            self._constant(self._meanings.constant(name))

    def _assign(self, tree: Node, is_used: bool) -> None:
        name = str(tree.value)
        is_wanted = f"={name}" in self._wanted
        self._value(tree.parts[0], is_used or is_wanted)
        if is_wanted:
            self._emit(*(("remember", self.variables[name]) if name in self.variables else ("store", name)))
            self.set_outright.update([] if f"?{name.rpartition('/')[2]}" in tree.deeds else [name])

    def _call(self, tree: Node, is_used: bool) -> None:
        name, arguments = str(tree.value), tree.parts
        if alarm := self._meanings.alarm(name, "message" in tree.deeds):
            self._emit("alarm", alarm)
        if name == "yyterminate" or name in ("exit", "abort"):
            self.steps += [("push", 0), ("finish", None)]
        elif name in SCANNER_CALLS:
            self._value(arguments[0] if arguments and SCANNER_CALLS[name] not in ("input", "pop") else ZERO)
            self._emit(SCANNER_CALLS[name])
        elif name in SCANNER_VALUES or name in _UNFOLLOWED:
            self._name(name)
        elif name.startswith("make_") and (token := self._meanings.constant(name[5:])) is not None:
            self._without_value(arguments, token)
        elif name in self._functions and not is_fatal(name) and (is_used or f"({name}" in self._wanted):
            parameters = self._functions[name].parameters
            for parameter, argument in zip(parameters, [*arguments, *[UNSEEN] * len(parameters)], strict=False):
                self._value(argument, f"={parameter}" in self._wanted)
            self._calls.append((self._emit("call"), name, is_used))
        elif is_used and arguments and name in _CASTS:
            self._value(arguments[0])
        elif is_used and name in LIBRARY and len(arguments) == len(LIBRARY[name][0]):
            for argument in arguments:
                self._value(argument)
            self._emit("library", name)
        else:
            values = [self._meanings.evaluate(argument) for argument in arguments if is_used]
            self._without_value(
                arguments, next((each for each in values if isinstance(each, int) and each >= FIRST_TOKEN), None)
            )
            self._emit("hint")

    def _without_value(self, arguments: tuple[Node, ...], result: Value) -> None:
        for argument in arguments:
            self._effects(argument)
        self._constant(result)
