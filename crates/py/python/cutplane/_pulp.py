"""A problem of PuLP as a linear program, and the way back."""

from __future__ import annotations

from typing import Any

import numpy as np
import pulp
from numpy.typing import ArrayLike

from ._arrays import bound_vectors
from ._request import LinearProgram
from ._result import Result
from ._rows import Rows
from ._status import Status
from ._translation import Translation, has_solution, unsupported

_VERDICTS = {
    Status.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}
_STOPPED_WITH_A_POINT = (pulp.LpStatusOptimal, pulp.LpSolutionIntegerFeasible)
"""How PuLP's own solvers report a feasible point that is not proven optimal."""
_STOPPED_WITHOUT = (pulp.LpStatusNotSolved, pulp.LpSolutionNoSolutionFound)


class PulpTranslation(Translation):
    """Signs are those of CBC, PuLP's default. Its HiGHS interface negates the duals of a maximum."""

    def __init__(self, problem: Any) -> None:
        if problem.sos1 or problem.sos2:
            raise unsupported("SOS constraints", ", ".join(map(str, [*problem.sos1, *problem.sos2])))
        self._problem, self._variables, self._constraints = problem, list(problem.variables()), problem.constraints()
        # By identity, because `==` on PuLP's objects makes a constraint.
        self._columns = {id(variable): column for column, variable in enumerate(self._variables)}
        self._rows = {id(constraint): row for row, constraint in enumerate(self._constraints)}
        self._named_columns = {variable.name: column for column, variable in enumerate(self._variables)}
        size, rows = len(self._variables), Rows()
        for constraint in self._constraints:
            columns = map(self._columns.__getitem__, map(id, constraint.keys()))
            rows.add(columns, constraint.values(), constraint.getLb(), constraint.getUb())
        objective, costs = pulp.LpAffineExpression(problem.objective), np.zeros(size)
        for variable, cost in objective.items():
            costs[self._columns[id(variable)]] = cost
        bounds = np.array([(variable.lowBound, variable.upBound) for variable in self._variables], np.float64)
        self.program = LinearProgram(
            problem.sense == pulp.LpMaximize,
            costs,
            *rows.finished(size),
            *bound_vectors(bounds.reshape(size, 2), size),
            constant=float(objective.constant),
            integer_columns=[column for column, each in enumerate(self._variables) if each.cat != pulp.LpContinuous],
        )

    def own_columns(self, item: Any) -> ArrayLike | None:
        if isinstance(item, pulp.LpVariable):
            # A variable that nothing uses is no part of the problem. One of another problem may share a name.
            if id(item) not in self._columns and item.name in self._named_columns:
                raise ValueError(f"the variable {item.name} belongs to another model")
            return self._columns.get(id(item), [])
        if isinstance(item, pulp.LpAffineExpression | pulp.LpConstraint):
            raise TypeError(f"{item} is not a variable of the model")
        if isinstance(item, str) and item not in self._named_columns:
            raise KeyError(f"the model has no variable {item!r}")
        return self._named_columns[item] if isinstance(item, str) else None

    def own_rows(self, item: Any) -> ArrayLike | None:
        if not isinstance(item, str | pulp.LpConstraint):
            return None
        constraint = self._problem.get_constraint_by_name(item) if isinstance(item, str) else item
        if id(constraint) not in self._rows:
            raise KeyError(f"the model has no constraint {str(item)!r}")
        return self._rows[id(constraint)]

    def column_name(self, column: int) -> str:
        return str(self._variables[column].name)

    def write_back(self, result: Result) -> None:
        program, is_solved = self.program, has_solution(result)
        values = duals = reduced_costs = slacks = None
        if is_solved:
            values, duals, reduced_costs = result.x, result.duals, result.reduced_costs
            limits = np.array([-constraint.constant for constraint in self._constraints])
            slacks = limits - program.matrix.times(values)
        _assign(self._variables, "varValue", values)
        _assign(self._variables, "dj", reduced_costs)
        _assign(self._constraints, "pi", duals)
        _assign(self._constraints, "slack", slacks)
        stopped = _STOPPED_WITH_A_POINT if is_solved else _STOPPED_WITHOUT
        self._problem.assignStatus(*_VERDICTS.get(result.status, stopped))


def _assign(owners: list[Any], attribute: str, values: Any) -> None:
    # A `Decomposition` may have more rows than the problem.
    for owner, value in zip(owners, [None] * len(owners) if values is None else values.tolist(), strict=False):
        setattr(owner, attribute, value)
