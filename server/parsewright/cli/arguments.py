"""The commands and their options."""

import argparse
from typing import NoReturn

from grammar_engine.grammar.settings import MAX_K, METHODS
from grammar_engine.syntax import tree
from parsewright import __version__
from parsewright.cli.formats import FORMATS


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
    check.add_argument("paths", nargs="+", metavar="PATH")
    check.add_argument("--format", choices=FORMATS, default="text")
    _add_language_options(check)

    analyze = commands.add_parser("analyze", help="show a grammar's class, states and conflicts")
    analyze.add_argument("grammar", metavar="GRAMMAR")
    analyze.add_argument("--method", choices=METHODS, help="default: the one that the grammar is meant for")
    analyze.add_argument("-k", type=int, choices=range(1, MAX_K + 1), metavar="N", help="tokens of lookahead")
    analyze.add_argument("--explain", action="store_true", help="give each conflict an example")
    analyze.add_argument("--format", choices=("text", "json"), default="text")
    _add_start_option(analyze)

    parse = commands.add_parser("parse", help="print a source file's syntax tree")
    parse.add_argument("file", metavar="FILE")
    _add_language_options(parse)

    complete = commands.add_parser("complete", help="print the shortest sentence that contains a fragment")
    complete.add_argument("text", metavar="TEXT", help="put `--` before one that starts with `-`")
    _add_language_options(complete)

    init = commands.add_parser("init", help="write parsewright.toml for a grammar")
    init.add_argument("grammar", metavar="GRAMMAR")
    init.add_argument("--name", help="of the language; default: that of the grammar")
    init.add_argument("--files", nargs="+", metavar="PATTERN", help="its source files; default: *.NAME")
    _add_start_option(init)
    return parser.parse_args(argv)


def _add_language_options(command: argparse.ArgumentParser) -> None:
    choice = command.add_mutually_exclusive_group()
    choice.add_argument("--language", metavar="NAME", help="a bundled or configured language")
    choice.add_argument("--grammar", metavar="FILE", help="the grammar of the source files")
    _add_start_option(command)


def _add_start_option(command: argparse.ArgumentParser) -> None:
    command.add_argument("--start", metavar="RULE", help="the start rule")
