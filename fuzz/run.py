"""Fuzzes one target after another with atheris. `make fuzz` runs this."""

import argparse
import gc
import hashlib
import multiprocessing
import sys
from functools import partial
from pathlib import Path
from types import FunctionType

import atheris

from fuzz_targets import TARGETS

MAX_INPUT_BYTES = 2048
HANG_SECONDS = 20


def instrument(packages):
    """Only the target's subject: instrumented code is many times slower, and coverage elsewhere would mislead."""
    prefixes = tuple(f"grammar_engine.{package}" for package in packages)
    for found in gc.get_objects():
        is_ours = isinstance(found, FunctionType) and found.__globals__.get("__name__", "").startswith(prefixes)
        if is_ours and found.__code__.co_filename.endswith(".py"):
            atheris.instrument_func(found)


def check_and_keep(name, folder, data):
    """libFuzzer saves an input that hangs, but may not save one that raises."""
    try:
        TARGETS[name].check(data)
    except Exception:
        (folder / f"{name}-crash-{hashlib.sha1(data).hexdigest()}").write_bytes(data)
        raise


def fuzz(name, seconds, folder):
    corpus = folder / name
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(TARGETS[name].seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    options = {
        "max_total_time": seconds,
        "max_len": MAX_INPUT_BYTES,
        "dict": Path(__file__).with_name("words.dict"),
        "timeout": HANG_SECONDS,
        "artifact_prefix": f"{folder / name}-",
        "verbosity": 0,
        "print_final_stats": 1,
    }
    TARGETS[name].check(seed)  # Some modules are imported on first use.
    instrument(TARGETS[name].packages)
    flags = (f"-{key}={value}" for key, value in options.items())
    atheris.Setup([name, str(corpus), *flags], partial(check_and_keep, name, folder))
    atheris.Fuzz()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"default: all of {', '.join(TARGETS)}")
    parser.add_argument("--seconds", type=int, default=60, help="for each target")
    parser.add_argument("--folder", type=Path, default=Path(".fuzz"), help="for corpora and failing inputs")
    parser.add_argument("--replay", type=Path, metavar="FILE", help="run the targets on this input only")
    arguments = parser.parse_args()
    if unknown := set(arguments.targets) - set(TARGETS):
        parser.error(f"no such target: {', '.join(sorted(unknown))}")
    failed = []
    for name in arguments.targets or TARGETS:
        print(f"== {name}", flush=True)
        if arguments.replay:
            TARGETS[name].check(arguments.replay.read_bytes())
            continue
        # libFuzzer ends the process that it runs in.
        process = multiprocessing.get_context("fork").Process(
            target=fuzz, args=(name, arguments.seconds, arguments.folder)
        )
        process.start()
        process.join()
        if process.exitcode:
            failed.append(name)
    return f"failed: {', '.join(failed)}; the inputs are in {arguments.folder}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
