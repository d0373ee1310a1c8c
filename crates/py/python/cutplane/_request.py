"""A model, and what shapes it, as the native module takes them."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ._arrays import Triplets, Vector

_INFINITE = 1e20
"""A limit of this size is none, as in HiGHS."""


@dataclass
class LinearProgram:
    """A linear program, as the native module takes it."""

    maximize: bool
    costs: Vector
    matrix: Triplets
    row_lower: Vector
    row_upper: Vector
    lower: Vector
    upper: Vector
    constant: float = 0.0
    integer_columns: list[int] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.row_lower, self.row_upper = _without_huge_limits(self.row_lower, self.row_upper)
        self.lower, self.upper = _without_huge_limits(self.lower, self.upper)


def _without_huge_limits(lower: Vector, upper: Vector) -> tuple[Vector, Vector]:
    """An equation stays one, whatever its size."""
    is_range = lower != upper
    has_no_lower, has_no_upper = is_range & (lower <= -_INFINITE), is_range & (upper >= _INFINITE)
    return np.where(has_no_lower, -np.inf, lower), np.where(has_no_upper, np.inf, upper)


@dataclass
class Request:
    """A file or a linear program, and the command's flags."""

    source: str | LinearProgram
    format: str | None = None
    time: str | None = None
    stoch: str | None = None
    trips: str | None = None
    blocks: str | list[int | None] | None = None
    """`auto`, a file, or the block of each row."""
    benders: str | list[int] | None = None
    """`auto`, a file, or the linking columns."""
    relax: bool = False
    integer: bool = False
    cuts: str | None = None
    warm_start: str | None = None
    samples: int | None = None
    seed: int | None = None
    cvar: float | None = None
    cvar_level: float | None = None
    information: bool = False
    confidence: bool = False
    link_cost: str | None = None
    toll_factor: float | None = None
    distance_factor: float | None = None
    limits: list[tuple[str, int | None]] = field(default_factory=list)
