"""The command as a process of its own."""

import gc
import sys


def run() -> int:
    gc.disable()  # Before the imports, which make no garbage.
    from parsewright.cli import main

    status = main()
    gc.freeze()  # Or Python would walk every table and tree on its way out.
    return status


if __name__ == "__main__":
    sys.exit(run())
