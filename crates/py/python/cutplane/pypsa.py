"""Solves a PyPSA network, and leaves capacities, dispatch and prices on it."""

from __future__ import annotations

import contextlib
import inspect
from collections.abc import Callable, Mapping
from typing import Any

from ._file import solve
from ._result import Result

__all__ = ["Outcome", "optimize", "solve_model"]

_FOR_THE_SOLVE = {"assign_all_duals", "solver_options", "log_to_console", "solver_name", "compute_infeasibilities"}
"""The keywords of `network.optimize` that do not shape the model."""


class Outcome(tuple[str, str]):
    """The `(status, condition)` that `network.optimize()` returns."""

    result: Result
    """cutplane's own account: the bound, the gap, the decomposition and the history."""


class _Built(Exception):
    """Leaves `network.optimize` between building the model and solving it."""


def optimize(
    network: Any,
    snapshots: Any = None,
    *,
    extra_functionality: Callable[[Any, Any], object] | None = None,
    **keywords: Any,
) -> Outcome:
    """Does what `network.optimize()` does, with cutplane as the solver.

    Args:
        snapshots, extra_functionality: As for `network.optimize`.
        keywords: Its other keywords, and those of `solve_model`.
    """

    def finish(network: Any, snapshots: Any) -> None:
        if extra_functionality is not None:
            extra_functionality(network, snapshots)
        raise _Built

    # linopy's solvers are a closed list. So PyPSA runs up to its last hook, with all its own checks and defaults.
    shaping = (inspect.signature(network.optimize).parameters.keys() - _FOR_THE_SOLVE) & keywords.keys()
    with contextlib.suppress(_Built):
        network.optimize(snapshots, extra_functionality=finish, **{name: keywords.pop(name) for name in shaping})
    return solve_model(network, **keywords)


def solve_model(
    network: Any,
    *,
    assign_all_duals: bool = False,
    solver_options: Mapping[str, Any] | None = None,
    log_to_console: bool | None = None,
    **keywords: Any,
) -> Outcome:
    """Solves the model that `network.optimize.create_model()` has built, with whatever was added to it since.

    Args:
        assign_all_duals: As for `network.optimize`.
        log_to_console: Print a line for each iteration.
        solver_options, keywords: Those of `cutplane.solve`, such as `benders="auto"` and `time_limit`.
    """
    model = network.model
    if model is None:
        raise ValueError("the network has no model: call network.optimize.create_model() first")
    result = solve(model, **{"disp": bool(log_to_console), **(solver_options or {}), **keywords})
    if model.status == "ok":
        network.optimize.assign_solution()
        network.optimize.assign_duals(assign_all_duals)
        network.optimize.post_processing()
    outcome = Outcome((model.status, model.termination_condition))
    outcome.result = result
    return outcome
