"""Measure speed and memory against their targets. The exit status is 1 if one is missed."""

import argparse
import multiprocessing
import os
import platform
import sys

from benchmarks._measuring import report

# Group NAME is the function `figures` of the module `_NAME`.
GROUPS = (
    "estimates",
    "trackers",
    "scaling",
    "csv",
    "quality",
    "analysis",
    "run",
    "long_record",
    "history",
    "study",
    "start",
    "window",
    "pan",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python start.py benchmark", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"of {', '.join(GROUPS)}")
    groups = parser.parse_args().groups or GROUPS
    if unknown := [group for group in groups if group not in GROUPS]:
        parser.error(f"there is no group {unknown[0]!r}; choose from {', '.join(GROUPS)}")
    # Libraries read these when they load, here and in every process started from here.
    for library in ("OMP", "OPENBLAS", "MKL", "NUMBA"):
        os.environ[f"{library}_NUM_THREADS"] = "1"

    print(f"Python {platform.python_version()}, {platform.platform()}, {os.cpu_count()} cores\n")
    print(f"{'Work':44}{'Ratio':>7}  {'Target':7} {'':7}What was measured", flush=True)
    # A new process each, so that no group inherits another's heap, threads or windows.
    context, missed = multiprocessing.get_context("spawn"), False
    for group in groups:
        process = context.Process(target=report, args=(group,))
        process.start()
        process.join()
        missed |= process.exitcode != 0
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
