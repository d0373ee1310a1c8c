"""From whatever a user calls a number, a vector, a matrix or bounds, to what the native module takes."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

Vector: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.uintp]
MatrixLike: TypeAlias = Any
"""An array of two dimensions, or a SciPy sparse matrix or array of any format."""
BoundsLike: TypeAlias = Any
"""An object with `lb` and `ub`, one `(lower, upper)` for all variables, or one for each. `None` is no bound."""


def real(values: ArrayLike, name: str) -> Vector:
    """`values` as doubles. It may be the caller's own array, so nothing writes to it."""
    try:
        array = np.asarray(values)
        if array.dtype.kind in "biufO":
            return array.astype(np.float64, order="C", copy=not array.flags.aligned)
    except (TypeError, ValueError) as error:
        raise TypeError(f"{name} must hold real numbers: {error}") from None
    raise TypeError(f"{name} must hold real numbers, not {array.dtype}")


def number(value: ArrayLike, name: str) -> float:
    """A real number, which may be the only entry of an array."""
    if isinstance(value, float):
        return value
    array = real(value, name)
    if array.size != 1:
        raise ValueError(f"{name} must be one number, but has the shape {array.shape}")
    return float(array.item())


def vector(values: ArrayLike, name: str, length: int | None = None) -> Vector:
    """A vector, which may come as a number, a row or a column."""
    array = real(values, name)
    if array.ndim != 1:
        if array.squeeze().ndim > 1 and array.size:
            raise ValueError(f"{name} must be a vector, but has the shape {array.shape}")
        array = array.reshape(-1)
    if length is not None and len(array) != length:
        raise ValueError(f"{name} must have {length} entries, not {len(array)}")
    return array


def spread(values: ArrayLike, name: str, length: int) -> Vector:
    """A vector of this length, for which one number may stand."""
    array = vector(values, name)
    return np.full(length, array[0]) if len(array) == 1 else vector(array, name, length)


def whole_variables(integrality: ArrayLike | None, length: int) -> list[int]:
    """The positions that SciPy's `integrality` marks as integer."""
    if integrality is None or not np.any(integrality):
        return []
    marks = spread(integrality, "integrality", length)
    for place in np.flatnonzero((marks != 0) & (marks != 1)):
        if kind := {2: "semi-continuous", 3: "semi-integer"}.get(marks[place]):
            raise ValueError(f"cutplane does not solve models with {kind} variables: x[{place}]")
        raise ValueError(f"integrality must be 0 or 1, but is {marks[place]:g} for x[{place}]")
    return [int(place) for place in np.flatnonzero(marks)]


def summed(indices: Indices, values: Vector) -> dict[int, float]:
    """A sparse vector as a dictionary. Entries at one index add up."""
    entries: dict[int, float] = {}
    for index, value in zip(indices.tolist(), values.tolist(), strict=True):
        entries[index] = entries.get(index, 0.0) + value
    return entries


def is_sparse(matrix: object) -> bool:
    """Whether this is a SciPy sparse matrix. SciPy itself need not be installed."""
    return hasattr(matrix, "tocoo")


class Triplets(NamedTuple):
    """A matrix by its entries, in any order. Those at one place add up."""

    shape: tuple[int, int]
    rows: Indices
    columns: Indices
    values: Vector

    def transposed(self) -> "Triplets":
        return Triplets((self.shape[1], self.shape[0]), self.columns, self.rows, self.values)

    def times(self, x: Vector) -> Vector:
        products = self.values * x[self.columns]
        return np.bincount(self.rows.astype(np.intp), products, self.shape[0]).astype(np.float64)

    def selected(self, keep: NDArray[np.bool_], factor: float = 1.0) -> "Triplets":
        """The rows to `keep`, times `factor`."""
        kept, places = keep[self.rows], (np.cumsum(keep) - 1).astype(np.uintp)
        shape = (int(keep.sum()), self.shape[1])
        return Triplets(shape, places[self.rows[kept]], self.columns[kept], factor * self.values[kept])


def triplets(matrix: MatrixLike, name: str, columns: int | None = None) -> Triplets:
    """A dense or sparse matrix. A vector is one row, and `None` has no rows."""
    if is_sparse(matrix):
        sparse = (matrix if len(matrix.shape) == 2 else matrix.reshape(1, -1)).tocoo()
        shape, row, column, values = sparse.shape, sparse.row, sparse.col, real(sparse.data, name)
    else:
        dense = real([] if matrix is None else matrix, name)
        dense = dense.reshape(0, columns or 0) if dense.shape == (0,) else np.atleast_2d(dense)
        if dense.ndim != 2:
            raise ValueError(f"{name} must be a matrix, but has the shape {dense.shape}")
        row, column = np.nonzero(dense)
        shape, values = dense.shape, dense[row, column]
    if columns is not None and shape[1] != columns:
        raise ValueError(f"{name} must have {columns} columns, not {shape[1]}")
    if not np.isfinite(values).all():
        at = np.flatnonzero(~np.isfinite(values))[0]
        raise ValueError(f"{name} holds {values[at]} in row {row[at]}, column {column[at]}")
    return Triplets((int(shape[0]), int(shape[1])), row.astype(np.uintp), column.astype(np.uintp), values)


def stacked(parts: Sequence[Triplets], columns: int) -> Triplets:
    """The `parts`, each below the last."""
    parts = [triplets(None, "", columns), *parts]
    tops = np.cumsum([0] + [part.shape[0] for part in parts]).astype(np.uintp)
    return Triplets(
        (int(tops[-1]), columns),
        np.concatenate([part.rows + top for part, top in zip(parts, tops, strict=False)]),
        np.concatenate([part.columns for part in parts]),
        np.concatenate([part.values for part in parts]),
    )


def bound_vectors(bounds: BoundsLike, length: int) -> tuple[Vector, Vector]:
    """The lower and upper bounds of so many variables."""
    if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
        lower, upper = spread(bounds.lb, "bounds.lb", length), spread(bounds.ub, "bounds.ub", length)
    else:
        pairs = np.atleast_2d(real((-np.inf, np.inf) if bounds is None else bounds, "bounds"))
        if pairs.shape not in ((1, 2), (length, 2)):
            raise ValueError(f"bounds must be one (lower, upper) pair or {length}, but has the shape {pairs.shape}")
        lower, upper = np.broadcast_to(pairs, (length, 2)).T
    # `None` has become NaN, which SciPy reads as no bound too.
    return np.where(np.isnan(lower), -np.inf, lower), np.where(np.isnan(upper), np.inf, upper)


def upper_triangle(matrix: MatrixLike, name: str) -> Triplets:
    """Of a symmetric matrix, whose mirrored entries may differ by rounding."""
    shape, rows, columns, values = triplets(matrix, name)
    if shape[0] != shape[1]:
        raise ValueError(f"{name} must be square, but has the shape {shape}")
    # Each entry above the diagonal, less its mirror image.
    places = np.minimum(rows, columns) * np.uintp(shape[0]) + np.maximum(rows, columns)
    sides = np.sign(columns.astype(np.float64) - rows)
    differences = np.bincount(np.unique(places, return_inverse=True)[1], sides * values)
    if np.abs(differences).max(initial=0) > 1e-12 * np.abs(values).max(initial=0):
        raise ValueError(f"{name} must be symmetric")
    return Triplets(shape, rows[sides >= 0], columns[sides >= 0], values[sides >= 0])
