"""`%import`, `%override`, `%extend` and `%declare`: from several files to one table of definitions."""

import importlib.util
import os
from dataclasses import dataclass, field
from functools import cached_property

from grammar_engine.grammar.diagnostics import GrammarError, Related, Span, error, warning
from grammar_engine.grammar.model import Alternative, Grammar, Ref, references
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.directive import import_folders
from grammar_engine.readers.lark.common import COMMON
from grammar_engine.readers.lark.parser import parse_statements
from grammar_engine.readers.lark.statements import Define, Ignore, Import, Line, Statement, is_terminal_name, names_in
from grammar_engine.readers.reading import Reading

# A module is loaded once for each chain of imports that leads to it.
_MAX_LOADS = 1000
_MAX_IMPORT_DEPTH = 50
_WITH_LARK = ("unicode", "python", "lark")
_NAME_THE_FOLDER = "if it is in another folder, add that to the `import_paths` setting"


@dataclass(eq=False, slots=True)
class Namespace:
    """One loading of one file. Names that are not imported by name become `module.name`."""

    path: str
    importer: "Namespace | None" = None
    module: str = ""
    new_names: dict[str, str] = field(default_factory=dict)
    definitions: dict[str, "ModuleEntry"] = field(default_factory=dict)

    def full_name(self, name: str) -> str:
        scope = self
        while scope.importer is not None:
            name, scope = scope.new_names.get(name, f"{scope.module}.{name}"), scope.importer
        return name


@dataclass(eq=False, slots=True)
class ModuleEntry:
    name: str
    statement: Define
    alternatives: list[tuple[Alternative, Namespace]] = field(default_factory=list)
    """With the scope of each one's names: `%extend` adds alternatives from another file."""
    common_name: str | None = None

    @property
    def span(self) -> Span:
        return self.statement.name.span

    @property
    def is_terminal(self) -> bool:
        return self.statement.directive == "%declare" or is_terminal_name(self.statement.name.name)

    def mentions(self) -> list[tuple[Ref, Namespace]]:
        parameters = {parameter.name for parameter in self.statement.parameters}
        return [
            (name, scope)
            for alternative, scope in self.alternatives
            for use in references(alternative.body)
            for name in names_in(use)
            if name.name not in parameters
        ]


