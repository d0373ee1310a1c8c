"""A matrix that is built a row at a time, for the tools whose models are Python objects."""

from __future__ import annotations

import math
from array import array
from collections.abc import Iterable

import numpy as np

from ._arrays import Triplets, Vector


class Rows:
    """Rows and their limits. A limit of `None` is missing."""

    def __init__(self) -> None:
        self._columns, self._entries, self._ends = array("q"), array("d"), array("q")
        self._lower, self._upper = array("d"), array("d")

    def add(self, columns: Iterable[int], entries: Iterable[float], lower: float | None, upper: float | None) -> None:
        self._columns.extend(columns)
        self._entries.extend(entries)
        self._ends.append(len(self._entries))
        self._lower.append(-math.inf if lower is None else lower)
        self._upper.append(math.inf if upper is None else upper)

    def finished(self, columns: int) -> tuple[Triplets, Vector, Vector]:
        """The matrix, and the lower and upper limits."""
        count = len(self._ends)
        rows = np.repeat(np.arange(count, dtype=np.uintp), np.diff(np.array(self._ends), prepend=0))
        matrix = Triplets((count, columns), rows, np.array(self._columns, np.uintp), np.array(self._entries))
        return matrix, np.array(self._lower), np.array(self._upper)
