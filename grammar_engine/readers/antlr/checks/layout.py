"""Mistakes in what stands around the rules: the header, options, imports, modes and channels."""

import os
from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence

from grammar_engine.grammar.diagnostics import Diagnostic, Related, error, warning
from grammar_engine.grammar.wording import did_you_mean, quoted
from grammar_engine.readers.antlr.family import Family
from grammar_engine.readers.antlr.neighbours import importer_of
from grammar_engine.readers.antlr.statements import DEFAULT_MODE, RESERVED_NAMES, GrammarFile, Option
from grammar_engine.readers.reading import Reading
from grammar_engine.readers.token_stream import Token

_CASE_OPTION = "caseInsensitive"
_BLOCK_WORDS = ("options", "tokens", "channels")
_TARGETS = ("Java", "CSharp", "Cpp", "Dart", "Go", "JavaScript", "PHP", "Python3", "Swift", "TypeScript")
_GRAMMAR_OPTIONS = (
    *("superClass", "contextSuperClass", "TokenLabelType", "tokenVocab", "language", "accessLevel", "exportMacro"),
    _CASE_OPTION,
)


def layout_mistakes(reading: Reading, family: Family) -> Iterator[Diagnostic]:
    kinds = {file.path: file.kind for file in family.files}
    for file in family.files:
        yield from _options(file.options, _GRAMMAR_OPTIONS)
        for rule in file.rules:
            yield from _options(rule.options, (_CASE_OPTION,) if rule.is_lexical else ())
        yield from _imports(file, {name: kinds.get(family.modules.get(name, "")) for name in file.imports})
        yield from _modes_and_channels(file, family)
        if file.is_sound:
            yield from _block_words(file, reading.load(file.path))
        yield from _named_actions(file)
        yield from _redeclared(file, family)
    root = family.root
    if root.name is None:
        return
    stem, extension = os.path.splitext(os.path.basename(root.path))
    if stem != root.name.text and os.path.isfile(root.path):
        message = f"ANTLR generates code for this grammar only from a file named {quoted(root.name.text + extension)}"
        yield warning(root.name.span, "file-name", message)
    has_rules = any(root.kind == "lexer" or not rule.is_lexical for rule in family.rules.values())
    if not has_rules and root.is_sound and family.is_complete and not importer_of(root.path, reading.files):
        advice = "has no rules"
        if family.rules and root.kind == "combined":
            advice = "has no parser rule; add one, whose name starts in lower case, or write `lexer grammar`"
        yield error(root.name.span, "empty", f"this grammar {advice}")


def _options(options: Mapping[str, Option], known: Sequence[str]) -> Iterator[Diagnostic]:
    for name, value in options.values():
        if name.text not in known:
            message = f"ANTLR 4 has no option {quoted(name.text)} here{did_you_mean(name.text, known)}"
            yield warning(name.span, "option", message)
        elif name.text == "language" and value.text.strip("'") not in _TARGETS:
            message = f"ANTLR comes with no target {quoted(value.text)}{did_you_mean(value.text, _TARGETS)}"
            yield warning(value.span, "option", message)
        elif name.text == _CASE_OPTION and value.text not in ("true", "false"):
            yield warning(value.span, "option", f"{quoted(name.text)} is `true` or `false`")


def _imports(file: GrammarFile, kinds: Mapping[Token, str | None]) -> Iterator[Diagnostic]:
    own = file.name.text if file.name else ""
    for name, kind in kinds.items():
        if kind and file.kind not in (kind, "combined"):
            advice = "; name it in `options { tokenVocab = ...; }`" if kind == "lexer" else ""
            yield error(name.span, "import", f"a {file.kind} grammar cannot import a {kind} grammar{advice}")
        elif file.kind == "combined" and name.text in (f"{own}Lexer", f"{own}Parser"):
            message = f"ANTLR makes a class {quoted(name.text)} of this grammar, so an imported one needs another name"
            yield error(name.span, "import", message)


def _modes_and_channels(file: GrammarFile, family: Family) -> Iterator[Diagnostic]:
    if file.kind != "lexer":
        if file.modes:
            message = "only a `lexer grammar` can have modes; split this grammar in two"
            yield error(file.modes[0].span, "misplaced", message)
        if file.channels:
            yield error(file.channels[0].span, "misplaced", "only a `lexer grammar` can declare channels")
        return
    taken = dict.fromkeys(family.token_types, "a token")
    for what, names in (("a mode", file.modes), ("a channel", file.channels)):
        for name in names:
            if name.text in RESERVED_NAMES and (name.text, what) != (DEFAULT_MODE, "a mode"):
                yield error(name.span, "reserved", f"{quoted(name.text)} is ANTLR's own name, and cannot be {what}")
            elif taken.setdefault(name.text, what) != what:
                message = f"{quoted(name.text)} is already {taken[name.text]}, so {what} needs another name"
                yield error(name.span, "duplicate", message)
    if file.is_sound and family.is_complete:
        yield from _empty_modes(file, family)


def _empty_modes(file: GrammarFile, family: Family) -> Iterator[Diagnostic]:
    """Each `mode` statement needs a rule before the next, unless another file adds one to that mode."""
    starts = [mode.span.start for mode in file.modes]
    if starts and not any(rule.name.span.start < starts[0] for rule in file.rules):
        message = "ANTLR needs a rule before the first `mode`; the lexer starts with the rules that stand there"
        yield error(file.modes[0].span, "misplaced", message)
    filled = {bisect(starts, rule.name.span.start) - 1 for rule in file.rules if not rule.is_fragment}
    others = [each for each in family.files if each is not file]
    shared = {rule.mode for each in others for rule in each.rules if not rule.is_fragment}
    for number, mode in enumerate(file.modes):
        if number not in filled and mode.text not in shared:
            message = f"the mode {quoted(mode.text)} needs a rule here that is not a fragment"
            yield error(mode.span, "empty", message)


def _block_words(file: GrammarFile, text: str) -> Iterator[Diagnostic]:
    for name in file.tokens:
        if name.kind == "name" and name.text in _BLOCK_WORDS and text[name.span.end : name.span.end + 1].isspace():
            message = f"before white space, ANTLR takes {quoted(name.text)} for the start of a block"
            yield error(name.span, "reserved", f"{message}; use another name, such as `{name.text}_`")


def _redeclared(file: GrammarFile, family: Family) -> Iterator[Diagnostic]:
    made = set(family.token_types) if file.kind != "lexer" else set()
    for name in (each for each in file.declared if each.text in made):
        yield warning(name.span, "duplicate", f"the lexer already has {quoted(name.text)}, so it need not be declared")


def _named_actions(file: GrammarFile) -> Iterator[Diagnostic]:
    first: dict[tuple[str, str], Token] = {}
    scope = "lexer" if file.kind == "lexer" else "parser"
    for written, name, _ in file.actions:
        scope = written or scope  # In this check, ANTLR lets a scope hold for the actions after it.
        if (earlier := first.setdefault((scope, name.text), name)) is not name:
            message = f"this counts as a second {quoted(f'@{scope}::{name.text}')}; merge the two, or name its scope"
            yield error(name.span, "duplicate", message, Related(earlier.span, "the first"))
