"""A decomposition that stays loaded while its model changes."""

from __future__ import annotations

import math
import operator
import os
from collections.abc import Callable, Mapping
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

from . import _native
from ._file import request_of
from ._options import Options, settings_of
from ._result import Result, delivered, result_of
from ._scipy import ScipyTranslation
from ._tools import source_of
from ._translation import Model, Positions, Selection

if TYPE_CHECKING:
    from typing_extensions import Unpack

Key: TypeAlias = int | str | Selection
Bounds: TypeAlias = tuple[float | None, float | None]


class Decomposition:
    """A decomposed linear program, or a stochastic one, that can be changed and solved again.

    The blocks stay loaded and warm, and the cuts or columns that still hold are used again. Rows and columns go by
    their names or their positions. Of a stochastic program, they are those of the first stage.

    Of a modelling tool's model, they also go by its single variables and constraints. Each solve writes its result into
    that model, but `change` and `add_row` alter only the decomposition's copy.

    It solves relaxations: integer marks count only inside `blocks`. A model that has any needs `relax=True`.

    Args:
        model: As for `solve`.
        flags: `blocks`, `benders`, `samples` and the other arguments by which `solve` shapes a model.
    """

    names: list[str]
    """The names of the columns."""
    row_names: list[str]
    """The names of the rows."""

    def __init__(self, model: str | os.PathLike[str] | Model, **flags: Any) -> None:
        source = source_of(model)
        self._translation = None if isinstance(source, str) else source
        request = request_of(source, **flags)
        if request.integer:
            raise ValueError("a Decomposition solves only relaxations; solve() takes integer=True")
        if not isinstance(source, str) and (marked := source.program.integer_columns) and not request.relax:
            raise ValueError(
                f"a Decomposition solves only relaxations, but {source.column_name(marked[0])} is an integer variable:"
                " give relax=True, or call solve()"
            )
        self._native = _native.Decomposition(request, settings_of({}))
        self.names, self.row_names = self._native.names()
        self._columns = {name: place for place, name in enumerate(self.names)}
        self._rows = {name: place for place, name in enumerate(self.row_names)}

    def change(
        self,
        *,
        costs: Mapping[Key, float] | None = None,
        bounds: Mapping[Key, Bounds] | None = None,
        row_bounds: Mapping[Key, Bounds] | None = None,
        entries: Mapping[tuple[Key, Key], float] | None = None,
    ) -> None:
        """Sets costs, bounds of columns and of rows, and entries by `(row, column)`. A bound of `None` is missing.

        If one of the changes is refused, none is made.
        """
        self._native.change(
            [(self._column(column), cost) for column, cost in (costs or {}).items()],
            [(self._column(column), *_sides(*sides)) for column, sides in (bounds or {}).items()],
            [(self._row(row), *_sides(*sides)) for row, sides in (row_bounds or {}).items()],
            [(self._row(row), self._column(column), entry) for (row, column), entry in (entries or {}).items()],
        )

    def add_row(self, entries: Mapping[Key, float], lower: float | None = None, upper: float | None = None) -> int:
        """Adds a row on any columns, and returns its position."""
        placed = [(self._column(column), entry) for column, entry in entries.items()]
        row = self._native.add_row(placed, *_sides(lower, upper))
        self.row_names.append(f"R{row + 1}")
        self._rows.setdefault(self.row_names[row], row)
        return row

    def resolve(self, **options: Unpack[Options]) -> Result:
        """Solves the model as it is now.

        Returns:
            A `Result` with the fields of a linear program, `was_solved_whole`, and under `blocks` the `prices` of the
            linking rows.
        """
        result = result_of(self._native.resolve(settings_of(options)))
        result.names, result.row_names = list(self.names), list(self.row_names)
        # SciPy's residuals would be those of the arrays before any change.
        if self._translation is not None and not isinstance(self._translation, ScipyTranslation):
            self._translation.write_back(result)
        return delivered(result)

    def _column(self, key: Key) -> int:
        if self._translation is not None and not isinstance(key, Integral):
            return _only(key, self._translation.columns, "column")
        return _place(key, self._columns, len(self.names), "column")

    def _row(self, key: Key) -> int:
        if self._translation is not None and not isinstance(key, Integral):
            return _only(key, self._translation.rows, "row")
        return _place(key, self._rows, len(self.row_names), "row")


def _only(key: Key, positions_of: Callable[[Selection], Positions], noun: str) -> int:
    if len(positions := positions_of(key)) != 1:
        raise KeyError(f"{getattr(key, 'name', key)} stands for {len(positions)} {noun}s of the model, not one")
    return int(positions[0])


def _place(key: Key, places: Mapping[str, int], count: int, noun: str) -> int:
    place = places.get(key, -1) if isinstance(key, str) else operator.index(key)
    if not 0 <= place < count:
        raise KeyError(f"the model has no {noun} {key!r}")
    return place


def _sides(lower: float | None, upper: float | None) -> tuple[float, float]:
    return -math.inf if lower is None else lower, math.inf if upper is None else upper
