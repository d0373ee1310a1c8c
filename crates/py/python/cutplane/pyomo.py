"""Importing this module makes `SolverFactory("cutplane")` work in Pyomo."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from typing import Any

from pyomo.common.collections import Bunch
from pyomo.core import SymbolMap, maximize, minimize
from pyomo.opt import Solution, SolutionStatus, SolverFactory, SolverResults, SolverStatus, TerminationCondition

from . import __version__
from ._file import solve
from ._pyomo import PyomoTranslation
from ._result import Result
from ._status import Status
from ._translation import has_solution

__all__ = ["Cutplane"]

_ENDINGS = {
    Status.OPTIMAL: (SolverStatus.ok, TerminationCondition.optimal),
    Status.INFEASIBLE: (SolverStatus.warning, TerminationCondition.infeasible),
    Status.UNBOUNDED: (SolverStatus.warning, TerminationCondition.unbounded),
    Status.TIME_LIMIT: (SolverStatus.aborted, TerminationCondition.maxTimeLimit),
    Status.ITERATION_LIMIT: (SolverStatus.aborted, TerminationCondition.maxIterations),
    Status.CUTOFF: (SolverStatus.aborted, TerminationCondition.minFunctionValue),
    Status.INTERRUPTED: (SolverStatus.aborted, TerminationCondition.userInterrupt),
}
_NO_VERDICT = (SolverStatus.warning, TerminationCondition.other)
_FOR_FILES = ("keepfiles", "symbolic_solver_labels", "suffixes")
"""Keywords that scripts pass to every solver, and that shape only the files between Pyomo and it."""


class _Unloaded(PyomoTranslation):
    def write_back(self, result: Result) -> None:
        """The model stays as it is until `model.solutions.load_from(results)`."""


class Cutplane:
    """A solver for Pyomo. Its `options` are the keywords of `cutplane.solve`, such as `benders` and `tolerance`."""

    name = "cutplane"

    def __init__(self, options: Mapping[str, Any] | None = None, **keywords: Any) -> None:
        self.options = Bunch(**(options or {}), **keywords)
        self.result: Result | None = None
        """cutplane's own account of the latest solve."""

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: Mapping[str, Any] | None = None,
        **keywords: Any,
    ) -> Any:
        """Solves the model, and returns Pyomo's `SolverResults`. `options` and `keywords` hold for this solve only."""
        started, self.result = time.perf_counter(), None
        given = {**self.options, **(options or {}), **keywords}
        given = {name: value for name, value in given.items() if name not in _FOR_FILES}
        given |= {"disp": True} if tee else {}
        given |= {} if timelimit is None else {"time_limit": timelimit}
        translation = (PyomoTranslation if load_solutions else _Unloaded)(model)
        self.result = solve(translation, **given)
        results = _summary(translation, self.result)
        results.solver.wallclock_time = time.perf_counter() - started
        if not load_solutions and has_solution(self.result):
            _attach_solution(results, translation, self.result)
        return results

    def available(self, exception_flag: bool = True) -> bool:
        return True

    def license_is_valid(self) -> bool:
        return True

    def warm_start_capable(self) -> bool:
        """The variables' values are no start. `warm_start=` takes an earlier `result`."""
        return False

    def version(self) -> tuple[int, ...]:
        return tuple(int(part) for part in __version__.partition("-")[0].split("."))

    def __enter__(self) -> Cutplane:
        return self

    def __exit__(self, *_exception: object) -> None:
        """There is no licence or process to release."""


def _summary(translation: PyomoTranslation, result: Result) -> Any:
    results, is_maximum = SolverResults(), translation.program.maximize
    solver, problem = results.solver, results.problem
    solver.name, solver.termination_message = Cutplane.name, result.message
    solver.status, solver.termination_condition = _ENDINGS.get(result.status, _NO_VERDICT)
    problem.sense = maximize if is_maximum else minimize
    problem.number_of_constraints, problem.number_of_variables = translation.program.matrix.shape
    lower, upper = (result.fun, result.bound) if is_maximum else (result.bound, result.fun)
    problem.lower_bound = -math.inf if lower is None else lower
    problem.upper_bound = math.inf if upper is None else upper
    return results


def _attach_solution(results: Any, translation: PyomoTranslation, result: Result) -> None:
    solution, symbols = Solution(), SymbolMap()
    solution.status = SolutionStatus.optimal if result.success else SolutionStatus.feasible
    solution.gap = result.gap
    for column, variable in enumerate(translation.variables):
        symbols.addSymbol(variable, f"x{column}")
        reduced = {} if result.reduced_costs is None else {"Rc": float(result.reduced_costs[column])}
        solution.variable[f"x{column}"] = {"Value": float(result.x[column]), **reduced}
    if result.duals is not None:
        for row, constraint in enumerate(translation.constraints):
            symbols.addSymbol(constraint, f"c{row}")
            solution.constraint[f"c{row}"] = {"Dual": float(result.duals[row])}
    results.solution.insert(solution)
    # Where `load_from` looks for the meaning of the symbols.
    results._smap = symbols


SolverFactory.register(Cutplane.name, doc="Interior-point cutting planes and decomposition")(Cutplane)
