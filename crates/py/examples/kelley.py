"""The plain cutting-plane loop that the examples are set beside: solve the master LP, ask there, add the cuts."""

from collections.abc import Callable

import highspy
import numpy as np
from numpy.typing import NDArray

Vector = NDArray[np.float64]
Oracle = Callable[[Vector], tuple[Vector, Vector]]
"""From a point to the value of each component, and a row of subgradients for each."""
Runs = dict[str, tuple[float, int]]
"""The optimum and the number of oracle calls of each way to solve."""

TOLERANCE = 1e-6
"""The relative gap at which the loop stops, which is cutplane's default too."""


def linear_program(costs: Vector, lower: Vector, upper: Vector) -> highspy.Highs:
    """A quiet HiGHS model with these columns and no rows yet."""
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.addVars(len(costs), lower, upper)
    model.changeColsCost(len(costs), np.arange(len(costs), dtype=np.int32), costs)
    return model


def add_row(model: highspy.Highs, lower: float, coefficients: Vector, upper: float) -> None:
    """Requires `lower <= coefficients @ x <= upper`."""
    columns = np.flatnonzero(coefficients).astype(np.int32)
    model.addRow(lower, upper, len(columns), columns, coefficients[columns])


def optimise(model: highspy.Highs) -> float:
    """The optimal value."""
    model.run()
    if model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise RuntimeError(f"HiGHS ended with {model.getModelStatus()}")
    return float(model.getObjectiveValue())


def minimize(oracle: Oracle, linear: Vector, start: Vector, box: tuple[float, float]) -> tuple[float, int]:
    """The least value in the box of `linear @ x` plus the components, and the number of oracle calls."""
    size, point, (values, slopes) = len(start), start, oracle(start)
    heights = np.eye(len(values))
    free = np.full(len(values), np.inf)
    lower, upper = np.r_[np.full(size, box[0]), -free], np.r_[np.full(size, box[1]), free]
    master = linear_program(np.r_[linear, np.ones(len(values))], lower, upper)
    best, calls = np.inf, 1
    while True:
        best = min(best, linear @ point + values.sum())
        for value, slope, height in zip(values, slopes, heights, strict=True):
            add_row(master, value - slope @ point, np.r_[-slope, height], np.inf)
        if best - optimise(master) <= TOLERANCE * max(1, abs(best)):
            return best, calls
        point = np.array(master.getSolution().col_value[:size])
        (values, slopes), calls = oracle(point), calls + 1


def report(runs: Runs) -> None:
    """Prints each run on a line."""
    for name, (value, calls) in runs.items():
        print(f"{name:<14} {value:.7g} in {calls} oracle calls")
