"""Queries, cuts and replies."""

from __future__ import annotations

import math
import operator
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import (
    Indices,
    MatrixLike,
    Triplets,
    Vector,
    is_sparse,
    number,
    real,
    spread,
    summed,
    triplets,
    upper_triangle,
    vector,
)
from ._tags import Tags

NormalLike: TypeAlias = Any
"""A coefficient for each variable, a dictionary `{index: coefficient}`, or a SciPy sparse row or column."""
PlainNormal: TypeAlias = tuple[Indices | None, Vector]
PlainCurve: TypeAlias = tuple[str, Triplets, Vector]
PlainCut: TypeAlias = tuple[int | None, float, float, PlainNormal, str | None, PlainCurve | None]
PlainReply: TypeAlias = (
    tuple[float, Vector]
    | tuple[float, Vector, Indices, PlainNormal]
    | tuple[float | None, list[PlainCut], bool, Vector | None, float | None]
)


@dataclass(frozen=True, eq=False)
class Query:
    """A question to an oracle: what is wrong with this point?

    The feasibility cuts asked for have `cost_weight * rhs - normal @ point < threshold`. Only the self-dual methods
    use a weight other than one.
    """

    point: Vector
    """The point. The array is yours to keep or change."""
    accuracy: float
    """The absolute error in the value that would do no harm."""
    max_cuts: int
    """The most cuts that the method has use for."""
    cost_weight: float
    """The weight on a cut's right-hand side. With zero, `point` is a direction."""
    threshold: float
    """How violated a cut must be to be wanted. Never positive."""
    wants_exhaustive: bool
    """Whether the method needs an exhaustive reply to go on."""


@dataclass(frozen=True, eq=False, repr=False)
class Cut:
    """An inequality from an oracle. Make one with `Cut.optimality`, `Cut.feasibility` or another of its static methods.

    Its coefficients are copied, so an oracle may reuse its arrays. The `tag` is any object, and comes back in the
    result's `cut_weights`.
    """

    component: int | None
    """The component that an optimality cut supports; `None` for a feasibility cut."""
    _level: float
    _normal: PlainNormal
    weight_limit: float = math.inf
    """The price of a unit of violation, for a feasibility cut."""
    tag: Any = None
    """What it stands for."""
    _curve: PlainCurve | None = None

    @property
    def value(self) -> float | None:
        """The height of an optimality cut at the point; `None` for a feasibility cut."""
        return None if self.component is None else self._level

    @property
    def rhs(self) -> float | None:
        """The right-hand side of a feasibility cut; `None` for an optimality cut."""
        return self._level if self.component is None else None

    @property
    def normal(self) -> Vector | dict[int, float]:
        """The slope or the normal: a vector, or `{index: coefficient}` if it is sparse."""
        indices, values = self._normal
        return values.copy() if indices is None else summed(indices, values)

    def with_hessian(self, hessian: MatrixLike) -> Cut:
        """The cut as the tangent, at the query, to a function that has this `hessian` there."""
        return replace(self, _curve=("hessian", upper_triangle(hessian, "a Hessian"), np.zeros(0)))

    def __repr__(self) -> str:
        linear = self._linear_repr()
        return linear if self._curve is None else f"<{linear}, with its {self._curve[0]}>"

    def _linear_repr(self) -> str:
        if self.component is not None:
            return f"Cut.optimality({self.component}, {self.value}, {self.normal!r}, tag={self.tag!r})"
        if self.weight_limit == math.inf:
            return f"Cut.feasibility({self.normal!r}, {self.rhs}, tag={self.tag!r})"
        return f"Cut.penalty({self.normal!r}, {self.rhs}, {self.weight_limit}, tag={self.tag!r})"

    @staticmethod
    def optimality(component: int, value: float, slope: NormalLike, tag: object = None) -> Cut:
        """`f(z) >= value + slope @ (z - point)` for the `component` f, counted from zero; `<=` when maximising."""
        if operator.index(component) < 0:
            raise ValueError(f"components are counted from 0, so there is no component {component}")
        return Cut(component, number(value, "a cut's value"), plain_normal(slope, "a cut's slope"), tag=tag)

    @staticmethod
    def feasibility(normal: NormalLike, rhs: float, tag: object = None) -> Cut:
        """Every allowed `z` has `normal @ z <= rhs`."""
        return Cut.penalty(normal, rhs, math.inf, tag)

    @staticmethod
    def penalty(normal: NormalLike, rhs: float, weight_limit: float, tag: object = None) -> Cut:
        """`normal @ z <= rhs`, which may be violated at a price of `weight_limit` for each unit."""
        return Cut(None, number(rhs, "a cut's rhs"), plain_normal(normal, "a cut's normal"), weight_limit, tag)

    @staticmethod
    def second_order(matrix: MatrixLike, offset: ArrayLike, normal: NormalLike, rhs: float, tag: object = None) -> Cut:
        """Every allowed `z` has `normal @ z + norm(matrix @ z + offset) <= rhs`."""
        return Cut.feasibility(normal, rhs, tag)._curved("norm", matrix, offset)

    @staticmethod
    def quadratic(matrix: MatrixLike, offset: ArrayLike, normal: NormalLike, rhs: float, tag: object = None) -> Cut:
        """Every allowed `z` has `normal @ z + norm(matrix @ z + offset) ** 2 <= rhs`."""
        return Cut.feasibility(normal, rhs, tag)._curved("squares", matrix, offset)

    def _curved(self, kind: str, matrix: MatrixLike, offset: ArrayLike) -> Cut:
        rows = triplets(matrix, "a cut's matrix")
        offsets = spread(offset, "a cut's offset", rows.shape[0]).copy()
        return replace(self, _curve=(kind, rows._replace(values=rows.values.copy()), offsets))