class Modules:
    def __init__(self, reading: Reading, grammar: Grammar) -> None:
        self.reading = reading
        self.grammar = grammar
        self.parsed: dict[str, list[Statement]] = {}
        self.lines: dict[str, list[Line]] = {}
        self.located: dict[tuple[str, tuple[str, ...]], str] = {}
        """The file that each file means by a module."""
        self.loads = 0
        self._used_names: dict[str, set[str]] = {}

    @cached_property
    def folders(self) -> tuple[str, ...]:
        return import_folders(self.reading)

    def load_root(self) -> tuple[Namespace, list[Ignore]]:
        """As in Lark, only the root file's `%ignore` counts."""
        root = Namespace(self.reading.path)
        statements = self.load(root, [])
        return root, [statement for statement in statements if isinstance(statement, Ignore)]

    def load(self, scope: Namespace, route: list[Import]) -> list[Statement]:
        if scope.path not in self.parsed:
            lines = None if self.reading.index is None else self.lines.setdefault(scope.path, [])
            self.parsed[scope.path] = parse_statements(self.reading, scope.path, lines)
        statements = self.parsed[scope.path]
        by_module: dict[tuple[str, ...], list[Import]] = {}
        for statement in statements:
            if isinstance(statement, Import):
                by_module.setdefault(statement.module, []).append(statement)
        for imports in by_module.values():
            self.import_module(scope, imports, [*route, imports[0]])
        for statement in statements:
            if isinstance(statement, Define):
                self.define(scope, statement)
        return statements

    def import_module(self, scope: Namespace, imports: list[Import], route: list[Import]) -> None:
        first = imports[0]
        names = self.last_names(scope, [pair for statement in imports for pair in statement.names])
        if other := next((each for each in imports if each.is_relative != first.is_relative), None):
            message = "Lark refuses a module that is imported both with and without a dot in front"
            self.reading.report(error(other.span, "import", message, Related(first.span, "first imported here")))
        if first.module == ("common",) and not first.is_relative and not self.has_own_common():
            for name, new_name in names:
                if name.name not in COMMON:
                    self.report_absent(scope, first, name, new_name, list(COMMON))
                elif scope.full_name(new_name.name) not in scope.definitions:
                    self.add(scope, ModuleEntry(scope.full_name(new_name.name), Define(new_name), [], name.name))
            return
        try:
            path = self.locate(scope, route)
            module = Namespace(path, scope, ".".join(first.module), {old.name: new.name for old, new in names})
            statements = self.load(module, route)
            self.located[scope.path, first.module] = path
        except GrammarError as problem:
            self.reading.report(error(first.span, "import", str(problem)))
            for _, new_name in names:
                self.declare_stand_in(scope, new_name)
            return
        for definition in _needed(module, [module.full_name(name.name) for name, _ in names]):
            self.add(scope, definition)
        known = [statement.name.name for statement in statements if isinstance(statement, Define)]
        for name, new_name in names:
            if module.full_name(name.name) not in module.definitions:
                self.report_absent(scope, first, name, new_name, known)

    def last_names(self, scope: Namespace, names: list[tuple[Ref, Ref]]) -> list[tuple[Ref, Ref]]:
        """Of the new names for one definition, Lark keeps only the last."""
        last = {name.name: (name, new_name) for name, new_name in names}
        own = {each.name.name for each in self.parsed[scope.path] if isinstance(each, Define) and not each.directive}
        kept_names = own | {new_name.name for _, new_name in last.values()}
        for name, lost in names:
            if lost.name not in kept_names:
                kept, is_used = last[name.name][1], lost.name in self.names_used_in(scope.path)
                message = f"{quoted(name.name)} is imported again as {quoted(kept.name)}, and Lark keeps only that name"
                message += f"; write `{lost.name}: {kept.name}` in place of this import"
                related = Related(kept.span, "imported again here")
                self.reading.report((error if is_used else warning)(lost.span, "import", message, related))
                if is_used:
                    self.declare_stand_in(scope, lost)
        return list(last.values())

    def has_own_common(self) -> bool:
        return any(self.reading.files.exists(os.path.join(folder, "common.lark")) for folder in self.folders)

    def locate(self, scope: Namespace, route: list[Import]) -> str:
        statement = route[-1]
        file_name = os.path.join(*statement.module) + ".lark"
        beside = os.path.join(os.path.dirname(scope.path), file_name)
        installed = [] if statement.is_relative else installed_with_lark(file_name)
        candidates = [*(os.path.join(folder, file_name) for folder in self.folders), *installed, beside]
        for candidate in candidates:
            self.grammar.imports.setdefault(candidate, route[0].span)
        path = next(filter(None, map(self.reading.files.find, candidates)), None)
        if path is None:
            needs_lark = not (installed or statement.is_relative) and statement.module[0] in _WITH_LARK
            advice = "it comes with Lark, so run `pip install lark`" if needs_lark else _NAME_THE_FOLDER
            raise GrammarError(f"cannot find {quoted(file_name)} to import; {advice}")
        self.grammar.imports.setdefault(path, route[0].span)
        importer: Namespace | None = scope
        while importer is not None:
            if os.path.realpath(importer.path) == os.path.realpath(path):
                raise GrammarError(f"{quoted(file_name)} imports itself through this line")
            importer = importer.importer
        self.loads += 1
        if self.loads > _MAX_LOADS or len(route) > _MAX_IMPORT_DEPTH:
            raise GrammarError(f"too many imports: the limit is {_MAX_LOADS}, nested {_MAX_IMPORT_DEPTH} deep")
        return path

    def report_absent(self, scope: Namespace, statement: Import, name: Ref, new_name: Ref, known: list[str]) -> None:
        """Lark lets this pass as long as the name is not used."""
        message = f"{quoted('.'.join(statement.module))} has no {quoted(name.name)}"
        message += self.reading.did_you_mean(name.name, known)
        is_used = new_name.name in self.names_used_in(scope.path)
        self.reading.report((error if is_used else warning)(name.span, "undefined", message))
        if is_used:
            self.declare_stand_in(scope, new_name)

    def names_used_in(self, path: str) -> set[str]:
        if path not in self._used_names:
            self._used_names[path] = {
                mention.name
                for statement in self.parsed[path]
                if not isinstance(statement, Import)
                for alternative in statement.alternatives
                for use in references(alternative.body)
                for mention in names_in(use)
            }
        return self._used_names[path]

    def declare_stand_in(self, scope: Namespace, name: Ref) -> None:
        """One error at a failed import is enough: uses of its names get no more."""
        full_name = scope.full_name(name.name)
        scope.definitions.setdefault(full_name, ModuleEntry(full_name, Define(name, "%declare", is_whole=False)))

    def define(self, scope: Namespace, statement: Define) -> None:
        name = scope.full_name(statement.name.name)
        definition = ModuleEntry(name, statement, [(alternative, scope) for alternative in statement.alternatives])
        earlier = scope.definitions.get(name)
        if statement.directive not in ("%override", "%extend"):
            self.add(scope, definition)
        elif earlier is None:
            written = statement.name.name
            message = f"there is no {quoted(written)} to {statement.directive[1:]}"
            message += self.reading.did_you_mean(written, scope.definitions)
            self.reading.report(error(definition.span, "undefined", message))
            scope.definitions[name] = definition
        elif statement.directive == "%override" or not earlier.statement.is_whole:
            scope.definitions[name] = definition
        elif earlier.statement.directive == "%declare":
            self.reading.malformed(definition.span, f"{quoted(name)} is only declared, so it cannot be extended")
        elif [ref.name for ref in earlier.statement.parameters] != [ref.name for ref in statement.parameters]:
            self.reading.malformed(definition.span, f"`%extend` must repeat the parameters of {quoted(name)}")
        else:
            earlier.alternatives[:0] = definition.alternatives

    def add(self, scope: Namespace, definition: ModuleEntry) -> None:
        earlier = scope.definitions.setdefault(definition.name, definition)
        if earlier is definition or not definition.statement.is_whole:
            return
        if earlier.statement.is_whole:
            message = f"{quoted(definition.name)} is defined twice; use `|`, `%extend` or `%override`"
            self.reading.report(
                error(definition.span, "duplicate", message, Related(earlier.span, "first defined here"))
            )
            earlier.alternatives.extend(() if earlier.is_terminal else definition.alternatives)
        else:
            scope.definitions[definition.name] = definition


def _needed(module: Namespace, wanted: list[str]) -> list[ModuleEntry]:
    """The imported definitions, and those that their rules use."""
    needed: set[str] = set()
    while wanted:
        definition = module.definitions.get(wanted.pop())
        if definition is not None and definition.name not in needed:
            needed.add(definition.name)
            if not definition.is_terminal:
                wanted.extend(scope.full_name(name.name) for name, scope in definition.mentions())
    return [definition for name, definition in module.definitions.items() if name in needed]


def installed_with_lark(file_name: str) -> list[str]:
    package = importlib.util.find_spec("lark")  # Finds it without running it.
    folders = package.submodule_search_locations if package else None
    return [os.path.join(folder, "grammars", file_name) for folder in folders or ()]
