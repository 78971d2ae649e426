"""Files as they were in a commit. Git is asked only for objects, so nothing that a workspace configures is run."""

import errno
import os
import posixpath
import shutil
import subprocess
from typing import Literal, NamedTuple

from grammar_engine.config.configuration import FILE_NAMES
from grammar_engine.grammar.diagnostics import GrammarError
from grammar_engine.grammar.wording import quoted
from grammar_engine.readers.files import MAX_INPUT_SIZE, Files, FileText, decode

_OPTIONS = ("--no-pager", "--literal-pathspecs", "-c", "core.fsmonitor=false", "-c", f"core.hooksPath={os.devnull}")
# A partial clone would fetch a missing object, through whatever program its configuration names.
_ENVIRONMENT = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": "", "GIT_TERMINAL_PROMPT": "0"}
_LINK, _SUBMODULE, _FOLDER = "120000", "160000", "040000"
_MAX_LINKS = 20
_SECONDS = 60


class _Entry(NamedTuple):
    mode: str
    name: str
    """Of its object."""
    size: int


class FilesAtCommit(Files):
    """What lies outside the repository or in a submodule comes from the disk, as does a configuration that is new."""

    def __init__(self, revision: str, path: str) -> None:
        """The repository is the one that holds the path. Raises GrammarError."""
        super().__init__(named=[path])
        self._root = os.path.dirname(os.path.realpath(path))
        while not os.path.isdir(self._root):
            self._root = os.path.dirname(self._root)
        self._root = os.path.realpath(os.fsdecode(self._git("rev-parse", "--show-toplevel")).removesuffix("\n"))
        try:
            found = self._git("rev-parse", "--verify", "--end-of-options", revision).decode().strip()
            self._tree = self._git("rev-parse", "--verify", "--end-of-options", f"{found}^{{tree}}").decode().strip()
        except GrammarError:
            raise GrammarError(f"the repository has no commit {quoted(revision)}") from None
        self._folders: dict[str, dict[str, _Entry]] = {}

    def exists(self, path: str) -> bool:
        entry = self._entry(path)
        return super().exists(path) if entry == "disk" else entry is not None and entry.mode != _FOLDER

    def paths_in(self, folder: str) -> list[str]:
        entry = self._entry(folder)
        if entry == "disk":
            return super().paths_in(folder)
        names = self._listing(entry.name) if entry and entry.mode == _FOLDER else ()
        return [os.path.join(folder, name) for name in sorted(names)]

    def read_input(self, path: str) -> FileText:
        return super().read_input(path) if self._entry(path) == "disk" else self.read(path)

    def read(self, path: str) -> FileText:
        entry = self._entry(path)
        if entry == "disk":
            return super().read(path)
        if entry is None or entry.mode == _FOLDER:
            raise OSError(errno.ENOENT, "is not in that commit", path)
        if entry.size > MAX_INPUT_SIZE:
            raise OSError(errno.EFBIG, "is too large in that commit", path)
        return decode(path, self._git("cat-file", "blob", entry.name))

    def _entry(self, path: str) -> _Entry | Literal["disk"] | None:
        real = os.path.realpath(path)
        if real != self._root and not real.startswith(os.path.join(self._root, "")):
            return "disk"
        entry = self._found(os.path.relpath(real, self._root).replace(os.sep, "/"))
        is_new_configuration = entry is None and os.path.basename(path) == FILE_NAMES[0]
        return "disk" if is_new_configuration or (entry and entry.mode == _SUBMODULE) else entry

    def _found(self, relative: str) -> _Entry | None:
        for _ in range(_MAX_LINKS):
            entry: _Entry | None = _Entry(_FOLDER, self._tree, 0)
            names = [] if relative == "." else relative.split("/")
            passed = 0
            while entry and entry.mode == _FOLDER and passed < len(names):
                entry, passed = self._listing(entry.name).get(names[passed]), passed + 1
            if entry is None or entry.mode != _LINK:
                return entry if entry and (passed == len(names) or entry.mode == _SUBMODULE) else None
            target = os.fsdecode(self._git("cat-file", "blob", entry.name))
            relative = posixpath.normpath(posixpath.join(*names[: passed - 1], target, *names[passed:]))
        return None

    def _listing(self, tree: str) -> dict[str, _Entry]:
        if tree not in self._folders:
            self._folders[tree] = {}
            for row in filter(None, os.fsdecode(self._git("ls-tree", "-z", "--long", tree)).split("\0")):
                facts, _, name = row.partition("\t")
                mode, _, key, size = facts.split()
                self._folders[tree][name] = _Entry(mode, key, int(size) if size.isdecimal() else 0)
        return self._folders[tree]

    def _git(self, *arguments: str) -> bytes:
        # On Windows, a bare name would also be looked for in the current folder.
        folders = [each for each in os.get_exec_path() if os.path.isabs(each)]
        name = "git.exe" if os.name == "nt" else "git"
        program = next(filter(None, (shutil.which(os.path.join(each, name)) for each in folders)), None)
        if program is None:
            raise GrammarError("comparing with a commit needs `git`, which is not installed")
        # Inside a hook of git's, these are set, and relative to another folder.
        inherited = {key: value for key, value in os.environ.items() if key not in ("GIT_DIR", "GIT_WORK_TREE")}
        try:
            done = subprocess.run(
                [program, *_OPTIONS, "-C", self._root, *arguments],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                env=inherited | _ENVIRONMENT,
                timeout=_SECONDS,
                check=False,
            )
        except subprocess.TimeoutExpired:
            raise GrammarError(f"git did not answer within {_SECONDS} seconds") from None
        if done.returncode:
            reason = done.stderr.decode(errors="replace").partition("\n")[0].removeprefix("fatal: ")
            raise GrammarError(f"git cannot read {self._root}: {reason}")
        return done.stdout
