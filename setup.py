"""Compiles the hot modules with mypyc where there is a C compiler. PARSEWRIGHT_PURE=1 skips that."""

import os
import runpy
import sys
import tempfile

from setuptools import Distribution, find_packages, setup
from setuptools.errors import BaseError, CCompilerError

HOT_MODULES = runpy.run_path(os.path.join("grammar_engine", "hot_modules.py"))["hot_modules"]("grammar_engine")
COMPILING_COMMANDS = {"bdist_wheel", "build", "build_ext", "install"}


def can_compile() -> bool:
    """Tries it: a compiler may be there while the Python headers are not."""
    from setuptools import Extension

    with tempfile.TemporaryDirectory() as folder:
        source = os.path.join(folder, "probe.c")
        with open(source, "w") as file:
            file.write("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
        build = Distribution({"ext_modules": [Extension("probe", [source])]}).get_command_obj("build_ext")
        build.build_lib = build.build_temp = folder
        try:
            build.ensure_finalized()
            build.run()
        except (BaseError, CCompilerError, OSError):
            return False
    return True


def announce(message: str) -> None:
    print(message, file=sys.stderr)
    # pip hides a build's output unless it fails, so the terminal is told directly.
    try:
        with open("/dev/tty", "w") as terminal:
            print(f"\n{message}", file=terminal)
    except OSError:
        pass


def extensions() -> list:
    if os.environ.get("PARSEWRIGHT_PURE") == "1" or not COMPILING_COMMANDS.intersection(sys.argv):
        return []
    if not can_compile():
        announce("parsewright: no working C compiler, so it is installed uncompiled (pure), and runs much slower")
        return []
    from mypyc.build import mypycify

    compiled = mypycify(
        ["--config-file=", *HOT_MODULES], opt_level="2", debug_level="0", group_name="grammar_engine.hot"
    )
    for extension in compiled if sys.platform != "win32" else ():
        # With their error paths, one-line accessors are too large for GCC to inline by default.
        extension.extra_compile_args = [*extension.extra_compile_args, "-finline-limit=200"]
    return compiled


setup(
    packages=[*find_packages(include=["grammar_engine*"]), *find_packages("server")],
    package_dir={"grammar_engine": "grammar_engine", "parsewright": "server/parsewright"},
    ext_modules=extensions(),
)
