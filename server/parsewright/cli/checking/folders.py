"""The files that a command finds in a folder."""

import os
from collections.abc import Iterator

from parsewright.cli.checking.files import failure_of
from parsewright.cli.inputs import Inputs
from parsewright.sources import is_foreign_folder


def files_under(folder: str, inputs: Inputs) -> Iterator[str]:
    """All but hidden ones, outside hidden and excluded folders and those of package managers.

    An empty name is the current folder, whose files are then shown without `./`.
    """

    def report(problem: OSError) -> None:
        inputs.report([failure_of(inputs.places.absolute(problem.filename), problem, inputs)])

    for parent, folders, names in os.walk(folder or os.curdir, onerror=report):
        folders[:] = sorted(
            name for name in folders if not is_foreign_folder(os.path.join(parent, name), inputs.project)
        )
        for name in sorted(names):
            if not name.startswith("."):
                path = os.path.join(parent, name)
                yield inputs.places.absolute(path if folder else os.path.normpath(path))


def may_be_file(path: str) -> bool:
    """Also in a folder that may not be entered, so that reading the file says so."""
    return os.path.isfile(path) or not os.path.lexists(path)
