"""Prints what the package adds to an oracle call. The argument is the number of runs of each case.

The output is JSON: Python's version, and for each number of variables the median microseconds of the three cases.
"""

import json
import platform
import statistics
import sys
import time
from typing import Any

import numpy as np

import cutplane

CALLS = 300
"""A run solves again and again until it has made so many calls."""


def added_microseconds(size: int, is_tagged: bool, threads: int | None) -> float:
    """The mean time of a call as the native loop sees it, less the time that the oracle spends on its mathematics."""
    random = np.random.default_rng(size)
    matrix, targets = random.normal(size=(3 * size, size)), random.normal(size=3 * size)
    inside, outside, calls = 0.0, 0.0, 0

    def oracle(x: Any) -> Any:
        nonlocal inside
        started = time.perf_counter()
        errors = matrix @ x - targets
        value, slope = np.abs(errors).sum(), matrix.T @ np.sign(errors)
        inside += time.perf_counter() - started
        return cutplane.Reply([cutplane.Cut.optimality(0, value, slope, x)], value) if is_tagged else (value, slope)

    while calls < CALLS:
        result = cutplane.minimize(oracle, np.zeros(size), max_iterations=100, threads=threads)
        outside, calls = outside + result.oracle_seconds, calls + result.nfev
    return 1e6 * (outside - inside) / calls


def main(runs: int) -> None:
    cases = [(False, None), (True, None), (False, 1)]
    rows = [
        (size, [statistics.median(added_microseconds(size, *case) for _ in range(runs)) for case in cases])
        for size in (2, 20, 200)
    ]
    print(json.dumps([platform.python_version(), rows]))


if __name__ == "__main__":
    main(int(sys.argv[1]))
