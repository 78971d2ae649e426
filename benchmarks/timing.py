import statistics
import time


def seconds(action, *arguments):
    start = time.perf_counter()
    result = action(*arguments)  # Held until the clock has stopped, so that freeing it is not timed.
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def median_seconds(runs, action, *arguments):
    return statistics.median(seconds(action, *arguments) for _ in range(runs))
