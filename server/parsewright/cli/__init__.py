"""The command line. Exit status: 0 no errors, 1 errors in the input, 2 the command could not do its job."""

import gc
import io
import os
import sys
from importlib import import_module

from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.wording import printable
from grammar_engine.readers.files import explain_failure
from parsewright.cli.arguments import UsageError, parse_arguments

_INTERRUPTED = 130
_PIPE_CLOSED = 141


def main(argv: list[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        arguments = parse_arguments(argv)
        gc.disable()  # Imports, tables and trees make no garbage. The server turns it on again.
        if arguments.command == "serve":
            from parsewright.lsp.server import serve  # pygls takes longer to import than most commands to run.

            return serve()
        # Each command has a module and a function of its name. Importing them all would slow every start.
        status: int = getattr(import_module(f"{__name__}.{arguments.command}"), arguments.command)(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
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
        gc.enable()
    return status


def _fail(reason: str) -> int:
    print(f"parsewright: {printable(reason)}", file=sys.stderr)
    return 2
