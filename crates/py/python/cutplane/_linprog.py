"""Linear programs, with the arguments of `scipy.optimize.linprog`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import BoundsLike, MatrixLike, number
from ._file import request_of
from ._options import Callback, OwnOptions, gathered, settings_of
from ._result import Result, delivered, result_of
from ._scipy import ScipyTranslation
from ._warm import resized

if TYPE_CHECKING:
    from typing_extensions import Unpack

_VERTEX_METHODS = ("highs", "highs-ds", "highs-ipm", "revised simplex", "simplex")
"""SciPy's methods that end at a vertex, by pivots or by a crossover."""
_LEAST_GAP = 1e-9
"""SciPy takes a `mip_rel_gap` of zero, but a tolerance also limits violations, which rounding keeps above that."""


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
    benders: str | ArrayLike | None = None,
    blocks: str | Iterable[ArrayLike] | None = None,
    relax: bool = False,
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
        integrality: 1 for a variable that must be whole and 0 for any other: one number, or one for each.
        relax: Drop those marks, except inside `blocks`.
        benders: The positions of the linking variables, or `"auto"`: solve by Benders decomposition.
        blocks: The positions of each block's rows, or `"auto"`: solve by Dantzig-Wolfe decomposition. The rows of
            `A_ub` come before those of `A_eq`, and those in no block link the blocks.
        callback, options, tol, more: See `Options`. In an integer search, SciPy's option `mip_rel_gap` stands for
            `tolerance`, down to 1e-9.

    Returns:
        A `Result`, with also SciPy's `slack` and `con`, and `ineqlin`, `eqlin`, `lower` and `upper`, each with its
        `residual` and `marginals`. `duals` and `farkas_ray` run over the rows of `A_ub` and then of `A_eq`;
        `reduced_costs` and `improving_ray` over the variables. An integer search gives no marginals, and adds
        `mip_node_count`, `mip_dual_bound` and `mip_gap`.
    """
    arrays = ScipyTranslation(c, A_ub, b_ub, A_eq, b_eq, bounds, integrality)
    request = request_of(arrays, benders=benders, blocks=blocks, relax=relax)
    given = gathered({"method": method, "callback": callback, "options": options, "tol": tol, "warm_start": x0, **more})
    is_search = bool(arrays.program.integer_columns) and not relax
    if (gap := given.pop("mip_rel_gap", None)) is not None and is_search:
        given["tolerance"] = _LEAST_GAP if 0 <= number(gap, "mip_rel_gap") < _LEAST_GAP else gap
    settings = settings_of(given, has_vertex=True)
    if settings.method in _VERTEX_METHODS:
        settings.method, settings.vertex = None, bool(given.get("vertex", not is_search))
    elif settings.method == "interior-point":
        settings.method = None
    earlier, start = settings.earlier, settings.start
    if earlier is not None and start is not None and start.multipliers is not None and "ineqlin" in earlier:
        # Either matrix may have gained rows.
        duals = (
            resized(earlier.ineqlin.marginals, arrays.inequalities),
            resized(earlier.eqlin.marginals, arrays.equations),
        )
        settings.start = start._replace(multipliers=np.concatenate(duals))
    result = result_of(_native.solve_request(request, settings))
    if benders is None and blocks is None:
        result.pop("description", None)
    arrays.write_back(result)
    return delivered(result)
