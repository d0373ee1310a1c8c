"""Warm starts and checkpoints."""

import json
import pickle
import subprocess
import sys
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


def test_a_killed_run_resumes_with_one_repeated_call(fit: Fit, tmp_path: Path) -> None:
    script = (
        "import os, sys, conftest, cutplane; fit = conftest.Fit();"
        "cutplane.minimize(fit.failing(10, lambda: os._exit(9)), fit.start, checkpoint=sys.argv[1])"
    )
    killed = subprocess.run([sys.executable, "-B", "-c", script, tmp_path / "run"], cwd=Path(__file__).parent)
    result = cutplane.minimize(fit, fit.start, resume=tmp_path / "run")
    assert killed.returncode == 9 and result.fun == fit.optimum() and fit.calls == result.nfev - 9 + 1


def test_a_solver_resumes_with_its_tags(fit: Fit, tmp_path: Path) -> None:
    tag = {"plan": (1, 2.5, -np.inf, 2**70, None), 3: [frozenset("ab"), np.arange(4, dtype=np.int16).reshape(2, 2)]}

    def reply(x: Any) -> cutplane.Reply:
        value, slope = fit(x)
        return cutplane.Reply([cutplane.Cut.optimality(0, value, slope, tag)], value)

    cutplane.minimize(reply, fit.start, checkpoint=tmp_path / "run", maxiter=8)
    solver = cutplane.Solver(fit.start, resume=tmp_path / "run")
    for query in solver:
        solver.tell(reply(query.point))
    result = solver.result()
    assert result.fun == fit.optimum() and result.nfev + 1 == fit.calls
    np.testing.assert_equal(result.cut_weights[0][0], tag)


def test_columns_resume_with_their_tags(tmp_path: Path) -> None:
    assert not cutplane.solve_columns(duties, [1] * 3, checkpoint=tmp_path / "run", maxiter=2).success
    with pytest.raises(cutplane.CheckpointError, match="not the one"):
        cutplane.solve_columns(lambda _: cutplane.Column(2, [1, 1, 0]), [1] * 3, resume=tmp_path / "run")
    result = cutplane.solve_columns(duties, [1] * 3, resume=tmp_path / "run")
    assert result.fun == pytest.approx(1.5) and {column.tag for column in result.columns} == {(0, 1), (1, 2), (0, 2)}
    with pytest.raises(TypeError, match="cannot hold a tag of the type object"):
        cutplane.solve_columns(lambda _: cutplane.Column(1, [1], object()), [1], checkpoint=tmp_path / "other")


def test_a_foreign_or_damaged_checkpoint_is_refused(fit: Fit, tmp_path: Path) -> None:
    path = tmp_path / "run"
    with pytest.warns(cutplane.CutplaneWarning, match="run"):
        cutplane.minimize(fit, fit.start, checkpoint=path, resume=path, checkpoint_label="fit", maxiter=3)
    with pytest.raises(cutplane.CheckpointError, match="run"):
        cutplane.minimize(fit, fit.start, resume=path, checkpoint_label="another")
    path.write_text(LINKED)
    with pytest.raises(cutplane.CheckpointError, match="run"):
        cutplane.minimize(fit, fit.start, resume=path, checkpoint_label="fit")


def test_another_oracle_is_refused_and_a_broken_one_replaces_nothing(fit: Fit, tmp_path: Path) -> None:
    path = tmp_path / "run"
    cutplane.minimize(fit, fit.start, checkpoint=path)
    before, fit.targets = path.read_bytes(), fit.targets / 2
    with pytest.raises(cutplane.CheckpointError, match="not the one"):
        cutplane.minimize(fit, fit.start, checkpoint=path, resume=path)
    solver = cutplane.Solver(fit.start, checkpoint=path, resume=path)
    with pytest.raises(cutplane.CheckpointError, match="not the one"):
        solver.tell(*fit(next(iter(solver)).point))
    with pytest.raises(ZeroDivisionError):
        cutplane.minimize(lambda _: 1 / 0, fit.start, checkpoint=path)
    assert path.read_bytes() == before
