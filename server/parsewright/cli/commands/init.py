"""`parsewright init`."""

import json
import os
import re
import sys
from argparse import Namespace
from pathlib import Path

from grammar_engine.authoring.partners import lexers_beside
from grammar_engine.config.configuration import FILE_NAMES, Configuration
from grammar_engine.config.project import GrammarChoice
from grammar_engine.config.toml_places import parse_toml
from grammar_engine.editing.names.proposal import proposed_names
from grammar_engine.grammar.diagnostics import Span, errors_among
from grammar_engine.grammar.flat import JOINED_START_NAME
from grammar_engine.grammar.lines import LINE_BREAK
from grammar_engine.grammar.model import Grammar
from grammar_engine.grammar.settings import Settings
from grammar_engine.grammar.wording import listed, printable, quoted
from grammar_engine.readers.antlr.neighbours import EXTENSION as ANTLR_EXTENSION
from grammar_engine.readers.antlr.neighbours import conventional_lexer_path, parsers_of, whole_grammars_in
from grammar_engine.readers.files import DOS_END, Files, encoding_of, extension_of, plain_text
from grammar_engine.readers.flex import is_lexer_path, notice_of_other_scanner
from parsewright.cli.arguments import UsageError
from parsewright.cli.inputs import Inputs
from parsewright.cli.output.terminal import print_diagnostics
from parsewright.cli.output.writing import write_whole

_PLAIN_NAMES = ("parse", "parser", "grammar", "gram", "main")
_NAMES_ADVICE = (
    "# # A guess at where names are defined, which gives an outline, go to definition and rename.",
    "# # Compare it with the trees of `parsewright parse`, and take the first `#` off each line.",
)


def init(arguments: Namespace) -> int:
    """Adds to the configuration that applies to the grammar, or else starts one."""
    inputs = Inputs(arguments)
    path = _whole_grammar(inputs.existing(arguments.grammar), inputs)
    analysis = inputs.analysis(inputs.project.grammar(path))
    inputs.report(
        [
            found
            for found in analysis.mistakes
            if arguments.start and "start rule" in found.message and found.code == "undefined"
        ]
    )
    if inputs.status:
        print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
        return inputs.status
    is_below = path.startswith(os.path.join(os.getcwd(), ""))
    new_path = os.path.join(os.getcwd() if is_below else os.path.dirname(path), FILE_NAMES[0])
    configuration = inputs.project.configuration_for(path) or Configuration(new_path)
    shown = printable(inputs.places.name(configuration.path))
    if not arguments.name and any(entry.grammar == path for entry in configuration.languages.values()):
        print(f"{shown} has a language for this grammar already")
        return 0
    name = arguments.name or _default_name(path)
    if name in configuration.languages:
        raise UsageError(f"{shown} has a language {quoted(name)} already; choose another with --name")
    section = _section(analysis.grammar, configuration.path, name, arguments, inputs)
    _append(configuration.path, section)
    print(f"Wrote to {shown}:\n\n{section}", end="")
    if analysis.grammar.notation.has_separate_lexer and not analysis.grammar.settings.lexer and not _lexer_beside(path):
        print(f"\n{_lack_of_lexer(path)}")
    if errors_among(analysis.mistakes):
        print("\nThe grammar has errors, so its source files cannot be checked yet; `parsewright check` shows them.")
    return 0


def _whole_grammar(path: str, inputs: Inputs) -> str:
    """An ANTLR grammar may be named by its folder or its lexer."""
    files, shown = inputs.project.files, inputs.places.name(path)
    if os.path.isdir(path):
        found, lack = whole_grammars_in(path, files), "this folder has no ANTLR parser; name the grammar's file"
    elif extension_of(path) != ANTLR_EXTENSION or inputs.analysis(inputs.project.grammar(path)).grammar.rules:
        return path
    else:
        found, lack = parsers_of(path, files), "it has no parser rules, and no parser grammar beside it uses it"
    if not found:
        raise UsageError(f"{shown}: {lack}")
    # Beside the main grammar there is often one for its preprocessor, with a longer name or no lexer of its own.
    main = [each for each in found if all(_default_name(other).startswith(_default_name(each)) for other in found)]
    main = main or [each for each in found if files.find(conventional_lexer_path(each))]
    if len(main) != 1:
        names = listed([quoted(os.path.basename(each)) for each in found])
        raise UsageError(f"{shown}: several grammars fit; name one of {names}")
    return main[0]


def _default_name(path: str) -> str:
    stem = os.path.splitext(os.path.basename(path))[0].lower()
    if extension_of(path) == ANTLR_EXTENSION:
        stem = stem.removesuffix("parser").rstrip("_") or stem
    return (os.path.basename(os.path.dirname(path)).lower() or stem) if stem in _PLAIN_NAMES else stem


