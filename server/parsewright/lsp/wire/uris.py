"""Between URIs and paths. pygls would garble a name that is not UTF-8, and take `localhost` for a folder."""

import os
import sys
from pathlib import Path
from urllib.parse import unquote_to_bytes, urlsplit

from pygls.uris import from_fs_path, to_fs_path


def file_at(uri: str) -> str | None:
    """None if it is of another scheme, or if no file could have its name."""
    try:
        parts = urlsplit(uri)
        if parts.scheme != "file":
            return None
        is_plain = sys.platform != "win32" and parts.netloc in ("", "localhost")
        path = os.fsdecode(unquote_to_bytes(parts.path)) if is_plain else to_fs_path(uri)
        return os.path.abspath(path) if path and b"\0" not in os.fsencode(path) else None
    except ValueError:
        return None


def uri_of(path: str) -> str:
    is_plain = sys.platform != "win32" and path.startswith("/") and not path.startswith("//")
    return Path(path).as_uri() if is_plain else from_fs_path(path) or path
