"""The commands and their options."""

import argparse
from typing import NoReturn

from grammar_engine.grammar.settings import MAX_K, METHODS
from grammar_engine.syntax import tree
from parsewright import __version__
from parsewright.cli.output.formats import FORMATS

EXPORT_FORMATS = ("python", "textmate", "vsix")
BACKTRACK = "backtrack"
"""A method that has a trace, but no table."""


class UsageError(Exception):
    """The message is one line that names the cause."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see `{self.prog} --help`)")


def parse_arguments(argv: list[str] | None) -> argparse.Namespace:
    parser = _Parser(prog="parsewright", description="Explains a grammar's conflicts, and parses its language.")
    build = "pure" if tree.__file__.endswith(".py") else "compiled"
    parser.add_argument("--version", action="version", version=f"parsewright {__version__} ({build})")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    serve = commands.add_parser("serve", help="run the language server")
    serve.add_argument("--stdio", action="store_true", help="talk over standard input and output (the default)")
    serve.add_argument("--clientProcessId", help=argparse.SUPPRESS)

    check = commands.add_parser("check", help="report problems in grammars, source files and folders")
    check.add_argument("paths", nargs="+", metavar="PATH", help="`-` is standard input")
    _add_stdin_option(check)
    check.add_argument("--format", choices=FORMATS, default="text")
    check.add_argument("--strict", action="store_true", help="exit with 1 also if a file could not be checked")
    _add_ambiguities_option(check)
    _add_language_options(check)

    format_ = commands.add_parser("format", help="indent source files by their trees")
    format_.add_argument("paths", nargs="+", metavar="PATH", help="`-` formats standard input to standard output")
    format_.add_argument("--check", action="store_true", help="change nothing, and exit with 1 if a file would change")
    steps = ("tab", *map(str, range(1, 9)))
    format_.add_argument("--indent", choices=steps, metavar="N|tab", help="one level; default: what each file has")
    _add_stdin_option(format_)
    _add_language_options(format_)

    analyze = commands.add_parser("analyze", help="show a grammar's class, states and conflicts")
    analyze.add_argument("grammar", metavar="GRAMMAR")
    _add_method_option(analyze)
    _add_lookahead_option(analyze)
    analyze.add_argument("--explain", action="store_true", help="give each conflict an example")
    analyze.add_argument("--sets", action="store_true", help="print FIRST and FOLLOW")
    analyze.add_argument("--table", action="store_true", help="print the method's parsing table")
    analyze.add_argument("--format", choices=("text", "json"), default="text")
    _add_start_option(analyze)

    parse = commands.add_parser("parse", help="print a source file's syntax tree")
    parse.add_argument("file", metavar="FILE", help="`-` is standard input")
    parse.add_argument("--format", choices=("text", "json"), default="text")
    _add_stdin_option(parse)
    instead = parse.add_mutually_exclusive_group()
    instead.add_argument("--trace", action="store_true", help="print stack, input and action for each step instead")
    instead.add_argument("--profile", action="store_true", help="list the choices that looked farthest ahead instead")
    parse.add_argument(
        "--engine", choices=("ll", "lr"), help="the parser; `ll` runs a cover of a grammar that needs one"
    )
    _add_method_option(parse, BACKTRACK)
    _add_ambiguities_option(parse)
    _add_language_options(parse)

    complete = commands.add_parser("complete", help="print the shortest sentence that contains a fragment")
    complete.add_argument("text", metavar="TEXT", help="put `--` before one that starts with `-`")
    _add_language_options(complete)

    transform = commands.add_parser("transform", help="print a rewritten grammar")
    transform.add_argument("grammar", metavar="GRAMMAR")
    transform.add_argument("--to", required=True, choices=("ll", "no-left-recursion", "left-factored"))
    _add_lookahead_option(transform)
    _add_start_option(transform)

    report = commands.add_parser("report", help="write one HTML page about a grammar")
    report.add_argument("grammar", metavar="GRAMMAR")
    report.add_argument("-o", "--output", required=True, metavar="FILE")
    _add_method_option(report)
    _add_lookahead_option(report)
    _add_start_option(report)

    export = commands.add_parser("export", help="write a grammar as a file for other tools, such as a parser")
    export.add_argument("grammar", metavar="GRAMMAR", help="or the name of a language")
    export.add_argument("--to", required=True, choices=EXPORT_FORMATS)
    export.add_argument("-o", "--output", metavar="FILE", help="default: standard output")
    _add_start_option(export)

    test = commands.add_parser("test", help="run the cases in .cases files")
    test.add_argument("paths", nargs="*", metavar="PATH", help="files or folders; default: this folder")
    test.add_argument("--update", action="store_true", help="write the trees that were found in place of the expected")
    test.add_argument("--coverage", action="store_true", help="list the alternatives that no case or source file uses")
    test.add_argument("--lcov", metavar="FILE", help="where coverage is written; default: lcov.info")
    _add_language_options(test)

    generate = commands.add_parser("generate", help="print valid texts of a grammar")
    generate.add_argument("grammar", metavar="GRAMMAR", help="or the name of a language")
    generate.add_argument("-n", type=_count, metavar="N", help="how many; default: 10, or as few as --cover needs")
    generate.add_argument("--seed", type=int, default=0, metavar="S", help="the same seed gives the same texts")
    generate.add_argument("--cover", action="store_true", help="a small set that uses every alternative")
    generate.add_argument("--format", choices=("text", "json"), default="text")
    _add_start_option(generate)

    diff = commands.add_parser("diff", help="print texts on which two grammars differ")
    diff.add_argument("old", nargs="?", metavar="OLD", help="a grammar, or the name of a language")
    diff.add_argument("grammar", metavar="NEW")
    diff.add_argument("--git", metavar="REV", help="in place of OLD: NEW as it was in this commit")
    diff.add_argument("--format", choices=("text", "json", "github"), default="text")
    diff.add_argument("--effort", type=_count, default=1, metavar="N", help="search N times as long")
    # For the server: standard input has the texts of unsaved files, as JSON.
    diff.add_argument("--unsaved", action="store_true", help=argparse.SUPPRESS)
    _add_start_option(diff)

    init = commands.add_parser("init", help="write parsewright.toml for a grammar")
    init.add_argument("grammar", metavar="GRAMMAR", help="for ANTLR, also its lexer or its folder")
    init.add_argument("--name", help="of the language; default: that of the grammar")
    init.add_argument("--files", nargs="+", metavar="PATTERN", help="its source files; default: *.NAME")
    _add_start_option(init)
    return parser.parse_args(argv)


def _count(text: str) -> int:
    if not text.isdecimal() or len(text) > 9:
        raise argparse.ArgumentTypeError("must be a whole number from 0 to 999999999")
    return int(text)


def _add_language_options(command: argparse.ArgumentParser) -> None:
    choice = command.add_mutually_exclusive_group()
    choice.add_argument("--language", metavar="NAME", help="a bundled or configured language")
    choice.add_argument("--grammar", metavar="FILE", help="the grammar of the source files")
    _add_start_option(command)


def _add_stdin_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("--stdin-name", metavar="PATH", help="the file that standard input stands for")


def _add_ambiguities_option(command: argparse.ArgumentParser) -> None:
    purpose = "give a hint at each stretch of a source file that has two trees"
    command.add_argument("--show-ambiguities", action="store_true", default=None, help=purpose)


def _add_method_option(command: argparse.ArgumentParser, *others: str) -> None:
    command.add_argument("--method", choices=(*METHODS, *others), help="default: the one that the grammar is meant for")


def _add_lookahead_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("-k", type=int, choices=range(1, MAX_K + 1), metavar="N", help="tokens of lookahead")


def _add_start_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("--start", metavar="RULE", help="the start rule")
