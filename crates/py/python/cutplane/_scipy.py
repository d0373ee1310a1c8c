"""The arrays of `scipy.optimize.linprog` as a linear program, and its fields of a result."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import BoundsLike, MatrixLike, bound_vectors, stacked, triplets, vector, whole_variables
from ._request import LinearProgram
from ._result import Result
from ._translation import Translation


class ScipyTranslation(Translation):
    """Variables and rows go by position. The rows of `A_ub` come before those of `A_eq`."""

    def __init__(
        self,
        c: ArrayLike,
        A_ub: MatrixLike = None,
        b_ub: ArrayLike | None = None,
        A_eq: MatrixLike = None,
        b_eq: ArrayLike | None = None,
        bounds: BoundsLike = None,
        integrality: ArrayLike | None = None,
    ) -> None:
        costs = vector(c, "c")
        inequalities, equations = triplets(A_ub, "A_ub", len(costs)), triplets(A_eq, "A_eq", len(costs))
        limits = vector([] if b_ub is None else b_ub, "b_ub", inequalities.shape[0])
        targets = vector([] if b_eq is None else b_eq, "b_eq", equations.shape[0])
        is_default = (
            bounds is None or getattr(bounds, "size", None) == 0 or (isinstance(bounds, list | tuple) and not bounds)
        )
        self.inequalities, self.equations = len(limits), len(targets)
        self.program = LinearProgram(
            False,
            costs,
            stacked([inequalities, equations], len(costs)),
            np.concatenate([np.full(len(limits), -np.inf), targets]),
            np.concatenate([limits, targets]),
            *bound_vectors((0, None) if is_default else bounds, len(costs)),
            integer_columns=whole_variables(integrality, len(costs)),
        )

    @classmethod
    def of_mapping(cls, arrays: Mapping[str, Any]) -> ScipyTranslation:
        known = inspect.signature(cls).parameters
        if "c" not in arrays or arrays.keys() - known.keys():
            raise ValueError(f"a model of arrays needs c, and has no keys but {', '.join(known)}; got {list(arrays)}")
        return cls(**arrays)

    def own_columns(self, item: Any) -> ArrayLike | None:
        return _positions(item, len(self.program.costs), "variable")

    def own_rows(self, item: Any) -> ArrayLike | None:
        return _positions(item, len(self.program.row_lower), "row")

    def column_name(self, column: int) -> str:
        return f"x[{column}]"

    def write_back(self, result: Result) -> None:
        """Arrays hold no solution, so the result gets SciPy's fields."""
        program = self.program
        residuals: list[Any] = [None] * 4
        marginals: list[Any] = [None] * 4
        if (x := result.x) is not None:
            rows = np.split(program.row_upper - program.matrix.times(x), [self.inequalities])
            residuals = [*rows, x - program.lower, program.upper - x]
        if (duals := result.get("duals")) is not None and (reduced := result.reduced_costs) is not None:
            on_lower = np.where(np.isfinite(program.lower), np.maximum(reduced, 0), 0)
            on_upper = np.where(np.isfinite(program.upper), np.minimum(reduced, 0), 0)
            marginals = [*np.split(duals, [self.inequalities]), on_lower, on_upper]
        result.slack, result.con = residuals[:2]
        for name, residual, marginal in zip(("ineqlin", "eqlin", "lower", "upper"), residuals, marginals, strict=True):
            result[name] = Result(residual=residual, marginals=marginal)
        if result.get("nodes") is not None:
            result.update(mip_node_count=result.nodes, mip_dual_bound=result.bound, mip_gap=result.gap)


def _positions(item: Any, count: int, noun: str) -> ArrayLike | None:
    if not isinstance(item, int | np.integer | np.ndarray) or (positions := np.asarray(item)).dtype.kind not in "iu":
        return None
    if len(outside := positions[(positions < 0) | (positions >= count)]):
        raise KeyError(f"the model has no {noun} {outside[0]}")
    return positions
