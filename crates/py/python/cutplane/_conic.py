"""Geometric programs and linear matrix inequalities."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import BoundsLike, Indices, MatrixLike, Triplets, Vector, stacked, triplets, upper_triangle, vector
from ._errors import warn
from ._options import Options, settings_of
from ._problem import ConstraintsLike, Problem
from ._result import Result, delivered, result_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Posynomial: TypeAlias = tuple[ArrayLike, MatrixLike]
"""Positive coefficients, and a row of exponents for each: `sum(c[i] * prod(x ** exponents[i]))`."""


def solve_gp(
    objective: Posynomial,
    constraints: Iterable[Posynomial] = (),
    equalities: Iterable[Posynomial] = (),
    *,
    maximize: bool = False,
    cuts: str | None = None,
    **options: Unpack[Options],
) -> Result:
    """Minimises a posynomial over `x > 0`. Each is `(coefficients, exponents)`, with a row of exponents for each term.

    Args:
        constraints: Posynomials that must be at most one.
        equalities: Single terms that must equal one.
        maximize: Maximise the objective, which must be a single term.
        cuts: What the cuts approximate: `whole` for nothing, `terms`, `query` or `boundary`.
        options: See `Options`.

    Returns:
        A `Result`, with also `log_objective`, `log_bound`, `log_values`, `term_weights`, `ray`, and `sensitivities`,
        over the constraints and then the equalities. The gap is measured in logarithms.
    """
    terms = _terms(objective, "the objective", None)
    size = terms[1].shape[0]
    limits = [_terms(each, f"constraint {index}", size) for index, each in enumerate(constraints)]
    monomials = [_terms(each, f"equality {index}", size) for index, each in enumerate(equalities)]
    for index in (index for index, (coefficients, _) in enumerate(monomials) if len(coefficients) != 1):
        raise ValueError(f"equality {index} must be a single term: a sum of terms equal to one is not convex")
    result = result_of(_native.solve_gp(size, bool(maximize), terms, limits, monomials, cuts, settings_of(options)))
    for warning in result.warnings:
        warn(warning)
    return delivered(result)


def _terms(posynomial: Posynomial, name: str, variables: int | None) -> tuple[Vector, Triplets]:
    if len(posynomial) != 2:
        raise ValueError(f"{name} must be a pair (coefficients, exponents)")
    exponents = triplets(posynomial[1], f"the exponents of {name}", variables)
    coefficients = vector(posynomial[0], f"the coefficients of {name}", exponents.shape[0])
    if not (coefficients > 0).all():
        raise ValueError(f"the coefficients of {name} must be positive, but one is {coefficients.min()}")
    return coefficients, exponents.transposed()


def solve_lmi(
    c: ArrayLike,
    blocks: Iterable[Sequence[MatrixLike] | Vector],
    *,
    bounds: BoundsLike = None,
    constraints: ConstraintsLike = (),
    **options: Unpack[Options],
) -> Result:
    """Minimises `c @ x` with `x[0] * F1 + ... + x[n-1] * Fn - F0` positive semidefinite in each block.

    Args:
        blocks: For each inequality, the symmetric matrices `[F0, F1, ..., Fn]`: dense, sparse, or `None` for zero.
        bounds, constraints: As for `minimize`. Their finite sides make one more block, which is diagonal.
        options: See `Options`.

    Returns:
        A `Result`, with also `ray`, and `dual`. That has for each block a factor `W` of the dual matrix `W @ W.T`,
        or, if the block is diagonal, the dual's diagonal.
    """
    costs = vector(c, "c")
    plain = [_block(block, f"block {index}", len(costs)) for index, block in enumerate(blocks)]
    plain += _linear_block(Problem(np.zeros(len(costs)), bounds, constraints))
    return delivered(result_of(_native.solve_lmi(costs, plain, settings_of(options))))


def _block(
    block: Sequence[MatrixLike] | Vector, name: str, variables: int
) -> tuple[Triplets, list[tuple[int, Triplets]]]:
    if len(block) != variables + 1:
        raise ValueError(f"{name} must have {variables + 1} matrices, F0 and one for each variable, not {len(block)}")
    matrices = {i: upper_triangle(matrix, f"F{i} of {name}") for i, matrix in enumerate(block) if matrix is not None}
    shapes = {matrix.shape for matrix in matrices.values()}
    if len(shapes) != 1:
        raise ValueError(f"the matrices of {name} must have one shape, but have {sorted(shapes)}")
    constant = matrices.pop(0, triplets(None, name)._replace(shape=shapes.pop()))
    return constant, [(index - 1, matrix) for index, matrix in matrices.items()]


def _linear_block(known: Problem) -> list[tuple[Triplets, list[tuple[int, Triplets]]]]:
    """`-normals @ x >= -rhs` on a diagonal, with both sides of each equation; nothing if there are no rows."""
    size, rows = len(known.start), known.normals.transposed()
    variables = np.arange(size, dtype=np.uintp)
    identity, is_equation = (
        Triplets((size, size), variables, variables, np.ones(size)),
        np.arange(len(known.rhs)) < known.equations,
    )
    sides = [
        (rows, np.isfinite(known.rhs), -1.0, known.rhs),
        (rows, is_equation, 1.0, known.rhs),
        (identity, np.isfinite(known.lower), 1.0, known.lower),
        (identity, np.isfinite(known.upper), -1.0, known.upper),
    ]
    matrix = stacked([part.selected(kept, sign) for part, kept, sign, _ in sides], size)
    constant = np.concatenate([sign * side[kept] for _, kept, sign, side in sides])

    def diagonal(places: Indices, values: Vector) -> Triplets:
        return Triplets((len(constant), len(constant)), places, places, values)

    terms = [(j, diagonal(matrix.rows[matrix.columns == j], matrix.values[matrix.columns == j])) for j in range(size)]
    return [(diagonal(np.arange(len(constant), dtype=np.uintp), constant), terms)] if len(constant) else []
