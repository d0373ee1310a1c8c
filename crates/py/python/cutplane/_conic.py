"""Geometric programs and linear matrix inequalities."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import MatrixLike, Triplets, Vector, triplets, vector
from ._errors import warn
from ._options import Options, settings_of
from ._result import Result, delivered, result_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

Posynomial: TypeAlias = tuple[ArrayLike, MatrixLike]
"""Positive coefficients, and a row of exponents for each: `sum(c[i] * prod(x ** exponents[i]))`."""

_ROUNDING = 1e-12
"""Mirrored entries may differ by this share of a matrix's largest."""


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
        cuts: What the cuts approximate: `terms`, `query` or `boundary`.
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


def solve_lmi(c: ArrayLike, blocks: Iterable[Sequence[MatrixLike] | Vector], **options: Unpack[Options]) -> Result:
    """Minimises `c @ x` with `x[0] * F1 + ... + x[n-1] * Fn - F0` positive semidefinite in each block.

    Args:
        blocks: For each inequality, the symmetric matrices `[F0, F1, ..., Fn]`: dense, sparse, or `None` for zero.
        options: See `Options`.

    Returns:
        A `Result`, with also `ray`, and `dual`. That has for each block a factor `W` of the dual matrix `W @ W.T`,
        or, if the block is diagonal, the dual's diagonal.
    """
    costs = vector(c, "c")
    plain = [_block(block, f"block {index}", len(costs)) for index, block in enumerate(blocks)]
    return delivered(result_of(_native.solve_lmi(costs, plain, settings_of(options))))


def _block(
    block: Sequence[MatrixLike] | Vector, name: str, variables: int
) -> tuple[Triplets, list[tuple[int, Triplets]]]:
    if len(block) != variables + 1:
        raise ValueError(f"{name} must have {variables + 1} matrices, F0 and one for each variable, not {len(block)}")
    matrices = {i: _upper_triangle(matrix, f"F{i} of {name}") for i, matrix in enumerate(block) if matrix is not None}
    shapes = {matrix.shape for matrix in matrices.values()}
    if len(shapes) != 1:
        raise ValueError(f"the matrices of {name} must have one shape, but have {sorted(shapes)}")
    constant = matrices.pop(0, triplets(None, name)._replace(shape=shapes.pop()))
    return constant, [(index - 1, matrix) for index, matrix in matrices.items()]


def _upper_triangle(matrix: MatrixLike, name: str) -> Triplets:
    shape, rows, columns, values = triplets(matrix, name)
    if shape[0] != shape[1]:
        raise ValueError(f"{name} must be square, but has the shape {shape}")
    # Each entry above the diagonal, less its mirror image.
    places = np.minimum(rows, columns) * np.uintp(shape[0]) + np.maximum(rows, columns)
    sides = np.sign(columns.astype(np.float64) - rows)
    differences = np.bincount(np.unique(places, return_inverse=True)[1], sides * values)
    if np.abs(differences).max(initial=0) > _ROUNDING * np.abs(values).max(initial=0):
        raise ValueError(f"{name} must be symmetric")
    return Triplets(shape, rows[sides >= 0], columns[sides >= 0], values[sides >= 0])
