"""Column generation with a pricer."""

from __future__ import annotations

import operator
import reprlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, TypeAlias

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
    whole_variables,
)
from ._dialogue import NormalLike, plain_normal
from ._errors import warn
from ._options import Options, Settings, settings_of
from ._request import LinearProgram
from ._result import Result, delivered, result_of
from ._warm import resized

if TYPE_CHECKING:
    from typing_extensions import Unpack

Pair: TypeAlias = tuple[int, int]
PlainColumn: TypeAlias = tuple[float, tuple[Indices, Vector], str, list[Pair] | None]
"""The cost, the nonzero entries, the tag and the pairs."""


@dataclass(frozen=True, eq=False)
class Column:
    """A nonnegative variable of a linear program."""

    cost: float
    """Its coefficient in the objective."""
    entries: NormalLike
    """A coefficient for each row, a dictionary `{row: coefficient}`, or a sparse vector. In a result, a dictionary."""
    tag: Any = None
    """What it stands for: a duty, a route, a pattern."""
    pairs: Sequence[Pair] | None = None
    """The ordered pairs of its rows that it joins, such as each stop of a route and the next. By default, any two."""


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
    together: Sequence[Pair] = ()
    """In an integer search, the pairs of rows that a column must join if it covers either."""
    apart: Sequence[Pair] = ()
    """The pairs of rows that it may not join."""
    _bounds: list[float] = field(default_factory=list, init=False, repr=False)

    def allows(self, column: Column) -> bool:
        """Whether `column` heeds `together` and `apart`."""
        _, entries = _plain(column, len(self.duals))
        covered = {row for row, entry in summed(*entries).items() if entry}
        listed = None if column.pairs is None else _pairs(column.pairs)

        def joins(pair: Pair) -> bool:
            return covered.issuperset(pair) if listed is None else pair in listed

        return all(joins(pair) or covered.isdisjoint(pair) for pair in self.together) and not any(
            map(joins, self.apart)
        )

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
    integer: bool = False,
    integrality: ArrayLike | None = None,
    cost_step: float | None = None,
    reuse_columns: bool | Callable[[Column], bool] = False,
    **options: Unpack[Options],
) -> Result:
    """Solves the linear program with `row_lower <= A @ x <= row_upper` over every column that `pricer` can make.

    Args:
        pricer: Gives the columns that a `PricingRequest` asks for. Repeats, and columns that were not asked for, do
            no harm. It must heed `cost_weight`.
        row_lower, row_upper: The rows' bounds. One of the two may be a single number.
        c, A, bounds: Columns that are known in advance. None is needed, and they need not be feasible.
        integer: Take whole numbers of the generated columns, by branch and price. It branches on pairs of the rows
            that must be exactly one and in which `A` has no entry, so the pricer must heed `together` and `apart`.
        integrality: With `integer`, 1 for each known column that must be whole too.
        cost_step: With `integer`, every column's cost is a whole multiple of this, so bounds are rounded up.
        reuse_columns: Begin with the columns of the result given as `warm_start`: all, or those that this function
            accepts. Each must be one that the pricer could make now.
        options: See `Options`.

    Returns:
        A `Result`, with also the generated `columns`, their `weights`, and `duals`, `reduced_costs`, `farkas_ray` and
        `improving_ray`. `x` runs over the known columns and then the generated ones. After an exception, the
        `partial_result` has as `columns` all that the pricer gave. With `integer` there are `nodes` and no duals, and
        `columns` holds only those that the plan uses.
    """
    sides = vector(row_lower, "row_lower"), vector(row_upper, "row_upper")
    rows, costs = len(sides[1] if len(sides[0]) == 1 else sides[0]), vector(c, "c")
    matrix = triplets(np.zeros((rows, 0)) if A is None else A, "A", len(costs))
    if matrix.shape[0] != rows:
        raise ValueError(f"A must have {rows} rows, not {matrix.shape[0]}")
    limits = spread(sides[0], "row_lower", rows), spread(sides[1], "row_upper", rows)
    column_bounds = bound_vectors((0, None) if bounds is None else bounds, len(costs))
    master = LinearProgram(bool(maximize), costs, matrix, *limits, *column_bounds)
    master.integer_columns = whole_variables(integrality, len(costs))
    step = None if cost_step is None else number(cost_step, "cost_step")
    settings = settings_of(options, has_vertex=True)
    if not integer and (master.integer_columns or step is not None):
        raise ValueError("integrality and cost_step need integer=True")
    if integer and (reuse_columns or settings.vertex):
        raise ValueError("reuse_columns and vertex are not offered with integer=True")
    reused = _reuse(master, settings, reuse_columns)
    given: list[PlainColumn] = []

    def price(*fields: Any) -> tuple[list[PlainColumn], list[float]]:
        *wishes, together, apart = fields
        request = replace(PricingRequest(*wishes), together=_pairs(together), apart=_pairs(apart))
        reply = pricer(request)
        columns = [] if reply is None else reply if isinstance(reply, Iterable) else [reply]
        plain = [
            (
                *_plain(column, rows),
                settings.tags.encode(column.tag),
                None if column.pairs is None else _pairs(column.pairs),
            )
            for column in columns
        ]
        given.extend(plain)
        return plain, request._bounds

    result = result_of(_native.solve_columns(master, price, bool(integer), step, settings))
    if integer:
        result.nodes = result.nit
    if "columns" not in result:
        result.columns = [(cost, summed(*entries), tag, pairs) for cost, entries, tag, pairs in given]
    generated = [
        Column(cost, dict(entries), settings.tags.decode(tag), pairs and _pairs(pairs))
        for cost, entries, tag, pairs in result.columns
    ]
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


def _pairs(pairs: Iterable[Sequence[int]]) -> list[Pair]:
    try:
        return [(operator.index(first), operator.index(second)) for first, second in pairs]
    except (TypeError, ValueError):
        raise TypeError(f"a column's pairs must be pairs of rows, not {reprlib.repr(pairs)}") from None


def _plain(column: object, rows: int) -> tuple[float, tuple[Indices, Vector]]:
    """The cost and the nonzero entries."""
    if not isinstance(column, Column):
        raise TypeError(f"a pricer gives Column objects, but gave {reprlib.repr(column)}")
    indices, values = plain_normal(column.entries, "a column's entries")
    if indices is None:
        indices = np.flatnonzero(vector(values, "a column's entries", rows)).astype(np.uintp)
        values = values[indices]
    return number(column.cost, "a column's cost"), (indices, values)
