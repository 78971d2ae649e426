"""The command line. Exit status: 0 no errors, 1 errors in the input, 2 the command could not do its job."""

import contextlib
import gc
import sys
from argparse import Namespace
from importlib import import_module

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.wording import printable
from grammar_engine.readers.files import explain_failure
from parsewright.cli.arguments import UsageError, parse_arguments
from parsewright.cli.streams import drop_unwritable_output, flush, prepare_streams, require_streams, take_standard_input

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: list[str] | None = None) -> int:
    prepare_streams()
    was_collecting = gc.isenabled()
    try:
        try:
            return _run(parse_arguments(argv))
        finally:
            flush(sys.stdout)  # Also after `--help`, which ends with SystemExit.
    except BrokenPipeError:
        return _PIPE_CLOSED
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (UsageError, GrammarError) as problem:
        return _fail(str(problem))
    except OSError as problem:
        return _fail(explain_failure(problem.filename or "output", problem))
    except MemoryError:
        return _fail("out of memory")
    finally:
        if was_collecting:
            gc.enable()
        drop_unwritable_output()


def _run(arguments: Namespace) -> int:
    require_streams(arguments.command)
    take_standard_input(arguments)
    gc.disable()  # Imports, tables and trees make no garbage. The server turns it on again.
    if arguments.command == "serve":
        from parsewright.lsp.server import serve  # pygls takes longer to import than most commands to run.

        return serve()
    # Each command has a module and a function of its name. Importing them all would slow every start.
    status: int = getattr(import_module(f"{__name__}.commands.{arguments.command}"), arguments.command)(arguments)
    return status


def _fail(reason: str) -> int:
    with contextlib.suppress(OSError):
        print(f"parsewright: {printable(reason)}", file=sys.stderr)
    return 2
