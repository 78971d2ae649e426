import os
import statistics
import time
from pathlib import Path

CORPUS = Path(os.environ.get("PARSEWRIGHT_CORPUS") or Path.home() / ".cache" / "parsewright-corpus")


def seconds(action, *arguments):
    start = time.perf_counter()
    result = action(*arguments)  # Held until the clock has stopped, so that freeing it is not timed.
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def median_seconds(runs, action, *arguments):
    return statistics.median(seconds(action, *arguments) for _ in range(runs))


def in_turns(runs, *measurements):
    """The median of each. The machine's speed drifts, which would favour one that ran all at once."""
    rounds = [[measure() for measure in measurements] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def duration(seconds):
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"
