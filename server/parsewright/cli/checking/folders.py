"""The files that a command finds in a folder."""

import os
from collections.abc import Iterator

from parsewright.cli.checking.files import failure_of
from parsewright.cli.inputs import Inputs

_FOREIGN_FOLDERS = ("node_modules", "__pycache__")


def files_under(folder: str, inputs: Inputs) -> Iterator[str]:
    """All but hidden ones, outside hidden and excluded folders and those of package managers.

    An empty name is the current folder, whose files are then shown without `./`.
    """

    def report(problem: OSError) -> None:
        inputs.report([failure_of(inputs.places.absolute(problem.filename), problem, inputs)])

    for parent, folders, names in os.walk(folder or os.curdir, onerror=report):
        folders[:] = sorted(name for name in folders if not _is_foreign(os.path.join(parent, name), inputs))
        for name in sorted(names):
            if not name.startswith("."):
                path = os.path.join(parent, name)
                yield inputs.places.absolute(path if folder else os.path.normpath(path))


def may_be_file(path: str) -> bool:
    """Also in a folder that may not be entered, so that reading the file says so."""
    return os.path.isfile(path) or not os.path.lexists(path)


def _is_foreign(folder: str, inputs: Inputs) -> bool:
    name = os.path.basename(folder)
    if name.startswith(".") or name in _FOREIGN_FOLDERS or os.path.exists(os.path.join(folder, "pyvenv.cfg")):
        return True
    return inputs.project.excludes(os.path.abspath(folder), is_folder=True)
