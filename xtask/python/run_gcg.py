"""Runs GCG for the benchmarks.

    run_gcg.py --version
    run_gcg.py MODEL [BLOCKS]  prints "model read", then the optimum and the time taken

Without a file of BLOCKS, GCG detects them, which counts towards its time. The result is on the last line.
"""

import json
import sys
import time

import pygcgopt

GAP = 1e-6
"""The relative gap at which cutplane stops too."""


def solve(paths: list[str]) -> None:
    model = pygcgopt.Model()
    model.hideOutput()
    model.setParam("limits/gap", GAP)
    for path in paths:
        model.readProblem(path)
    print("model read", flush=True)

    start = time.perf_counter()
    model.optimize()
    seconds = time.perf_counter() - start

    if model.getStatus() not in ("optimal", "gaplimit"):
        sys.exit(f"status {model.getStatus()}")
    print(json.dumps({"status": "optimal", "objective": model.getObjVal(), "solve_seconds": seconds}), flush=True)


def main() -> None:
    match sys.argv[1:]:
        case ["--version"]:
            pygcgopt.Model().printVersion()
        case [_] | [_, _] as paths:
            solve(paths)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