@dataclass(frozen=True)
class Reply:
    """An oracle's answer in full."""

    cuts: Sequence[Cut] = ()
    """Cuts of any kind, best first."""
    value: float | None = None
    """A value of the sum of the components that the oracle vouches for. Without one, the point is no incumbent."""
    exhaustive: bool = True
    """Whether `cuts` would hold a violated feasibility cut, had there been one."""
    feasible_point: ArrayLike | None = None
    """Another point that the oracle allows. It becomes the best one if it is better and meets the known constraints."""
    feasible_value: float | None = None
    """The sum of the components there, if there are any."""


def plain_normal(normal: NormalLike, name: str) -> PlainNormal:
    """A copy of the coefficients, after their indices if they are sparse."""
    if isinstance(normal, Mapping):
        indices = list(map(operator.index, normal))
        if min(indices, default=0) < 0:
            raise ValueError(f"{name} has the index {min(indices)}, but indices are counted from 0")
        return np.array(indices, np.uintp), vector(list(normal.values()), name, len(indices))
    if is_sparse(normal):
        # A conversion by SciPy would cost many times what the rest of a call does.
        if normal.format in ("csr", "csc") and len(normal.indptr) == 2:
            return normal.indices.astype(np.uintp), real(normal.data, name).copy()
        entries = triplets(normal, name)
        if min(entries.shape) > 1:
            raise ValueError(f"{name} must be a vector, but has the shape {entries.shape}")
        return entries.rows + entries.columns, entries.values.copy()
    return None, vector(normal, name).copy()


def plain_cut(cut: Cut, tags: Tags) -> PlainCut:
    """`cut`, as the native module takes it."""
    tag = None if cut.tag is None else tags.encode(cut.tag)
    return cut.component, cut._level, cut.weight_limit, cut._normal, tag, cut._curve


def plain_reply(reply: Any, tags: Tags) -> PlainReply:
    """Any form of reply, as the native module takes it."""
    if isinstance(reply, tuple | list) and len(reply) == 2 and not isinstance(reply[0], Cut):
        value, slope = reply
        if isinstance(value, float) and type(slope) is np.ndarray:
            return value, vector(slope, "the subgradient")
        return _plain_pair(value, slope)
    if isinstance(reply, Cut):
        reply = Reply([reply])
    elif isinstance(reply, Iterable) and not isinstance(reply, np.ndarray | str | Mapping):
        reply = Reply(list(reply))
    cuts = list(reply.cuts) if isinstance(reply, Reply) else [reply]
    for stray in (cut for cut in cuts if not isinstance(cut, Cut)):
        raise TypeError(f"an oracle gives (value, subgradient), a Reply or cuts, but gave {reprlib.repr(stray)}")
    plain = [plain_cut(cut, tags) for cut in cuts]
    value = None if reply.value is None else number(reply.value, "the value")
    point = None if reply.feasible_point is None else vector(reply.feasible_point, "feasible_point")
    its_value = None if reply.feasible_value is None else number(reply.feasible_value, "feasible_value")
    if point is None and its_value is not None:
        raise ValueError("a reply's feasible_value belongs beside a feasible_point")
    return value, plain, bool(reply.exhaustive), point, its_value


def _plain_pair(value: Any, slope: Any) -> PlainReply:
    """The values of the components and a row of subgradients for each, which cross as whole arrays."""
    if value is None or slope is None:
        raise TypeError("an oracle's (value, subgradient) holds None; at a point that is not allowed, give a Cut")
    values = vector(value, "the value")
    if len(values) == 1:
        height = float(values[0])
        return height, [(0, height, math.inf, plain_normal(slope, "the subgradient"), None, None)], True, None, None
    slopes: Any = slope.tocsr() if is_sparse(slope) else real(slope, "the subgradients")
    if len(slopes.shape) != 2 or slopes.shape[0] != len(values):
        raise ValueError(
            f"{len(values)} values need a row of subgradients each, but those have the shape {slopes.shape}"
        )
    if is_sparse(slopes):
        entries = slopes.indices.astype(np.uintp), real(slopes.data, "the subgradients")
        return values.sum(), values, slopes.indptr.astype(np.uintp), entries
    starts = slopes.shape[1] * np.arange(len(values) + 1)
    return values.sum(), values, starts.astype(np.uintp), (None, slopes.reshape(-1))
