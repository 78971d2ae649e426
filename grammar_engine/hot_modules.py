"""The modules that mypyc compiles. `setup.py` runs this file by itself, so it imports nothing of ours."""

from pathlib import Path

_PATTERNS = (
    "caches/model_walk.py",
    *(f"grammar/{name}.py" for name in ("graphs", "sets", "lowering", "adaptive_lowering", "lints/size")),
    *(f"readers/bison/{name}.py" for name in ("tokens", "parser", "builder", "symbols", "properties", "actions")),
    "lexer/*.py",
    "lexer/antlr/*.py",
    "syntax/**/*.py",
    *(f"editing/{name}.py" for name in ("styles", "digest", "excerpt", "relative")),
    *(f"editing/names/{name}.py" for name in ("scopes", "rules", "frames", "mentions", "lookups")),
    *(f"tables/{name}.py" for name in ("items", "strings", "derivation")),
    *(f"tables/lr/{name}.py" for name in ("lr0", "lalr", "cells", "lookahead", "canonical", "covering")),
    *(f"explain/examples/{name}.py" for name in ("state_graph", "surroundings", "corners", "unify", "replay")),
)
# These hold the public classes, and data that is sent between processes.
_PLAIN = ("__init__.py", "language.py", "lexicon.py", "problems.py")


def hot_modules(package_folder: str) -> list[str]:
    """Their paths. Raises FileNotFoundError for a pattern that finds nothing, as after a module has moved."""
    paths: list[str] = []
    for pattern in _PATTERNS:
        found = [str(path) for path in Path(package_folder).glob(pattern) if path.name not in _PLAIN]
        if not found:
            raise FileNotFoundError(f"no module matches {pattern}")
        paths += found
    return sorted(paths)
