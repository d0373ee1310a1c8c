"""Runs HiGHS for the benchmarks.

    run_highs.py probe ALGORITHM...    prints the version, and which algorithms work
    run_highs.py solve ALGORITHM FILE  prints "model read", then the optimum and the time taken

The algorithm "mip" heeds the integer marks, and takes every column of a model without any as binary. The others
drop the marks.

The result is on the last line.
"""

import json
import sys
import time

import highspy
import numpy as np

MIP_GAP = 1e-6
"""The relative gap at which cutplane stops too."""


def configured(algorithm: str) -> highspy.Highs | None:
    """HiGHS at its defaults but without crossover, or None if it lacks the algorithm."""
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if algorithm == "mip":
        highs.setOptionValue("mip_rel_gap", MIP_GAP)
        return highs
    highs.setOptionValue("run_crossover", "off")
    accepted = highs.setOptionValue("solver", algorithm) == highspy.HighsStatus.kOk
    return highs if accepted else None


def probe(algorithms: list[str]) -> None:
    working = [algorithm for algorithm in algorithms if configured(algorithm) is not None]
    missing = ", ".join(algorithm for algorithm in algorithms if algorithm not in working)
    lack = f", which lacks {missing} here" if missing else ""
    print(f"HiGHS {highspy.Highs().version()} ({', '.join(working)}){lack}")


def set_marks(highs: highspy.Highs, is_integer: bool) -> None:
    count, is_marked = highs.getNumCol(), bool(highs.getLp().integrality_)
    if is_marked == is_integer:
        return
    kind = highspy.HighsVarType.kInteger if is_integer else highspy.HighsVarType.kContinuous
    highs.changeColsIntegrality(count, list(range(count)), np.full(count, int(kind), dtype=np.uint8))
    if is_integer:
        highs.changeColsBounds(count, list(range(count)), [0.0] * count, [1.0] * count)


def solve(algorithm: str, path: str) -> None:
    highs = configured(algorithm)
    if highs is None:
        sys.exit(f"this HiGHS has no algorithm {algorithm}")
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS cannot read {path}")
    set_marks(highs, algorithm == "mip")
    print("model read", flush=True)

    start = time.perf_counter()
    highs.run()
    seconds = time.perf_counter() - start

    status = highs.getModelStatus()
    # Without crossover HiGHS may decline to vouch for a good point. The benchmark judges it by its objective.
    is_feasible = highs.getInfo().primal_solution_status == int(highspy.SolutionStatus.kSolutionStatusFeasible)
    is_imprecise = status == highspy.HighsModelStatus.kUnknown and is_feasible and algorithm != "mip"
    if status != highspy.HighsModelStatus.kOptimal and not is_imprecise:
        sys.exit(f"status {highs.modelStatusToString(status)}")
    report = {"status": "optimal", "objective": highs.getObjectiveValue(), "solve_seconds": seconds}
    print(json.dumps(report), flush=True)


def main() -> None:
    match sys.argv[1:]:
        case ["probe", *algorithms]:
            probe(algorithms)
        case ["solve", algorithm, path]:
            solve(algorithm, path)
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
