"""A model of linopy as a linear program, and the way back."""

from __future__ import annotations

from typing import Any

import numpy as np
from linopy.constraints import ConstraintBase
from linopy.variables import ScalarVariable, Variable
from numpy.typing import ArrayLike, NDArray

from ._arrays import Vector, stacked, triplets
from ._request import LinearProgram
from ._result import Result
from ._status import Status
from ._translation import Positions, Translation, has_solution, unsupported

_CONDITIONS = {
    Status.OPTIMAL: "optimal",
    Status.INFEASIBLE: "infeasible",
    Status.UNBOUNDED: "unbounded",
    Status.TIME_LIMIT: "time_limit",
    Status.ITERATION_LIMIT: "iteration_limit",
    Status.CUTOFF: "terminated_by_limit",
    Status.INTERRUPTED: "user_interrupt",
}


class _Labels:
    """The positions of linopy's labels. A masked entry has the label -1, and no position."""

    def __init__(self, labels: NDArray[np.intp]) -> None:
        self.labels = labels
        # The last entry serves the label -1, and every label beyond those in use.
        self._positions = np.full(labels.max(initial=-1) + 2, -1)
        self._positions[labels] = np.arange(len(labels))

    def _of(self, labels: ArrayLike) -> Positions:
        return np.asarray(self._positions[np.minimum(labels, len(self._positions) - 1)])

    def positions(self, labels: ArrayLike) -> Positions:
        positions = self._of(labels).ravel()
        return positions[positions >= 0]

    def laid_out(self, values: Vector, labels: Any) -> Any:
        """The `values` of these `labels` on their coordinates, with NaN where they are masked."""
        positions = self._of(labels.values)
        array = np.full(positions.shape, np.nan)
        array[positions >= 0] = values[positions[positions >= 0]]
        return labels.copy(data=array).drop_attrs()


class LinopyTranslation(Translation):
    """The program is in the model's own units: `scaling` factors are not applied."""

    def __init__(self, model: Any) -> None:
        _refuse_what_is_not_linear(model)
        # As before each of linopy's own solves: tiny entries and rows with an infinite limit are masked.
        model.constraints.sanitize_zeros()
        model.constraints.sanitize_infinities()
        index = model.variables.label_index
        self._model, self._columns = model, _Labels(np.asarray(index.vlabels, np.intp))
        size = len(self._columns.labels)

        lower, upper, integer_columns = np.empty(size), np.empty(size), []
        for _, variable in model.variables.items():
            labels = variable.labels
            columns, is_present = self._columns.positions(labels.values), labels.values != -1
            lower[columns] = variable.lower.broadcast_like(labels).values[is_present]
            upper[columns] = variable.upper.broadcast_like(labels).values[is_present]
            if variable.attrs["binary"] or variable.attrs["integer"]:
                integer_columns += columns.tolist()

        matrices, row_labels, row_lower, row_upper = [], [np.zeros(0, np.intp)], [np.zeros(0)], [np.zeros(0)]
        for name, constraint in model.constraints.items():
            matrix, labels, limits, senses = constraint.to_matrix_with_rhs(index)
            matrices.append(triplets(matrix, f"the constraint {name}", size))
            row_labels.append(labels)
            row_lower.append(np.where(senses == "<", -np.inf, limits))
            row_upper.append(np.where(senses == ">", np.inf, limits))
        self._rows = _Labels(np.concatenate(row_labels))

        labels, coefficients = model.objective.linear_terms()
        self.program = LinearProgram(
            model.objective.sense == "max",
            np.bincount(self._columns.positions(labels), coefficients, size).astype(np.float64),
            stacked(matrices, size),
            np.concatenate(row_lower),
            np.concatenate(row_upper),
            lower,
            upper,
            integer_columns=integer_columns,
        )

    def own_columns(self, item: Any) -> ArrayLike | None:
        variable = self._own(item, self._model.variables, (Variable, ScalarVariable), "variable")
        if variable is None:
            return None
        return self._columns.positions(variable.labels.values if isinstance(variable, Variable) else variable.label)

    def own_rows(self, item: Any) -> ArrayLike | None:
        constraint = self._own(item, self._model.constraints, (ConstraintBase,), "constraint")
        return None if constraint is None else self._rows.positions(constraint.labels.values)

    def _own(self, item: Any, named: Any, kinds: tuple[type, ...], noun: str) -> Any:
        if isinstance(item, str):
            if item not in named:
                raise KeyError(f"the model has no {noun} {item!r}")
            return named[item]
        found: Any = item if isinstance(item, kinds) else None
        if found is not None and found.model is not self._model:
            raise ValueError(f"a {noun} belongs to another model")
        return found

    def column_name(self, column: int) -> str:
        return str(self._model.variables.get_name_by_label(int(self._columns.labels[column])))

    def write_back(self, result: Result) -> None:
        model, is_solved = self._model, has_solution(result)
        model.reset_solution()
        model.solver = None
        # linopy and PyPSA read a solution whenever the status is "ok", so a limit without one is a warning.
        model.status = "ok" if is_solved else "aborted" if result.status == Status.INTERRUPTED else "warning"
        model.termination_condition = _CONDITIONS.get(result.status, "suboptimal" if is_solved else "other")
        model.objective.set_value(result.fun if is_solved else np.nan)
        if not is_solved:
            return
        for _, variable in model.variables.items():
            variable.solution = self._columns.laid_out(result.x, variable.labels)
        if result.duals is not None:
            for _, constraint in model.constraints.items():
                constraint.dual = self._rows.laid_out(result.duals, constraint.labels)


def _refuse_what_is_not_linear(model: Any) -> None:
    if model.is_quadratic:
        raise unsupported("quadratic terms", "the objective")
    for what, names in (
        ("semi-continuous variables", model.variables.semi_continuous),
        ("SOS constraints", model.variables.sos),
        ("indicator constraints", model.indicator_constraints),
    ):
        if len(names):
            raise unsupported(what, ", ".join(names))
