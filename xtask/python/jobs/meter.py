"""What the jobs share: a count of calls under a clock, and quiet HiGHS models."""

import time
from collections.abc import Callable
from typing import Any, TypeAlias

import highspy
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

import cutplane

Vector: TypeAlias = NDArray[Any]
TOLERANCE = 1e-6


class Meter:
    """Counts the oracle calls of one run, and stops it at its time limit."""

    def __init__(self, limit: float) -> None:
        self.calls, self._limit, self._began = 0, limit, time.perf_counter()
        self.options: dict[str, Any] = {"tol": TOLERANCE, "threads": 1, "time_limit": limit}

    def seconds(self) -> float:
        return time.perf_counter() - self._began

    def count(self) -> None:
        if self.seconds() > self._limit:
            raise TimeoutError
        self.calls += 1


Way: TypeAlias = Callable[[Meter], float | None]
"""Does a job, and gives the optimum, or `None` if it proves none."""


def optimum(result: cutplane.Result) -> float | None:
    return float(result.fun) if result.success else None


def quiet() -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("small_matrix_value", 1e-12)
    return highs


def add_rows(highs: highspy.Highs, matrix: Vector, lower: Vector, upper: Vector) -> None:
    """The `matrix` may be sparse."""
    rows = sparse.csr_matrix(matrix)
    highs.addRows(len(lower), lower, upper, rows.nnz, rows.indptr[:-1], rows.indices, rows.data)


def program(costs: Vector, matrix: Vector, rows: tuple[Vector, Vector], bounds: tuple[Vector, Vector]) -> highspy.Highs:
    highs, none = quiet(), np.zeros(0, np.int32)
    highs.addCols(len(costs), costs, *bounds, 0, none, none, np.zeros(0))
    add_rows(highs, matrix, *rows)
    return highs


def solved(highs: highspy.Highs) -> Vector:
    """The optimal point. A warm solve that fails is repeated from nothing."""
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        highs.clearSolver()
        highs.run()
    return np.array(highs.getSolution().col_value)
