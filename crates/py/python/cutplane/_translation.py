"""What the models of all modelling tools have in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._request import LinearProgram
from ._result import Result
from ._status import Status

Model: TypeAlias = Any
"""A model of linopy, Pyomo or PuLP, or a mapping of `linprog`'s arrays."""
Selection: TypeAlias = Any
"""Variables or constraints of such a model, single, indexed or by name, in lists or dictionaries of any depth."""
Positions: TypeAlias = NDArray[np.intp]


class Translation(ABC):
    """A tool's model as a linear program, and the way back."""

    program: LinearProgram

    @abstractmethod
    def own_columns(self, item: Any) -> ArrayLike | None:
        """The columns of a variable or a name, or `None` if `item` is neither."""

    @abstractmethod
    def own_rows(self, item: Any) -> ArrayLike | None:
        """The rows of a constraint or a name, or `None` if `item` is neither."""

    @abstractmethod
    def column_name(self, column: int) -> str:
        """What the user calls this column."""

    @abstractmethod
    def write_back(self, result: Result) -> None:
        """Leaves the result where the tool's users look for it, in place of any earlier one."""

    def columns(self, variables: Selection) -> Positions:
        """The columns of these variables, in order and each once."""
        return _positions(variables, self.own_columns, "variable")

    def rows(self, constraints: Selection) -> Positions:
        """The rows of these constraints, in order and each once."""
        return _positions(constraints, self.own_rows, "constraint")

    def block_of_each_row(self, groups: Selection) -> list[int | None]:
        """A row in none of the `groups` links the blocks. A group with no rows makes no block."""
        if isinstance(groups, str) or not isinstance(groups, Iterable):
            raise TypeError(f'blocks must be "auto" or a list of groups of constraints, not {groups!r}')
        owners = np.full(len(self.program.row_lower), -1)
        for group, constraints in enumerate(_members(groups)):
            rows = self.rows(constraints)
            if (other := owners[rows].max(initial=-1)) >= 0:
                raise ValueError(f"groups {other} and {group} of blocks share a constraint")
            owners[rows] = group
        blocks = {group: block for block, group in enumerate(np.unique(owners[owners >= 0]).tolist())}
        return [blocks.get(owner) for owner in owners.tolist()]


def has_solution(result: Result) -> bool:
    """Whether there is a feasible point to write back. That of an unbounded model solves nothing."""
    return result.x is not None and result.fun is not None and result.status != Status.UNBOUNDED


def unsupported(what: str, where: object) -> ValueError:
    """The refusal of something that a linear program cannot state."""
    return ValueError(f"cutplane does not solve models with {what}: {where}")


def _members(collection: Any) -> Iterable[Any]:
    # Of the type, because a slice of Pyomo answers to every attribute.
    is_keyed = callable(getattr(type(collection), "values", None))
    members: Iterable[Any] = collection.values() if is_keyed else collection
    return members


def _positions(selection: Selection, own: Callable[[Any], ArrayLike | None], noun: str) -> Positions:
    def parts(item: Any) -> Iterator[Positions]:
        if (found := own(item)) is not None:
            yield np.asarray(found, np.intp).ravel()
        elif isinstance(item, Iterable) and not isinstance(item, str | bytes):
            for member in _members(item):
                yield from parts(member)
        else:
            raise TypeError(f"{item!r}, of type {type(item).__name__}, is not a {noun} of the model")

    return np.unique(np.concatenate([np.zeros(0, np.intp), *parts(selection)]))
