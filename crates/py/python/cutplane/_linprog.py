"""Linear programs, with the arguments of `scipy.optimize.linprog`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import BoundsLike, MatrixLike, bound_vectors, stacked, triplets, vector
from ._options import Callback, OwnOptions, gathered, settings_of
from ._request import LinearProgram, Request
from ._result import Result, delivered, result_of
from ._warm import resized

if TYPE_CHECKING:
    from typing_extensions import Unpack

_VERTEX_METHODS = ("highs", "highs-ds", "highs-ipm", "revised simplex", "simplex")
"""SciPy's methods that end at a vertex, by pivots or by a crossover."""


def linprog(
    c: ArrayLike,
    A_ub: MatrixLike = None,
    b_ub: ArrayLike | None = None,
    A_eq: MatrixLike = None,
    b_eq: ArrayLike | None = None,
    bounds: BoundsLike = (0, None),
    method: str | None = None,
    callback: Callback | None = None,
    options: Mapping[str, Any] | None = None,
    x0: ArrayLike | None = None,
    integrality: ArrayLike | None = None,
    *,
    tol: float | None = None,
    **more: Unpack[OwnOptions],
) -> Result:
    """Minimises `c @ x` with `A_ub @ x <= b_ub`, `A_eq @ x == b_eq` and `bounds`, which default to `x >= 0`.

    The matrices may be dense, or sparse in any format. Columns or rows are generated where the shape suits.
    A bound or an entry of `b_ub` from 1e20 up is infinite.

    Args:
        method: One of `cutplane.METHODS`. SciPy's names stand for `auto`, and all but `interior-point` also for
            `vertex=True`.
        x0: A guess at the solution, like `warm_start`.
        integrality: Must mark no variable.
        callback, options, tol, more: See `Options`.

    Returns:
        A `Result`, with also SciPy's `slack` and `con`, and `ineqlin`, `eqlin`, `lower` and `upper`, each with its
        `residual` and `marginals`. `duals` and `farkas_ray` run over the rows of `A_ub` and then of `A_eq`;
        `reduced_costs` and `improving_ray` over the variables.
    """
    costs = vector(c, "c")
    if integrality is not None and np.any(integrality):
        raise ValueError("integer variables are not supported: leave integrality out to solve the relaxation")
    inequalities, equations = triplets(A_ub, "A_ub", len(costs)), triplets(A_eq, "A_eq", len(costs))
    limits = vector([] if b_ub is None else b_ub, "b_ub", inequalities.shape[0])
    targets = vector([] if b_eq is None else b_eq, "b_eq", equations.shape[0])
    is_default = (
        bounds is None or getattr(bounds, "size", None) == 0 or (isinstance(bounds, list | tuple) and not bounds)
    )
    program = LinearProgram(
        False,
        costs,
        stacked([inequalities, equations], len(costs)),
        np.concatenate([np.full(len(limits), -np.inf), targets]),
        np.concatenate([limits, targets]),
        *bound_vectors((0, None) if is_default else bounds, len(costs)),
    )
    given = gathered({"method": method, "callback": callback, "options": options, "tol": tol, "warm_start": x0, **more})
    settings = settings_of(given, has_vertex=True)
    if settings.method in _VERTEX_METHODS:
        settings.method, settings.vertex = None, bool(given.get("vertex", True))
    elif settings.method == "interior-point":
        settings.method = None
    earlier, start = settings.earlier, settings.start
    if earlier is not None and start is not None and start.multipliers is not None and "ineqlin" in earlier:
        # Either matrix may have gained rows.
        duals = resized(earlier.ineqlin.marginals, len(limits)), resized(earlier.eqlin.marginals, len(targets))
        settings.start = start._replace(multipliers=np.concatenate(duals))
    result = result_of(_native.solve_request(Request(program), settings))
    result.pop("description", None)
    _add_scipy_fields(result, program, len(limits))
    return delivered(result)


def _add_scipy_fields(result: Result, program: LinearProgram, inequalities: int) -> None:
    residuals: list[Any] = [None] * 4
    marginals: list[Any] = [None] * 4
    if (x := result.x) is not None:
        rows = np.split(program.row_upper - program.matrix.times(x), [inequalities])
        residuals = [*rows, x - program.lower, program.upper - x]
    if (duals := result.get("duals")) is not None and (reduced := result.reduced_costs) is not None:
        on_lower = np.where(np.isfinite(program.lower), np.maximum(reduced, 0), 0)
        on_upper = np.where(np.isfinite(program.upper), np.minimum(reduced, 0), 0)
        marginals = [*np.split(duals, [inequalities]), on_lower, on_upper]
    result.slack, result.con = residuals[:2]
    for name, residual, marginal in zip(("ineqlin", "eqlin", "lower", "upper"), residuals, marginals, strict=True):
        result[name] = Result(residual=residual, marginals=marginal)
