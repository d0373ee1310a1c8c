"""Prints what the package adds to an oracle call, as Markdown. The argument is the number of runs of each case."""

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
    print(f"Microseconds added to each call of an L1 fit; the median of {runs} runs of {CALLS} calls or more.\n")
    print("| variables | `(value, subgradient)` | a `Reply` with a tagged cut | the pair, with `threads=1` |")
    print("|--:|--:|--:|--:|")
    for size in (2, 20, 200):
        cases = [(False, None), (True, None), (False, 1)]
        medians = [statistics.median(added_microseconds(size, *case) for _ in range(runs)) for case in cases]
        print(f"| {size} |", " | ".join(f"{median:.1f}" for median in medians), "|")


if __name__ == "__main__":
    main(int(sys.argv[1]))