def _section(grammar: Grammar, target: str, name: str, arguments: Namespace, inputs: Inputs) -> str:
    def relative(path: str) -> str:
        return _toml(os.path.relpath(path, os.path.dirname(target)).replace(os.sep, "/"))

    table = "languages" if os.path.basename(target) == FILE_NAMES[0] else "tool.parsewright.languages"
    lines = [
        f"[{table}.{name if re.fullmatch(r'[A-Za-z0-9_-]+', name) else _toml(name)}]",
        f"grammar = {relative(grammar.path)}",
    ]
    lines.append(f"files = {_toml(arguments.files or [f'*.{name}'])}")
    if grammar.start == JOINED_START_NAME:
        first = next(use for use in grammar.rules[JOINED_START_NAME].references() if use.name in grammar.rules)
        lines.append(f"start = {_toml(first.name)}")
    elif arguments.start or grammar.start_is_guess or (grammar.notation.is_adaptive and grammar.start):
        lines.append(f"start = {_toml(grammar.start)}")
    with_tokens = grammar
    if grammar.notation.has_separate_lexer and (lexer := _lexer_beside(grammar.path)):
        lines.append(f"lexer = {relative(lexer)}")
        settings = Settings(lexer=lexer, places={"lexer": Span(grammar.path, 0, 0)}).over(grammar.settings)
        with_tokens = inputs.analysis(GrammarChoice(grammar.path, settings)).grammar
    patterns = {"newline": "NEWLINE|NL|EOL|LINE_?BREAK", "indent": "INDENT", "dedent": "DEDENT|OUTDENT"}
    used = {use.name for rule in grammar.rules.values() for use in rule.references()}
    used_first = sorted(grammar.terminals, key=lambda each: each not in used)
    found = {
        key: [each for each in used_first if re.fullmatch(f"_?(?:{words})", each)] for key, words in patterns.items()
    }
    is_made_by_rule = grammar.notation.is_adaptive and not set(found["indent"]) & _tokens_left_to_code(grammar)
    if all(found.values()) and not is_made_by_rule:
        names = ", ".join(f"{key} = {_toml(candidates[0])}" for key, candidates in found.items())
        lines.append(f"indent = {{ {names}, tab_width = 8 }}")
    if grammar.settings.names is None and (proposal := proposed_names(with_tokens)):
        lines += ["", *_NAMES_ADVICE, f"# {lines[0].removesuffix(']')}.names]"]
        lines += [f"# {key} = {_toml(value)}" for key, value in proposal.items()]
        lines.append("# # check = true  # Once every definition has its place: report undefined and duplicate names.")
    return "".join(f"{line}\n" for line in lines)


def _tokens_left_to_code(grammar: Grammar) -> set[str]:
    made = {result for rule in grammar.lexer.rules for result in rule.results} if grammar.lexer else set()
    return grammar.terminals.keys() - made


def _lexer_beside(path: str) -> str | None:
    """The flex file with the grammar's name, or that includes its header, or the only one in its folder."""
    files = Files()
    paths = files.paths_in(os.path.dirname(path))
    lexers = [each for each in paths if is_lexer_path(each) and not notice_of_other_scanner(each, files)]
    namesakes = [lexer for lexer in lexers if os.path.splitext(lexer)[0] == os.path.splitext(path)[0]]
    return next((group[0] for group in (namesakes[:1], lexers_beside(path, files), lexers) if len(group) == 1), None)


def _lack_of_lexer(path: str) -> str:
    files = Files()
    others = [each for each in files.paths_in(os.path.dirname(path)) if is_lexer_path(each)]
    foreign = [quoted(os.path.basename(each)) for each in others if notice_of_other_scanner(each, files)]
    reason = f"{foreign[0]} is not a flex file" if foreign else "No flex file was found for this grammar"
    return f"{reason}. Name one with `lexer`, or give the patterns of the tokens with `tokens` and `ignore`."


def _append(path: str, section: str) -> None:
    """In the file's encoding and with its line ends. What is there stays byte for byte."""
    saved = Files().read_input(path).text if os.path.lexists(path) else ""
    text = saved.rstrip(DOS_END)
    line_end = LINE_BREAK.search(text)
    addition = "\n" * (bool(text) + (text[-1:] not in ("", "\r", "\n"))) + section
    addition = addition.replace("\n", line_end[0] if line_end else "\n")
    try:
        parse_toml(plain_text(text + addition))
    except (ValueError, RecursionError):
        raise UsageError(f"cannot add to {path} as it is written; add the language by hand") from None
    if re.search("[\ud800-\udfff]", addition):
        raise UsageError("the grammar's path is not valid UTF-8, so TOML cannot hold it; rename the file")
    data = Path(path).read_bytes() if os.path.exists(path) else b""
    _, encoding = encoding_of(data)
    ending = saved[len(text) :].encode(encoding)
    write_whole(path, data.removesuffix(ending) + addition.encode(encoding) + ending)


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
