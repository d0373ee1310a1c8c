"""Warm starts and checkpoints."""

import json
import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.optimize
from conftest import Fit
from test_files import LINKED
from test_models import duties

import cutplane


def test_reused_cuts_save_calls_after_a_branch(fit: Fit) -> None:
    row = cutplane.LinearConstraint(np.ones(6), -5, 5)
    first = pickle.loads(pickle.dumps(cutplane.minimize(fit, fit.start, constraints=row)))
    bounds = (None, 0.9 * first.x.max())
    first.x[:] = 0
    cold = cutplane.minimize(fit, fit.start, bounds=bounds, constraints=row)
    guessed = cutplane.minimize(fit, fit.start, bounds=bounds, constraints=row, warm_start=first)
    warm = cutplane.minimize(fit, fit.start, bounds=bounds, constraints=row, warm_start=first, reuse_cuts=True)
    assert warm.fun == fit.optimum(bounds) and warm.nfev < min(cold.nfev, guessed.nfev)


@pytest.mark.parametrize("reuse_cuts", [False, lambda cut: False])
def test_cuts_are_left_behind_unless_asked_for(fit: Fit, reuse_cuts: Any) -> None:
    first = cutplane.minimize(fit, fit.start)
    fit.targets = fit.targets / 2
    assert cutplane.minimize(fit, fit.start, warm_start=first, reuse_cuts=reuse_cuts).fun == fit.optimum()


def test_a_run_goes_on_from_the_work_before_an_exception(fit: Fit) -> None:
    whole = cutplane.minimize(Fit(), fit.start)
    with pytest.raises(ZeroDivisionError) as caught:
        cutplane.minimize(fit.failing(whole.nfev - 2, lambda: 1 / 0), fit.start)
    rest = cutplane.minimize(fit, fit.start, warm_start=vars(caught.value)["partial_result"], reuse_cuts=True)
    assert rest.fun == fit.optimum() and rest.nfev <= whole.nfev / 2


def test_linprog_restarts_after_new_costs_and_a_new_row() -> None:
    random = np.random.default_rng(0)
    costs, matrix, ones = 1 + random.random(60), -random.random((21, 60)), np.ones((1, 60))
    first = cutplane.linprog(costs, matrix[:20], -np.ones(20), ones, [3])
    changed: list[Any] = [costs * random.uniform(0.99, 1.01, 60), matrix, -np.ones(21), ones, [3]]
    warm, cold = cutplane.linprog(*changed, warm_start=first), cutplane.linprog(*changed)
    assert warm.fun == pytest.approx(scipy.optimize.linprog(*changed).fun) and warm.factorizations < cold.factorizations


def test_a_branch_drops_the_columns_that_it_forbids() -> None:
    root = cutplane.solve_columns(duties, [1] * 3)

    def is_allowed(column: cutplane.Column) -> bool:
        return bool(column.tag != (0, 2))

    child = cutplane.solve_columns(
        lambda request: filter(is_allowed, duties(request)),
        [1] * 3,
        warm_start=root,
        reuse_columns=is_allowed,
        vertex=True,
    )
    assert child.fun == pytest.approx(2) and sorted(child.weights[child.weights > 0]) == pytest.approx([1, 1])
    assert cutplane.solve_columns(lambda _: None, [1] * 3, warm_start=root, reuse_columns=True).fun == pytest.approx(
        1.5
    )


def test_a_file_starts_from_a_result_or_a_solution_file(tmp_path: Path) -> None:
    model, saved = tmp_path / "linked.mps", tmp_path / "solution.json"
    model.write_text(LINKED)
    assert cutplane.solve(model, warm_start=cutplane.solve(model)).fun == pytest.approx(4)
    header = {"format": "cutplane-solution", "version": 1, "model": "linked", "status": "optimal"}
    saved.write_text(json.dumps(header | {"objective": 4, "bound": 4, "values": {"X": 2, "GONE": 1}}))
    with pytest.warns(cutplane.CutplaneWarning, match="1 there are gone"):
        assert cutplane.solve(model, warm_start=saved).fun == pytest.approx(4)
