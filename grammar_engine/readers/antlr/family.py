"""A grammar with the files that it imports and takes its tokens from, and which definition of each name counts."""

import os
import re
from functools import cached_property

from grammar_engine.grammar.diagnostics import GrammarError, Related, Span, error
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.antlr.neighbours import EXTENSION, conventional_lexer, folders_near, importer_of
from grammar_engine.readers.antlr.parser import parse_file
from grammar_engine.readers.antlr.statements import BUILT_IN_NAMES, EOF, RESERVED_NAMES, GrammarFile, RuleText
from grammar_engine.readers.antlr.tokens import is_token_name
from grammar_engine.readers.directive import import_folders
from grammar_engine.readers.files import extension_of
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.terms import names_in
from grammar_engine.readers.token_stream import Token

_VOCABULARY_LINE = re.compile(r"^(\w+|'.+')=(\d+)\s*$", re.MULTILINE)


class Family:
    def __init__(self, reading: Reading, grammar: Grammar) -> None:
        self._reading = reading
        self._grammar = grammar
        self.root = parse_file(reading, reading.path)
        self._folders = import_folders(reading)
        self.files: list[GrammarFile] = []
        """Of two definitions, the one in the earlier file counts."""
        self.modules: dict[Token, str] = {}
        """The path for each name of a file."""
        self._refusals: dict[Token, str] = {}
        """Why a file that is there was not read."""
        self.listed_tokens: dict[str, Span] = {}
        """From a `.tokens` file, as are the literals."""
        self.listed_literals: dict[str, str] = {}
        self.rules: dict[str, RuleText] = {}
        self.is_complete = True
        """Whether all its files were found."""
        self.lexer_file = self.root
        """The one whose options hold for the lexer."""
        self._add(self.root, None, True)
        self.knows_its_tokens = self._add_lexer(self.root, None)
        """A parser grammar with no lexer gets them from the grammar that imports it."""
        if self.root.name and self.is_complete and self._lacks_names():
            self._add_importer(self.root.name.span)

    @cached_property
    def token_types(self) -> list[str]:
        """As the lexer numbers them: the declared ones, then the rules that give their own, then the other literals."""
        names = [each.text for file in self.files if file.kind == "lexer" for each in file.declared]
        rules = [rule for rule in self.rules.values() if rule.is_lexical and not rule.is_fragment]
        for rule in rules:
            if not any(each.action in ("type", "more") for branch in rule.branches for each in branch.commands):
                names.append(rule.name.text)
        return list(dict.fromkeys([*names, *(rule.name.text for rule in rules if rule.literal)]))

    def _add_lexer(self, file: GrammarFile, cause: Span | None) -> bool:
        """Returns whether the file has one."""
        if vocabulary := file.options.get("tokenVocab"):
            self._add_vocabulary(file, vocabulary.value, cause or vocabulary.value.span)
            return True
        if file.kind != "parser" or file.name is None:
            return file.kind != "parser"
        cause = cause or file.name.span
        path = self._find(file, None, conventional_lexer(file.path) + EXTENSION, cause)
        if path:
            self._add_lexer_file(path, cause)
        return path is not None

    def _lacks_names(self) -> bool:
        known = {*self.rules, *self.listed_tokens, *BUILT_IN_NAMES}
        known.update(each.text for file in self.files for each in (*file.declared, *file.modes, *file.channels))
        for rule in self.rules.values():
            used = {use.name for use in names_in(rule.body) if self.knows_its_tokens or not is_token_name(use.name)}
            arguments = (command.argument for branch in rule.branches for command in branch.commands)
            if not used.union(each.text for each in arguments if each and each.kind == "name") <= known:
                return True
        return False

    def _add_importer(self, cause: Span) -> None:
        """An imported grammar may use whatever its importer has."""
        if path := importer_of(self.root.path, self._reading.files):
            self._grammar.imports.setdefault(path, cause)
            if not self._has(path):
                importer = parse_file(self._reading, path)
                self._add(importer, cause, self.root.kind != "lexer")
                self.lexer_file = self.lexer_file if importer.kind == "parser" else importer
                self.knows_its_tokens |= self._add_lexer(importer, cause)

    def _has(self, path: str) -> bool:
        return any(os.path.realpath(path) == os.path.realpath(file.path) for file in self.files)

    def _add_lexer_file(self, path: str, cause: Span) -> None:
        if not self._has(path):
            self.lexer_file = parse_file(self._reading, path)
            self._add(self.lexer_file, cause, False)

    def _add(self, first: GrammarFile, cause: Span | None, takes_parser_rules: bool) -> None:
        """Depth first, as ANTLR does."""
        seen = {os.path.realpath(file.path) for file in (*self.files, first)}
        file, pending = first, list[tuple[GrammarFile, Token, Span]]()
        while True:
            if not self.files or file is not self.files[-1]:
                self._take_rules(file, takes_parser_rules)
                pending += [(file, name, cause or name.span) for name in reversed(file.imports)]
            if not pending:
                return
            importer, name, cause = pending.pop()
            path = self._find(importer, name, name.text + EXTENSION, cause)
            if path is None:
                self._report_missing(name)
            elif os.path.realpath(path) not in seen:
                seen.add(os.path.realpath(path))
                file = parse_file(self._reading, path)

    def _take_rules(self, file: GrammarFile, takes_parser_rules: bool) -> None:
        self.files.append(file)
        own: dict[str, RuleText] = {}
        for rule in file.rules:
            name, span = rule.name.text, rule.name.span
            if name in RESERVED_NAMES:
                self._reading.report(error(span, "reserved", f"{quoted(name)} is ANTLR's own name; choose another"))
            if name == EOF:
                continue
            if own.setdefault(name, rule) is not rule and rule.branches and own[name].branches:
                first = Related(own[name].name.span, "the first definition")
                self._reading.report(error(span, "duplicate", f"{quoted(name)} is defined twice", first))
            elif file.kind == ("parser" if rule.is_lexical else "lexer") and rule.branches:
                what = "lexer rule" if rule.is_lexical else "parser rule"
                message = f"{quoted(name)} is a {what}, going by its first letter, and this is a {file.kind} grammar"
                self._reading.report(error(span, "misplaced", message))
            if rule.is_lexical or takes_parser_rules:
                self.rules.setdefault(name, rule)

    def _add_vocabulary(self, file: GrammarFile, name: Token, cause: Span) -> None:
        stem = name.text.strip("'")
        # The lexer of a combined grammar `X` is called `XLexer`.
        for file_name in dict.fromkeys((stem + EXTENSION, stem.removesuffix("Lexer") + EXTENSION, f"{stem}.tokens")):
            path = self._find(file, name, file_name, cause)
            if path is None or os.path.realpath(path) == os.path.realpath(file.path):
                continue
            if extension_of(path) != EXTENSION:
                self._list_tokens(path)
            else:
                self._add_lexer_file(path, cause)
            return
        self._report_missing(name)

    def _list_tokens(self, path: str) -> None:
        names: dict[str, str] = {}
        for line in _VOCABULARY_LINE.finditer(self._reading.load(path)):
            if not line[1].startswith("'"):
                names[line[2]] = line[1]
                self.listed_tokens[line[1]] = Span(path, *line.span(1))
            elif line[2] in names:
                self.listed_literals[line[1]] = names[line[2]]

    def _find(self, importer: GrammarFile, name: Token | None, file_name: str, cause: Span) -> str | None:
        # A name that ends in a slash would lead to a hidden file such as `.tokens`.
        is_usable = "\0" not in file_name and extension_of(file_name)
        for folder in (*self._folders, *folders_near(importer.path)) if is_usable else ():
            wanted = os.path.normpath(os.path.join(folder, file_name))
            path = self._reading.files.find(wanted)
            if (path or wanted) != self.root.path:
                self._grammar.imports.setdefault(path or wanted, cause)
            if path:
                try:
                    self._reading.load(path)
                except GrammarError as problem:
                    if name:
                        self._refusals.setdefault(name, str(problem))
                    continue
                if name:
                    self.modules[name] = path
                return path
        return None

    def _report_missing(self, name: Token) -> None:
        self.is_complete = False
        file_name = quoted(name.text.strip("'") + EXTENSION)
        advice = "put it beside this grammar, or add its folder to the `import_paths` setting"
        message = self._refusals.get(name, f"cannot read {file_name}; {advice}")
        self._reading.report(error(name.span, "import", message))
