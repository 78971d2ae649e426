"""JSON data in the user's cache folder. Whatever goes wrong with it counts as a miss."""

import contextlib
import hashlib
import json
import os
import re
import sys
import zlib

VARIABLE = "PARSEWRIGHT_CACHE"
MAX_BYTES = 64 << 20
MAX_ENTRIES = 256
_MAX_UNPACKED_BYTES = 256 << 20
_CHECKSUM_BYTES = 32
# The folder may be one that the user keeps other things in.
_OUR_NAME = re.compile(r"[0-9a-f]{64}\.tables(\.[0-9a-f]+)?")


def install_stamp(folder: str) -> str:
    """Changes with any module in a folder, which the version number does not."""
    stamps = [sys.version]
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if name != "__pycache__")
        for name in sorted(name for name in names if name.endswith((".py", ".so", ".pyd"))):
            with contextlib.suppress(OSError):
                status = os.stat(os.path.join(parent, name))
                stamps.append(f"{parent} {name} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}")
    return "\n".join(stamps)


# Taken now: a process can outlive an upgrade, and must not file its tables under the new code's name.
_STAMP = install_stamp(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))


class DiskCache:
    def __init__(self, folder: str) -> None:
        self.folder = folder

    @staticmethod
    def of_user() -> "DiskCache | None":
        """None if it is turned off."""
        folder = os.environ.get(VARIABLE)
        if not folder:
            from platformdirs import user_cache_dir  # Commands that need no parser should not wait for it.

            try:
                folder = user_cache_dir("parsewright", appauthor=False)
            except (OSError, RuntimeError):
                return None
            # With no home it is relative, and would lie in the workspace.
            return DiskCache(folder) if os.path.isabs(folder) else None
        return None if folder == "off" else DiskCache(folder)

    def read(self, key: str) -> object:
        """None if there is no sound entry."""
        path = self._path(key)
        try:
            with open(path, "rb") as file:
                checksum, packed = file.read(_CHECKSUM_BYTES), file.read(MAX_BYTES)
            if checksum != _checksum(path, packed):
                return None
            data = json.loads(zlib.decompressobj().decompress(packed, _MAX_UNPACKED_BYTES))
        except (OSError, ValueError, RecursionError, zlib.error):
            return None
        with contextlib.suppress(OSError):
            os.utime(path)  # Those unused for longest go first.
        return data

    def write(self, key: str, data: object) -> None:
        path = self._path(key)
        unfinished = f"{path}.{os.urandom(8).hex()}"
        try:
            os.makedirs(self.folder, 0o700, exist_ok=True)
            with open(unfinished, "xb") as file:
                packed = zlib.compress(json.dumps(data, separators=(",", ":"), check_circular=False).encode(), 1)
                file.write(_checksum(path, packed) + packed)
            os.replace(unfinished, path)
        except (OSError, ValueError):
            pass
        finally:
            with contextlib.suppress(OSError):
                os.remove(unfinished)
        self._trim()

    def _path(self, key: str) -> str:
        name = hashlib.sha256(ascii((_STAMP, key)).encode()).hexdigest()
        return os.path.join(self.folder, f"{name}.tables")

    def _trim(self) -> None:
        """Also takes, in their turn, the halves that killed processes have left."""
        entries = []
        with contextlib.suppress(OSError), os.scandir(self.folder) as listing:
            for entry in listing:
                with contextlib.suppress(OSError):
                    if _OUR_NAME.fullmatch(entry.name):
                        entries.append((entry.stat().st_mtime_ns, entry.stat().st_size, entry.path))
        total = 0
        for count, (_, size, path) in enumerate(sorted(entries, reverse=True), 1):
            if total + size > MAX_BYTES or count > MAX_ENTRIES:
                with contextlib.suppress(OSError):
                    os.remove(path)
            else:
                total += size


def _checksum(path: str, packed: bytes) -> bytes:
    """It covers the name, so that one entry cannot pass for another."""
    return hashlib.sha256(os.path.basename(path).encode() + packed).digest()
