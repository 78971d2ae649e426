"""`parsewright parse`."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterable
from contextlib import suppress
from typing import get_args

from grammar_engine.analysis import Analysis
from grammar_engine.analysis.general import lr_parser_method
from grammar_engine.course.backtracking import backtrack_trace, check_can_backtrack
from grammar_engine.course.traces import Step, general_trace, ll_trace, lr_trace
from grammar_engine.loading import Engine, NoParserError, cached_blueprint_of
from grammar_engine.syntax.language import Document, Language
from grammar_engine.syntax.nodes.json_form import json_pieces
from grammar_engine.syntax.view import Node, view
from grammar_engine.tables.lr.table import LRTable
from parsewright.cli.arguments import BACKTRACK, UsageError
from parsewright.cli.inputs import Inputs
from parsewright.cli.output.formats import json_entries
from parsewright.cli.output.layout import in_columns
from parsewright.cli.output.profile import profile_lines
from parsewright.cli.output.terminal import print_diagnostics
from parsewright.sources import dialect_notice


def parse(arguments: Namespace) -> int:
    backtracks = arguments.method == BACKTRACK
    arguments.method = None if backtracks else arguments.method
    is_json = arguments.format == "json"
    if is_json and (arguments.trace or arguments.profile):
        raise UsageError("--format json is for the tree; it does not go with --trace or --profile")
    inputs = Inputs(arguments)
    path = inputs.existing(arguments.file)
    choice = inputs.grammar_of(path)
    cover = None
    try:
        language = inputs.language(choice, _engine(arguments)) if choice else None
    except NoParserError:
        if choice is None or _engine(arguments) != "ll":
            raise
        from grammar_engine.transform.running import covered_language  # No other parse needs the rewrites.

        cover = covered_language(inputs.analysis(choice))
        language = cover.language
    if choice and language:
        if _engine(arguments) == "ll" and language.engine != "ll":
            reason = 'only it reads the tokens of this grammar as `parser = "lalr"` asks'
            print(f"parsewright: the LR parser runs instead of the LL parser, as {reason}", file=sys.stderr)
        document = inputs.document(path, language)
        if notice := dialect_notice(path, document):
            raise UsageError(f"{inputs.places.name(path)}: {notice.message}")
        if is_json:
            root = cover.view(document) if cover else view(document.parser.tree, language.grammar)
            return _print_json(root, document.text, inputs)
        if arguments.trace and backtracks:
            _print_backtracking(document, inputs.analysis(choice))
        elif arguments.trace:
            print(_trace(document, inputs.analysis(choice)), flush=True)
        elif arguments.profile:
            print("\n".join(profile_lines(document, path, inputs.places)), flush=True)
        else:
            print(cover.dump(document) if cover else document.dump(), flush=True)
    if is_json:
        return _print_json(None, "", inputs)
    print_diagnostics(inputs.diagnostics, inputs.places, sys.stderr)
    return inputs.status


def _print_json(root: Node | None, text: str, inputs: Inputs) -> int:
    sys.stdout.write('{"tree": ')
    sys.stdout.writelines(json_pieces(root, text) if root else ["null"])
    print(f', "diagnostics": {json.dumps(json_entries(inputs.diagnostics, inputs.places))}}}')
    return inputs.status


def _engine(arguments: Namespace) -> Engine | None:
    implied: Engine | None = None if arguments.method is None else "ll" if arguments.method == "ll" else "lr"
    if implied and arguments.engine not in (None, implied):
        raise UsageError(f"the method `{arguments.method}` is not one of the engine `{arguments.engine}`")
    return arguments.engine or implied


def _trace(document: Document, analysis: Analysis) -> str:
    document = _by_textbook_parser(document, analysis) if document.language.is_general else document
    if document.language.is_general:
        steps = general_trace(document)
    else:
        steps = ll_trace(document) if document.language.engine == "ll" else lr_trace(document, _lr_table(analysis))
    return _as_table(steps)


def _print_backtracking(document: Document, analysis: Analysis) -> None:
    check_can_backtrack(analysis.top_down.grammar)
    steps: list[Step] = []
    try:
        steps.extend(backtrack_trace(document, analysis.top_down.grammar))
    finally:  # Past the limit, the steps so far show where the time goes.
        print(_as_table(steps), flush=True)


def _as_table(steps: Iterable[Step]) -> str:
    return "\n".join(in_columns([("Stack", "Input", "Action"), *steps], to_the_right=1))


def _by_textbook_parser(document: Document, analysis: Analysis) -> Document:
    """If one comes to the same tree, or also to an error."""
    for engine in get_args(Engine):
        with suppress(NoParserError):
            plain = Language(cached_blueprint_of(analysis, engine)).open(document.text)
            if (plain.errors and document.errors) or plain.dump() == document.dump():
                return plain
    return document


def _lr_table(analysis: Analysis) -> LRTable:
    """That of the method that was asked for, or else one that acts as the real parser does."""
    method = analysis.grammar.settings.method or analysis.grammar.own_method or "ll"
    return analysis.bottom_up.lr(lr_parser_method(analysis) if method == "ll" else method)
