"""A model of Pyomo as a linear program, and the way back."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from pyomo.core import Block, Constraint, Objective, Suffix, Var, maximize
from pyomo.core.base.component import ActiveComponent
from pyomo.core.base.suffix import active_import_suffix_generator
from pyomo.core.staleflag import StaleFlagManager
from pyomo.repn import generate_standard_repn

from ._arrays import bound_vectors
from ._request import LinearProgram
from ._result import Result
from ._rows import Rows
from ._translation import Translation, has_solution, unsupported

_ROUNDING = 1e-12
_UNDISCRETIZED = ("DerivativeVar", "Integral")
"""Components that cannot be deactivated, and that change their type once they are discretised."""


class PyomoTranslation(Translation):
    """The rows are the active constraints. The columns are the unfixed variables in them and in the objective."""

    def __init__(self, model: Any) -> None:
        if not model.is_constructed():
            raise ValueError("the Pyomo model is abstract: solve what its create_instance() returns")
        _refuse_other_components(model)
        objectives = list(model.component_data_objects(Objective, active=True))
        if len(objectives) > 1:
            raise unsupported("several active objectives", ", ".join(objective.name for objective in objectives))
        self._model, self.constraints = model, list(model.component_data_objects(Constraint, active=True))
        self._rows = {id(constraint): row for row, constraint in enumerate(self.constraints)}
        self.variables: list[Any] = []
        self._columns: dict[int, int] = {}

        objective = objectives[0] if objectives else None
        cost_columns, coefficients, constant = self._linear(0.0 if objective is None else objective.expr, objective)
        rows = Rows()
        for constraint in self.constraints:
            lower, body, upper = constraint.to_bounded_expression(evaluate_bounds=True)
            columns, entries, offset = self._linear(body, constraint)
            rows.add(columns, entries, _less(lower, offset), _less(upper, offset))
        size = len(self.variables)
        costs = np.zeros(size)
        costs[cost_columns] = coefficients
        bounds = np.array([variable.bounds for variable in self.variables], np.float64)
        self.program = LinearProgram(
            objective is not None and objective.sense == maximize,
            costs,
            *rows.finished(size),
            *bound_vectors(bounds.reshape(size, 2), size),
            constant=constant,
            integer_columns=[column for column, variable in enumerate(self.variables) if _is_integer(variable)],
        )

    def _linear(self, expression: Any, owner: Any) -> tuple[list[int], Any, float]:
        """The columns, coefficients and constant of an expression. A variable gets its column when it is first met."""
        terms = generate_standard_repn(expression, quadratic=False)
        if not terms.is_linear():
            raise unsupported("quadratic or nonlinear terms", owner.name)
        columns = []
        for variable in terms.linear_vars:
            column = self._columns.setdefault(id(variable), len(self.variables))
            if column == len(self.variables):
                self.variables.append(variable)
            columns.append(column)
        return columns, terms.linear_coefs, float(terms.constant)

    def own_columns(self, item: Any) -> ArrayLike | None:
        return self._positions(item, Var, self._columns, "variable")

    def own_rows(self, item: Any) -> ArrayLike | None:
        return self._positions(item, Constraint, self._rows, "constraint")

    def _positions(self, item: Any, kind: Any, places: dict[int, int], noun: str) -> list[int] | None:
        """A block stands for all that it holds. What is fixed, unused or deactivated has no position."""
        component = self._model.find_component(item) if isinstance(item, str) else item
        if component is None and item is not None:
            raise KeyError(f"the model has no {noun} {item!r}")
        # A slice answers to every attribute, and is left to be iterated over.
        if not hasattr(type(component), "ctype"):
            return None
        if component.ctype not in (kind, Block):
            raise TypeError(f"{component.name} is not a {noun} of the model")
        members: Iterable[Any] = component.values() if component.is_indexed() else [component]
        if component.ctype is Block:
            members = (member for block in members for member in block.component_data_objects(kind))
        positions = [places[id(member)] for member in members if id(member) in places]
        if not positions and component.model() is not self._model.model():
            raise ValueError(f"{component.name} belongs to another model")
        return positions

    def column_name(self, column: int) -> str:
        return str(self.variables[column].name)

    def write_back(self, result: Result) -> None:
        is_solved = has_solution(result)
        StaleFlagManager.mark_all_as_stale()
        for variable, value in zip(
            self.variables, result.x.tolist() if is_solved else [None] * len(self.variables), strict=True
        ):
            variable.set_value(value, skip_validation=True)
        StaleFlagManager.mark_all_as_stale(delayed=True)
        imports = {"dual": (self.constraints, "duals"), "rc": (self.variables, "reduced_costs")}
        for name, suffix in active_import_suffix_generator(self._model):
            suffix.clear_all_values()
            if is_solved and name in imports:
                owners, field = imports[name]
                if result[field] is not None:
                    # A `Decomposition` may have more rows than the model.
                    suffix.update(zip(owners, result[field].tolist(), strict=False))


def _less(limit: float | None, offset: float) -> float | None:
    """What fixed variables cancel of a limit, but for rounding, is zero: the program no longer sees their sizes."""
    if limit is None:
        return None
    return 0.0 if math.isclose(limit, offset, rel_tol=_ROUNDING) else limit - offset


def _is_integer(variable: Any) -> bool:
    if variable.is_continuous():
        return False
    if not variable.is_integer():
        raise unsupported("domains other than intervals of reals or integers", variable.name)
    return True


def _refuse_other_components(model: Any) -> None:
    """Whatever can be deactivated states something: SOS, disjunctions, logic, complementarity, arcs."""
    for kind in model.collect_ctypes(active=True) - {Block, Constraint, Objective, Suffix}:
        if issubclass(kind, ActiveComponent) or kind.__name__ in _UNDISCRETIZED:
            for component in model.component_data_objects(kind, active=True):
                raise unsupported(f"an active {kind.__name__}", component.name)
