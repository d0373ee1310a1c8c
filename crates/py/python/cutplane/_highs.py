"""The subproblems that prove too large or too hard for cutplane's own solver, where `highspy` is installed."""

from __future__ import annotations

import importlib.util
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Vector

_OPTIONS: dict[str, Any] = {
    "threads": 1,
    # The claims are checked to 1e-8 in balanced units, and any finite number is meant as it is.
    "primal_feasibility_tolerance": 1e-9,
    "dual_feasibility_tolerance": 1e-9,
    "mip_feasibility_tolerance": 1e-9,
    "infinite_bound": np.inf,
    "infinite_cost": np.inf,
    "large_matrix_value": np.inf,
    "small_matrix_value": 1e-12,
}


def is_installed() -> bool:
    return importlib.util.find_spec("highspy") is not None


class Instance:
    """A matrix in HiGHS, which starts each solve from the last basis."""

    def __init__(
        self, rows: int, matrix: Sequence[NDArray[Any]], integer: NDArray[Any], must_stop: Callable[[], bool]
    ) -> None:
        import highspy

        class Silent(highspy.Highs):
            def enableCallbacks(self) -> None:
                # The constructor calls this, which would print a banner.
                self.silent()
                super().enableCallbacks()  # type: ignore[no-untyped-call]

        starts, indices, entries = matrix
        self._rows, self._columns = np.arange(rows, dtype=np.int32), np.arange(len(starts) - 1, dtype=np.int32)
        self._highs: Any = Silent()  # type: ignore[no-untyped-call]
        self._is_linear = len(integer) == 0
        for name, value in (_OPTIONS | {"presolve": "off" if self._is_linear else "on"}).items():
            self._highs.setOptionValue(name, value)
        none, zeros = np.zeros(0, np.int32), np.zeros(len(self._columns))
        self._highs.addRows(rows, np.zeros(rows), np.zeros(rows), 0, none, none, np.zeros(0))
        self._highs.addCols(len(zeros), zeros, zeros, zeros, len(entries), starts[:-1], indices, entries)
        if not self._is_linear:
            self._highs.changeColsIntegrality(len(integer), integer, np.ones(len(integer), np.uint8))
            self._highs.cbMipInterrupt.subscribe(lambda event: event.interrupt(must_stop()))

    def solve(
        self, costs: Vector, bounds: Sequence[Vector], seconds: float, gap: tuple[float, float]
    ) -> tuple[str, Vector, Vector, float, int]:
        """The claimed status, the values, the duals or else a Farkas ray, the bound and the nodes."""
        highs, none = self._highs, np.zeros(0)
        highs.changeColsCost(len(costs), self._columns, costs)
        highs.changeColsBounds(len(costs), self._columns, *bounds[:2])
        highs.changeRowsBounds(len(self._rows), self._rows, *bounds[2:])
        # HiGHS holds all the runs of a linear program to one limit.
        highs.setOptionValue("time_limit", seconds + (highs.getRunTime() if self._is_linear else 0))
        highs.setOptionValue("mip_rel_gap", gap[0])
        highs.setOptionValue("mip_abs_gap", gap[1])
        highs.run()
        status, solution, figures = highs.getModelStatus().name, highs.getSolution(), highs.getInfo()
        nodes = max(figures.mip_node_count, 0)
        if status == "kInfeasible":
            _, has_ray, ray = highs.getDualRay() if self._is_linear else (None, False, none)
            return "infeasible", none, np.asarray(ray) if has_ray else none, np.inf, nodes
        bound = figures.objective_function_value if self._is_linear else figures.mip_dual_bound
        claim = "optimal" if status == "kOptimal" else "unfinished"
        return claim, np.array(solution.col_value), np.array(solution.row_dual), bound, nodes
