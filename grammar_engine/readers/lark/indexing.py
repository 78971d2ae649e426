"""The statements of a Lark file and of its modules to the index."""

import os
from functools import cache

from grammar_engine.grammar.diagnostics import Span
from grammar_engine.grammar.index import ALIASES, Definition, Index, Mark, MarkKind, Role, Symbol
from grammar_engine.grammar.model import Grammar, Ref
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.lark.modules import Modules, installed_with_lark
from grammar_engine.readers.lark.statements import Define, Import, Line, is_terminal_name

_MARKS: dict[str, MarkKind] = {
    "string": "string",
    "unclosed": "string",
    "regex": "pattern",
    "number": "number",
    "directive": "directive",
}


def index_modules(index: Index, grammar: Grammar, modules: Modules) -> None:
    _Indexer(index, grammar, modules).run()


class _Indexer:
    def __init__(self, index: Index, grammar: Grammar, modules: Modules) -> None:
        self.index = index
        self.grammar = grammar
        self.modules = modules
        self.real_path = cache(os.path.realpath)
        self.is_recorded: set[Span] = set()
        # A name that is imported as it is, without `->`, stays the module's symbol.
        self.passed_on = {
            (path, name.name): modules.located[path, statement.module]
            for path, statements in modules.parsed.items()
            for statement in statements
            if isinstance(statement, Import) and (path, statement.module) in modules.located
            for name, new_name in statement.names
            if name is new_name
        }

    def run(self) -> None:
        for lines in self.modules.lines.values():
            for line in lines:
                self.line(line)
        installed = tuple(os.path.realpath(folder) + os.sep for folder in installed_with_lark(""))
        for symbol, meaning in self.index.meanings.items():
            if symbol.path.startswith(installed) and symbol.path != self.real_path(self.grammar.path):
                meaning.fixed_because = f"{quoted(symbol.name)} belongs to a module that is installed with Lark."

    def symbol(self, path: str, name: str) -> Symbol:
        seen = set()
        while (path, name) in self.passed_on and path not in seen:
            seen.add(path)
            path = self.passed_on[path, name]
        return Symbol(self.real_path(path), name)

    def mention(self, name: Ref, role: Role, symbol: Symbol | None = None) -> Symbol:
        symbol = symbol or self.symbol(name.span.path, name.name)
        meaning = self.index.mention(name.span, symbol, role, "terminal" if is_terminal_name(name.name) else "rule")
        self.is_recorded.add(name.span)
        is_in_model = name.name in self.grammar.rules or name.name in self.grammar.terminals
        if name.span.path == self.grammar.path and is_in_model and symbol == self.symbol(name.span.path, name.name):
            meaning.model_name = name.name
        return symbol

    def line(self, line: Line) -> None:
        tokens = line.tokens[:-1]
        extent = tokens[0].span.through(tokens[-1].span)
        parameters: dict[str, Symbol] = {}
        for statement in line.statements:
            if isinstance(statement, Import):
                self.import_(statement, extent)
            elif isinstance(statement, Define):
                parameters = self.define(statement, extent if len(line.statements) == 1 else statement.name.span)
        openers: list[Span] = []
        for number, token in enumerate(tokens):
            if token.kind in ("(", "[", "{"):
                openers.append(token.span)
            elif token.kind in (")", "]", "}") and openers:
                self.index.phrases.append(openers.pop().through(token.span))
            if token.kind != "name":
                self.index.marks.append(Mark(token.span, _MARKS.get(token.kind, "operator")))
            elif token.span in self.is_recorded:
                continue
            elif tokens[0].text == "%import":
                self.import_path(line, token.span, token.text)
            elif number and tokens[number - 1].kind == "->":
                alias = Symbol(self.real_path(token.span.path), token.text, ALIASES)
                self.index.mention(token.span, alias, "definition", "label")
            else:
                self.mention(Ref(token.text, token.span), "use", parameters.get(token.text))

    def define(self, statement: Define, extent: Span) -> dict[str, Symbol]:
        """Returns its parameters."""
        symbol = self.mention(statement.name, "definition")
        self.index.definitions.append(Definition(symbol, statement.name.span, extent))
        self.index.removals.setdefault(symbol, []).append(extent)
        self.index.phrases += [alternative.body.span for alternative in statement.alternatives]
        parameters = {}
        for name in statement.parameters:
            parameters[name.name] = Symbol(self.real_path(extent.path), name.name, f"parameters at {extent.start}")
            self.index.mention(name.span, parameters[name.name], "definition", "parameter").scope = extent
            self.is_recorded.add(name.span)
        return parameters

    def import_(self, statement: Import, extent: Span) -> None:
        path, module_name = extent.path, ".".join(statement.module)
        module = self.modules.located.get((path, statement.module))
        is_common = statement.module == ("common",) and not statement.is_relative
        for number, (name, new_name) in enumerate(statement.names):
            if module:
                original = self.mention(name, "declaration", self.symbol(module, name.name))
            else:  # With no file to go to, this line is as near as we get to a definition.
                original = Symbol(self.real_path(path), name.name, "" if name is new_name else module_name)
                self.mention(name, "definition" if name is new_name else "declaration", original)
                problem = "is built in" if is_common else "cannot be read"
                reason = f"{quoted(name.name)} belongs to the module {quoted(module_name)}, which {problem}."
                self.index.meanings[original].fixed_because = f"{reason} Give it a name of your own with `->`."
            symbol = original
            if name is not new_name:
                symbol = self.mention(new_name, "definition")
                self.index.meanings[symbol].stands_for = original if module else None
                if path == self.grammar.path and not self.index.meanings[original].model_name:
                    self.index.meanings[original].model_name = self.index.meanings[symbol].model_name
            if name is not new_name or not module:
                self.index.definitions.append(Definition(symbol, new_name.span, extent))
            self.index.removals.setdefault(symbol, []).append(_place_in_list(statement, number) or extent)

    def import_path(self, line: Line, span: Span, word: str) -> None:
        statement = next((each for each in line.statements if isinstance(each, Import)), None)
        module = self.modules.located.get((span.path, statement.module)) if statement else None
        symbol = Symbol(self.real_path(module or span.path), "" if module else word, "modules")
        if module and symbol not in self.index.meanings:
            self.index.mention(Span(module, 0, 0), symbol, "definition", "module")
        self.index.mention(span, symbol, "use", "module").fixed_because = "To rename a module, rename its file."


def _place_in_list(statement: Import, number: int) -> Span | None:
    """A name with its comma, if it is one of several."""
    spans = [name.span for name, _ in statement.names]
    if len(spans) == 1:
        return None
    own = spans[number]
    return Span(own.path, spans[number - 1].end, own.end) if number else Span(own.path, own.start, spans[1].start)
