"""Writes a file whole or not at all."""

import contextlib
import errno
import os
import secrets
import stat
import sys


def write_whole(path: str, data: bytes) -> None:
    """A link stays a link, and a file keeps its permissions. Raises OSError, which names the path."""
    try:
        if is_standard_output(path):
            sys.stdout.buffer.write(data)
        elif os.path.exists(path) and not os.path.isfile(os.path.realpath(path)):
            with open(path, "wb") as pipe_or_device:
                pipe_or_device.write(data)
        elif not os.path.basename(path):
            raise OSError(errno.EINVAL, "is not the name of a file")
        else:
            _replace(os.path.realpath(path), data)
    except OSError as problem:
        raise OSError(problem.errno, problem.strerror, path or "''") from None


def is_standard_output(path: str) -> bool:
    try:
        return sys.stdout is not None and os.path.samestat(os.stat(path), os.fstat(sys.stdout.fileno()))
    except (OSError, ValueError):
        return False


def _replace(path: str, data: bytes) -> None:
    old = os.stat(path) if os.path.lexists(path) else None
    if old and not os.access(path, os.W_OK):  # Renaming asks only for the right to change the folder.
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    unfinished = os.path.join(os.path.dirname(path), f".parsewright-{secrets.token_hex(8)}.tmp")
    try:
        with open(unfinished, "xb") as file:
            if old:
                _copy_rights(old, unfinished)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(unfinished, path)
    finally:
        with contextlib.suppress(OSError):
            os.remove(unfinished)


def _copy_rights(old: os.stat_result, path: str) -> None:
    """As far as the user and the file system allow."""
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.chown(path, old.st_uid, old.st_gid)
    with contextlib.suppress(OSError):
        os.chmod(path, stat.S_IMODE(old.st_mode))
