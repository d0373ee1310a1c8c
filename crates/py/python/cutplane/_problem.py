"""What a method knows before it asks the oracle anything."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    BoundsLike,
    MatrixLike,
    Vector,
    bound_vectors,
    number,
    spread,
    stacked,
    triplets,
    vector,
    whole_variables,
)
from ._dialogue import Cut, plain_cut
from ._options import Settings, count_of
from ._result import Result, result_of
from ._tags import Tags
from ._warm import Start, resized

ConstraintsLike: TypeAlias = Any
"""A `LinearConstraint`, SciPy's or this package's, or a list of them."""
SmoothTerm: TypeAlias = Callable[[int, float], Sequence[float]]
"""From a variable's index and value to the value, slope and curvature of its term."""

_MOST_COMPONENTS = 10**8
"""More are a slip: one reply would not fit in memory, and the native allocation would end the interpreter."""


@dataclass(frozen=True, eq=False)
class LinearConstraint:
    """`lb <= A @ x <= ub`, for programs without SciPy. SciPy's class of this name serves as well."""

    A: MatrixLike
    lb: ArrayLike = -math.inf
    ub: ArrayLike = math.inf


class Problem:
    """The known part of a problem, as the native module takes it."""

    def __init__(
        self,
        x0: ArrayLike,
        bounds: BoundsLike,
        constraints: ConstraintsLike,
        *,
        maximize: bool = False,
        linear: ArrayLike | None = None,
        constant: float = 0.0,
        components: int = 0,
        component_bounds: ArrayLike | None = None,
        smooth_term: SmoothTerm | None = None,
        integrality: ArrayLike | None = None,
        radius: float | None = None,
    ) -> None:
        self.start = vector(x0, "x0")
        size = len(self.start)
        self.maximize, self.smooth_term, self.radius = bool(maximize), smooth_term, radius
        self.linear = np.zeros(size) if linear is None else vector(linear, "linear", size)
        self.constant, self.components = number(constant, "constant"), count_of(components, "components")
        if self.components is None or self.components > _MOST_COMPONENTS:
            raise ValueError(f"components must be 0 to {_MOST_COMPONENTS}, not {components}")
        self.component_bounds = None
        if component_bounds is not None:
            # As among the variables' bounds, `None` has become NaN.
            given = spread(component_bounds, "component_bounds", self.components)
            self.component_bounds = np.where(np.isnan(given), np.inf, given)
        self.lower, self.upper = bound_vectors(bounds, size)
        self.integer = whole_variables(integrality, size)

        listed = _listed(constraints)
        parts = [triplets(constraint.A, "a constraint's A", size) for constraint in listed]
        pairs = [(constraint, part.shape[0]) for constraint, part in zip(listed, parts, strict=True)]
        lower = np.concatenate([[], *(spread(each.lb, "a constraint's lb", rows) for each, rows in pairs)])
        upper = np.concatenate([[], *(spread(each.ub, "a constraint's ub", rows) for each, rows in pairs)])
        for row in np.flatnonzero(~((lower < np.inf) & (upper > -np.inf))):
            raise ValueError(f"row {row} of the constraints cannot have lb {lower[row]} and ub {upper[row]}")
        # A row becomes an equation, or an inequality `normal @ x <= rhs` for each finite side.
        matrix, is_equation = stacked(parts, size), lower == upper
        self._sides = [
            (is_equation, 1.0, upper),
            (np.isfinite(upper) & ~is_equation, 1.0, upper),
            (np.isfinite(lower) & ~is_equation, -1.0, lower),
        ]
        self.normals = stacked([matrix.selected(rows, sign) for rows, sign, _ in self._sides], size).transposed()
        self.rhs = np.concatenate([sign * side[rows] for rows, sign, side in self._sides])
        self.equations = int(is_equation.sum())

    def objective(self, point: Vector, value: float | None) -> float:
        """The objective at `point`, where the components sum to `value`; infinite if that is not known or allowed."""
        is_allowed = len(point) == len(self.start) and ((self.lower <= point) & (point <= self.upper)).all()
        if not is_allowed or (value is None and self.components):
            return math.inf
        term = self.smooth_term
        smooth = 0.0 if term is None else sum(term(i, entry)[0] for i, entry in enumerate(point.tolist()))
        return float(self.linear @ point + self.constant + smooth + (value or 0.0))

    def restate_start(self, settings: Settings) -> None:
        """Gives the warm start the earlier result's constraint weights, and its cuts if they are to be reused."""
        earlier, start, keep = settings.earlier, settings.start, settings.reuse_cuts
        if earlier is None or start is None:
            return
        by_side = None
        if earlier.get("constraint_weights") is not None and len(self.rhs):
            weights = resized(earlier.constraint_weights, len(self._sides[0][0]))
            by_side = np.concatenate([sign * weights[rows] for rows, sign, _ in self._sides])
            by_side[self.equations :] = np.maximum(by_side[self.equations :], 0)
        # Cuts are stated at a point, so they come with the one that they were stated at.
        point, held = vars(earlier)["_cuts"] if keep else (start.point, [])
        cuts = [(plain_cut(cut, settings.tags), weight) for cut, weight in held if not callable(keep) or keep(cut)]
        settings.start = Start(point, by_side, cuts)

    def result(self, fields: dict[str, Any], tags: Tags) -> Result:
        """The outcome of a run on this problem, in the user's rows and tags."""
        result = result_of(fields)
        if self.integer:
            result.update(nodes=result.nit, x=None if result.fun is None else result.x)
        result.cut_weights = [(tags.decode(tag), weight) for tag, weight in result.get("cut_weights", [])]
        held = [
            (Cut(component, level, normal, limit, None if tag is None else tags.decode(tag)), weight)
            for (component, level, normal, limit, tag), weight in result.pop("held_cuts", [])
        ]
        # Beside the fields, so that a user who lists or saves them does not meet it.
        vars(result)["_cuts"] = None if result.x is None else result.x.copy(), held
        vars(result)["_objective"] = self.components, -1.0 if self.maximize else 1.0
        by_side = result.get("constraint_weights")
        result.constraint_weights = None
        if by_side is not None and len(by_side) == len(self.rhs):
            result.constraint_weights = np.zeros(len(self._sides[0][0]))
            for rows, sign, _ in self._sides:
                taken, by_side = np.split(by_side, [rows.sum()])
                result.constraint_weights[rows] += sign * taken
        return result


def _listed(constraints: ConstraintsLike) -> list[Any]:
    if constraints is None:
        return []
    is_single = isinstance(constraints, Mapping) or hasattr(constraints, "lb")
    listed = [constraints] if is_single else list(constraints)
    if not all(hasattr(constraint, name) for constraint in listed for name in ("A", "lb", "ub")):
        raise TypeError(
            "constraints must be LinearConstraint objects; for a nonlinear one, let the oracle return "
            "Cut.feasibility(normal, rhs) wherever it is violated"
        )
    return listed
