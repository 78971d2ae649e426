"""`parsewright format`."""

import os
import sys
from argparse import Namespace

from grammar_engine.editing.formatting import FormatError, SyntaxInTheWayError, applied, format_steps
from grammar_engine.editing.formatting.margins import Style
from grammar_engine.grammar.diagnostics import GrammarError, Span, warning
from grammar_engine.grammar.wording import counted, printable
from grammar_engine.readers.files import encoding_of
from grammar_engine.syntax.tree import MAX_TEXT_LENGTH
from parsewright.cli.arguments import UsageError
from parsewright.cli.checking.files import UNREADABLE, failure_of
from parsewright.cli.commands.check import chosen_files
from parsewright.cli.inputs import Inputs, as_meant
from parsewright.cli.output.progress_line import ProgressLine
from parsewright.cli.output.terminal import print_diagnostics
from parsewright.cli.output.writing import write_whole

_NOT_FORMATTED = "not-formatted"


def format(arguments: Namespace) -> int:
    inputs = Inputs(arguments)
    found, _ = chosen_files(arguments, inputs)
    paths = [path for path, is_source in found.items() if is_source or path in inputs.named_paths]
    style = (
        Style(uses_tabs=True)
        if arguments.indent == "tab"
        else Style(int(arguments.indent))
        if arguments.indent
        else None
    )
    changed, left = [], 0
    with ProgressLine(len(paths), sys.stderr) as progress:
        for number, path in enumerate(paths):
            progress.show(number)
            try:
                has_changes = _format_file(path, found[path], style, arguments, inputs)
            except (OSError, GrammarError, UsageError, MemoryError) as problem:
                inputs.report([failure_of(path, problem, inputs)])
                has_changes = None
            changed += [path] if has_changes else []
            left += has_changes is None
    diagnostics = inputs.diagnostics
    print_diagnostics(diagnostics, inputs.places, sys.stderr)
    is_filter = "piped" in arguments and not arguments.check
    for path in changed if not is_filter else ():
        print(printable(inputs.places.name(path)))
    if not is_filter:
        totals = f"{counted(len(changed), 'file')} {'would change' if arguments.check else 'changed'}"
        totals += f", {len(paths) - len(changed) - left} already in order"
        print(f"{totals}; {left} not formatted" if left else totals, file=sys.stderr)
    if any(each.code == UNREADABLE for each in diagnostics):
        return 2
    return 1 if arguments.check and changed else inputs.status


def _format_file(path: str, is_source: bool, style: Style | None, arguments: Namespace, inputs: Inputs) -> bool | None:
    """Whether it changes. None if it is left alone, for a reason that is reported."""
    is_piped = "piped" in arguments and path == inputs.places.absolute(arguments.piped[0])
    old = new = arguments.piped[1] if is_piped else _read(path)
    try:
        if not is_source:
            raise FormatError("it is a grammar or a configuration, not a source file")
        if not is_piped and _leads_outside(path, inputs):
            raise FormatError("it is a link to a file outside the folder; name it to format that file")
        new = _formatted(old, path, style, inputs)
    except SyntaxInTheWayError:
        return None
    except FormatError as reason:
        inputs.places.add({path: inputs.project.files.read(path).text})
        inputs.report([warning(Span(path, 0, 0), _NOT_FORMATTED, f"this file is not formatted, as {reason}")])
        return None
    finally:
        if is_piped and not arguments.check:
            sys.stdout.buffer.write(new)  # Whatever went wrong: an editor may put it in the place of its text.
    if new != old and not arguments.check and not is_piped:
        write_whole(path, new)
    return new != old


def _leads_outside(path: str, inputs: Inputs) -> bool:
    if not os.path.islink(path):
        return False
    target = os.path.join(os.path.realpath(path), "")
    return not any(target.startswith(os.path.join(os.path.realpath(each), "")) for each in inputs.named_paths)


def _read(path: str) -> bytes:
    if not os.path.isfile(path):
        raise UsageError(f"{path}: is a pipe or a device, not a file; `-` reads standard input")
    with open(path, "rb") as file:
        return file.read(4 * (MAX_TEXT_LENGTH + 2))


def _formatted(data: bytes, path: str, style: Style | None, inputs: Inputs) -> bytes:
    """Bytes of another code page, as in an old comment, are carried through."""
    if (choice := inputs.grammar_of(path)) is None:
        raise FormatError("its configuration has mistakes")
    if (language := inputs.language(choice)) is None:
        raise FormatError("its grammar has errors")
    mark, encoding = encoding_of(data)
    handler = "surrogateescape" if encoding == "UTF-8" else "strict"
    try:
        text = data.removeprefix(mark).decode(encoding, handler)
    except UnicodeDecodeError:
        raise FormatError(f"it is not valid {encoding}") from None
    if len(text) > MAX_TEXT_LENGTH:
        raise FormatError(f"it is longer than the limit of {MAX_TEXT_LENGTH:,} characters")
    try:
        changes = list(filter(None, format_steps(as_meant(text, language), style)))
    except SyntaxInTheWayError:
        inputs.document(path, language)
        raise
    return mark + applied(text, changes).encode(encoding, handler)
