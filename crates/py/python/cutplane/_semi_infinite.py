"""Programs with a constraint for every point of an interval, a box or a grid."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import BoundsLike, Vector, number, vector
from ._errors import warn
from ._options import Options, count_of, settings_of
from ._problem import ConstraintsLike, Problem
from ._result import Result, delivered
from ._tags import Tags

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True, eq=False)
class IndexSet:
    """Every `s` from `lower` to `upper`. With numbers it is an interval, and with vectors a box."""

    lower: ArrayLike
    upper: ArrayLike
    _: KW_ONLY
    grid: int | None = None
    """Only the grid of so many equal steps along each axis. Its search misses nothing."""
    sampled: int | None = None
    """The whole set, searched from so many equal steps along each axis."""


@dataclass(frozen=True)
class LinearFamily:
    """`a @ x >= b` at every `s` of the set, where `row(s)` gives `(a, b)`."""

    index_set: IndexSet
    row: Callable[[Any], tuple[ArrayLike, float]]


@dataclass(frozen=True)
class ConvexFamily:
    """`g <= 0` at every `s` of the set, where `function(x, s)` gives `g`, convex in `x`, and a subgradient."""

    index_set: IndexSet
    function: Callable[[Vector, Any], tuple[float, ArrayLike]]


@dataclass(frozen=True, eq=False)
class ActivePoint:
    """An index at which a family holds the solution back."""

    family: int
    """Its family's position, from zero."""
    index: Any
    """The point `s`: a number for an interval, and a vector for a box."""
    weight: float
    """Its Lagrange multiplier."""


class PlainFamily:
    """A family, as the native module takes it."""

    def __init__(self, family: LinearFamily | ConvexFamily, variables: int) -> None:
        if not isinstance(family, LinearFamily | ConvexFamily):
            raise TypeError(f"a family must be a LinearFamily or a ConvexFamily, not {type(family).__name__}")
        indices = family.index_set
        if indices.grid is not None and indices.sampled is not None:
            raise ValueError("an index set takes grid or sampled, not both")
        self._family, self._variables, self._is_interval = family, variables, np.ndim(indices.lower) == 0
        self.is_linear = isinstance(family, LinearFamily)
        self.lower = vector(indices.lower, "an index set's lower corner")
        self.upper = vector(indices.upper, "an index set's upper corner", len(self.lower))
        self.grid, self.sampled = count_of(indices.grid, "grid", 1), count_of(indices.sampled, "sampled", 1)

    def index(self, s: Vector) -> Any:
        """`s` as the user sees it."""
        return float(s[0]) if self._is_interval else s

    def function(self, x: Vector, s: Vector) -> tuple[float, Vector]:
        if isinstance(self._family, LinearFamily):
            row, least = self._family.row(self.index(s))
            return number(least, "a family's b"), vector(row, "a family's a", self._variables)
        value, slope = self._family.function(x, self.index(s))
        return number(value, "a family's value"), vector(slope, "a family's subgradient", self._variables)


def solve_semi_infinite(
    c: ArrayLike,
    families: Iterable[LinearFamily | ConvexFamily] | LinearFamily | ConvexFamily,
    *,
    x0: ArrayLike | None = None,
    bounds: BoundsLike = None,
    constraints: ConstraintsLike = (),
    maximize: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Minimises `c @ x` under families of constraints. The other arguments are as for `minimize`.

    Returns:
        A `Result`, with also `active_points`; the largest `violation` that a last search finds; and a `caveat` on
        what the search can miss, or `None` if every set is a grid. It is also a warning.
    """
    costs = vector(c, "c")
    start = np.zeros(len(costs)) if x0 is None else vector(x0, "x0", len(costs))
    problem = Problem(start, bounds, constraints, maximize=maximize, linear=costs)
    plain = [PlainFamily(family, len(costs)) for family in (families if isinstance(families, Iterable) else [families])]
    settings = settings_of(options)
    # The native oracle makes the tags, each `[family, s]`.
    settings.tags = Tags(durable=True)
    problem.restate_start(settings)
    result = problem.result(_native.solve_semi_infinite(problem, plain, settings), settings.tags)
    points = result.get("active_points", [])
    result.active_points = [ActivePoint(family, plain[family].index(s), weight) for family, s, weight in points]
    result.violation, result.caveat = result.get("violation"), result.get("caveat")
    if result.caveat is not None:
        result.warnings.append(result.caveat)
        warn(result.caveat)
    return delivered(result)
