"""Column generation with a pricer."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    BoundsLike,
    Indices,
    MatrixLike,
    Triplets,
    Vector,
    bound_vectors,
    number,
    spread,
    stacked,
    summed,
    triplets,
    vector,
)
from ._dialogue import NormalLike, plain_normal
from ._errors import warn
from ._options import Options, Settings, settings_of
from ._request import LinearProgram
from ._result import Result, delivered, result_of
from ._warm import resized

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class Column:
    """A nonnegative variable of a linear program."""

    cost: float
    """Its coefficient in the objective."""
    entries: NormalLike
    """A coefficient for each row, a dictionary `{row: coefficient}`, or a sparse vector. In a result, a dictionary."""
    tag: Any = None
    """What it stands for: a duty, a route, a pattern."""


@dataclass(frozen=True, eq=False)
class PricingRequest:
    """Asks for columns with `cost_weight * cost - duals @ entries < threshold`."""

    duals: Vector
    """A price for each row. The array is yours to keep or change."""
    cost_weight: float
    """The weight on a column's cost, negative when maximising. Zero asks for columns that restore feasibility."""
    threshold: float
    """Never positive."""
    max_columns: int
    """The most columns that the method has use for. Several that cover different rows save many calls."""
    exact: bool
    """Whether the reply must hold the best column, if any is wanted. Otherwise a heuristic will do."""
    _bounds: list[float] = field(default_factory=list, init=False, repr=False)

    def report_bound(self, value: float) -> None:
        """Says that the program's optimum is no better than `value`, as a Lagrangian bound shows after an exact search.

        A solve that is cut short gives the best such bound as its own. No verdict rests on it, and one that the
        answer shows to be false gives a warning. It is ignored while `cost_weight` is zero.
        """
        self._bounds.append(number(value, "a reported bound"))


def solve_columns(
    pricer: Callable[[PricingRequest], Iterable[Column] | Column | None],
    row_lower: ArrayLike,
    row_upper: ArrayLike = np.inf,
    *,
    c: ArrayLike = (),
    A: MatrixLike = None,
    bounds: BoundsLike = (0, None),
    maximize: bool = False,
    reuse_columns: bool | Callable[[Column], bool] = False,
    **options: Unpack[Options],
) -> Result:
    """Solves the linear program with `row_lower <= A @ x <= row_upper` over every column that `pricer` can make.

    Args:
        pricer: Gives the columns that a `PricingRequest` asks for. Repeats, and columns that were not asked for, do
            no harm. It must heed `cost_weight`.
        row_lower, row_upper: The rows' bounds. One of the two may be a single number.
        c, A, bounds: Columns that are known in advance. None is needed, and they need not be feasible.
        reuse_columns: Begin with the columns of the result given as `warm_start`: all, or those that this function
            accepts. Each must be one that the pricer could make now.
        options: See `Options`.

    Returns:
        A `Result`, with also the generated `columns`, their `weights`, and `duals`, `reduced_costs`, `farkas_ray` and
        `improving_ray`. `x` runs over the known columns and then the generated ones. After an exception, the
        `partial_result` has as `columns` all that the pricer gave.
    """
    sides = vector(row_lower, "row_lower"), vector(row_upper, "row_upper")
    rows, costs = len(sides[1] if len(sides[0]) == 1 else sides[0]), vector(c, "c")
    matrix = triplets(np.zeros((rows, 0)) if A is None else A, "A", len(costs))
    if matrix.shape[0] != rows:
        raise ValueError(f"A must have {rows} rows, not {matrix.shape[0]}")
    limits = spread(sides[0], "row_lower", rows), spread(sides[1], "row_upper", rows)
    column_bounds = bound_vectors((0, None) if bounds is None else bounds, len(costs))
    master = LinearProgram(bool(maximize), costs, matrix, *limits, *column_bounds)
    settings = settings_of(options, has_vertex=True)
    reused = _reuse(master, settings, reuse_columns)
    given: list[tuple[float, tuple[Indices, Vector], str]] = []

    def price(*fields: Any) -> tuple[list[tuple[float, tuple[Indices, Vector], str]], list[float]]:
        request = PricingRequest(*fields)
        reply = pricer(request)
        columns = [] if reply is None else reply if isinstance(reply, Iterable) else [reply]
        plain = [(*_plain(column, rows), settings.tags.encode(column.tag)) for column in columns]
        given.extend(plain)
        return plain, request._bounds

    result = result_of(_native.solve_columns(master, price, settings))
    if "columns" not in result:
        result.columns = [(cost, summed(*entries), tag) for cost, entries, tag in given]
    generated = [Column(cost, dict(entries), settings.tags.decode(tag)) for cost, entries, tag in result.columns]
    result.columns = reused + generated
    result.weights = None if result.x is None else result.x[len(costs) :]
    if (false_bound := result.pop("false_bound", None)) is not None:
        result.warnings.append(f"the pricer reported the bound {false_bound}, but a feasible point is better")
        warn(result.warnings[-1])
    return delivered(result)


def _reuse(master: LinearProgram, settings: Settings, keep: bool | Callable[[Column], bool]) -> list[Column]:
    """Appends to `master` the earlier columns that are to be reused, and fits the warm start to it."""
    earlier, start, rows, known = settings.earlier, settings.start, len(master.row_lower), len(master.costs)
    if earlier is None or "columns" not in earlier:
        if keep and (earlier is not None or start is not None):
            raise ValueError("reuse_columns needs as warm_start a result of solve_columns")
        return []
    places = [place for place, column in enumerate(earlier.columns) if keep and (not callable(keep) or keep(column))]
    plain = [_plain(earlier.columns[place], rows) for place in places]
    parts = [Triplets((1, rows), np.zeros_like(indices), indices, values) for _, (indices, values) in plain]
    master.matrix = stacked([master.matrix.transposed(), *parts], rows).transposed()
    master.costs = np.concatenate([master.costs, [cost for cost, _ in plain]])
    master.lower = resized(master.lower, len(master.costs))
    master.upper = np.concatenate([master.upper, np.full(len(places), np.inf)])
    if start is not None and start.point is not None:
        own, weights = np.split(start.point, [len(start.point) - len(earlier.columns)])
        settings.start = start._replace(point=np.concatenate([resized(own, known), weights[places]]))
    return [earlier.columns[place] for place in places]


def _plain(column: object, rows: int) -> tuple[float, tuple[Indices, Vector]]:
    """The cost and the nonzero entries."""
    if not isinstance(column, Column):
        raise TypeError(f"a pricer gives Column objects, but gave {reprlib.repr(column)}")
    indices, values = plain_normal(column.entries, "a column's entries")
    if indices is None:
        indices = np.flatnonzero(vector(values, "a column's entries", rows)).astype(np.uintp)
        values = values[indices]
    return number(column.cost, "a column's cost"), (indices, values)
