"""What a user knows beside the cuts, and what a result gives beside its point."""

import pickle
from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from conftest import Fit

import cutplane
from cutplane import Cut, Reply

WAYS: list[dict[str, Any]] = [{}, {"method": "level"}, {"smooth_term": lambda i, y: (0.0, 0.0, 0.0)}]


def terms(fit: Fit, sign: float = 1) -> Any:
    """The fit with a component for each row."""

    def oracle(x: Any) -> tuple[Any, Any]:
        errors = fit.matrix @ x - fit.targets
        return sign * np.abs(errors), sign * np.sign(errors)[:, None] * fit.matrix

    return oracle


def repairing_ball(x: Any) -> Reply:
    norm = np.linalg.norm(x)
    return Reply([Cut.feasibility(x / norm, 1)], feasible_point=x / norm) if norm > 1 + 1e-12 else Reply()


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("sign", [1, -1])
def test_component_bounds_give_a_bound_early_and_the_same_optimum(fit: Fit, way: dict[str, Any], sign: int) -> None:
    solve = cutplane.minimize if sign > 0 else cutplane.maximize
    result = solve(terms(fit, sign), fit.start, components=30, component_bounds=0, **way)
    assert result.success and sign * result.fun == fit.optimum()
    assert "smooth_term" in way or np.isfinite(result.history["bound"]).all()


@pytest.mark.parametrize("way", WAYS)
def test_a_value_beyond_a_bound_names_its_component(fit: Fit, way: dict[str, Any]) -> None:
    floors: Any = [0, 9] + [None] * 28
    with pytest.raises(cutplane.OracleError, match="bound of 9 on component 1 "):
        cutplane.minimize(terms(fit), fit.start, components=30, component_bounds=floors, **way)


def test_a_bound_that_held_in_one_box_does_not_reach_the_next() -> None:
    def distance(x: Any) -> tuple[float, Any]:
        return abs(x[0]), np.sign(x)

    first = cutplane.minimize(distance, [3], bounds=(2, 5), component_bounds=2)
    assert [cut.normal[0] for cut in first.held_cuts()] == [1]
    assert cutplane.minimize(distance, [3], warm_start=first, reuse_cuts=True).fun == pytest.approx(0, abs=1e-5)


@pytest.mark.parametrize("interval", [0, 9])
def test_a_checkpoint_belongs_to_its_component_bounds(fit: Fit, tmp_path: Path, interval: float) -> None:
    path = tmp_path / "run"
    common: dict[str, Any] = {"fun": terms(fit), "x0": fit.start, "components": 30}
    cutplane.minimize(**common, component_bounds=0, checkpoint=path, checkpoint_interval=interval, maxiter=2)
    with pytest.raises(cutplane.CheckpointError, match="another problem"):
        cutplane.minimize(**common, resume=path)
    assert cutplane.minimize(**common, component_bounds=0, resume=path).fun == fit.optimum()


@pytest.mark.parametrize("way", WAYS)
def test_an_estimate_is_given_only_while_there_is_no_bound(fit: Fit, way: dict[str, Any]) -> None:
    early = cutplane.minimize(fit, fit.start, maxiter=3, **way)
    assert early.bound is None and early.estimate < early.fun and early.history["estimate"][-1] == early.estimate
    mirrored = cutplane.maximize(lambda x: tuple(-part for part in fit(x)), fit.start, maxiter=3, **way)
    assert mirrored.estimate == pytest.approx(-early.estimate)
    assert cutplane.minimize(fit, fit.start, **way).estimate is None


@pytest.mark.parametrize("way", WAYS)
def test_a_repaired_point_is_the_incumbent_at_once(way: dict[str, Any]) -> None:
    seen: list[Any] = []
    known: dict[str, Any] = {"linear": [3, 4], "components": 0, **way}
    first = cutplane.minimize(repairing_ball, [0, -2], maxiter=1, callback=seen.append, **known)
    assert (first.fun, list(first.x), list(seen[0])) == (-4, [0, -1], [0, -1])
    assert cutplane.minimize(repairing_ball, [0, -2], maxiter=1, bounds=(None, -1.5), **known).fun is None
    result = cutplane.minimize(repairing_ball, [0, -2], **known)
    assert result.success and result.fun == pytest.approx(-5, rel=1e-6)


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("interval", [0, 9])
def test_repairs_with_values_reach_the_optimum_across_a_checkpoint(
    fit: Fit, way: dict[str, Any], interval: float, tmp_path: Path
) -> None:
    def oracle(x: Any) -> Any:
        if x.sum() >= 3 - 1e-12:
            return fit(x)
        repaired = x + (3 - x.sum()) / 6
        return Reply([Cut.feasibility(-np.ones(6), -3)], feasible_point=repaired, feasible_value=fit(repaired)[0])

    path = tmp_path / "run"
    first = cutplane.minimize(oracle, fit.start, maxiter=2, checkpoint=path, checkpoint_interval=interval, **way)
    assert first.fun == fit(np.full(6, 0.5))[0]
    result = cutplane.minimize(oracle, fit.start, resume=path, **way)
    assert result.success and result.fun == fit.optimum(rows=[-np.ones(6)], limits=[-3])


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("point", "value", "cause"),
    [
        ([1, 2], 0.0, "has 2 entries"),
        ([np.nan], 0.0, "holds NaN"),
        ([1], None, "needs the value"),
        ([1], -5.0, "better than the cuts allow"),
        ([9], 0.0, "violates one of its feasibility cuts"),
    ],
)
def test_a_false_feasible_point_is_refused(way: dict[str, Any], point: Any, value: Any, cause: str) -> None:
    reply = Reply([Cut.optimality(0, 1.0, [-1]), Cut.feasibility([1], 2)], 1.0, True, point, value)
    with pytest.raises(cutplane.OracleError, match=cause):
        cutplane.minimize(lambda x: reply, [0], **way)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_cuts_of_a_result_prove_its_optimum_to_another_solver(fit: Fit, sign: int) -> None:
    solve, oracle = cutplane.minimize if sign > 0 else cutplane.maximize, terms(fit, sign)
    result = solve(lambda x: Cut.feasibility({0: -1}, -1) if x[0] < 1 else oracle(x), fit.start, components=30)
    rows, limits = pickle.loads(pickle.dumps(result)).cut_rows()
    master = scipy.optimize.linprog(sign * np.r_[np.zeros(6), np.ones(30)], rows, limits, bounds=(None, None))
    assert master.fun == fit.optimum(rows=[-np.eye(6)[0]], limits=[-1])


@pytest.mark.parametrize("form", [scipy.sparse.csr_matrix, scipy.sparse.csc_array, scipy.sparse.coo_array])
def test_sparse_rows_make_the_same_run_as_dense_ones(fit: Fit, form: Any) -> None:
    oracle = terms(fit)
    sparse = cutplane.minimize(lambda x: (oracle(x)[0], form(oracle(x)[1])), fit.start, components=30)
    assert sparse.fun == cutplane.minimize(oracle, fit.start, components=30).fun == fit.optimum()
    for shape in (1, 6), (6, 1):
        assert Cut.feasibility(form(np.reshape([0, 2, 0, 0, 3, 0], shape)), 1).normal == {1: 2, 4: 3}


@pytest.mark.parametrize("sign", [1, -1])
def test_vertex_breaks_an_oracles_tie(sign: int) -> None:
    solve, row = cutplane.minimize if sign > 0 else cutplane.maximize, cutplane.LinearConstraint([1, 1], 1)
    result = solve(lambda x: (sign * x.sum(), [sign, sign]), [1, 1], bounds=(0, 2), constraints=row, vertex=True)
    assert result.success and sorted(result.x) == [0, 1] and result.fun == sign


@pytest.mark.parametrize("way", WAYS)
def test_vertex_puts_a_curved_optimum_exactly_on_its_bounds(way: dict[str, Any]) -> None:
    """The projection on the simplex, which keeps four of the twelve entries."""
    target, budget = np.r_[0.5, 0.4, 0.3, 0.2, -np.linspace(0.1, 1, 8)], cutplane.LinearConstraint(np.ones(12), 1, 1)

    def oracle(x: Any) -> tuple[float, Any]:
        return (x - target) @ (x - target), 2 * (x - target)

    result = cutplane.minimize(oracle, np.full(12, 1 / 12), bounds=(0, None), constraints=budget, vertex=True, **way)
    assert result.success and np.count_nonzero(result.x) == 4 and result.x.sum() == pytest.approx(1, abs=1e-8)
    assert result.fun == oracle(result.x)[0] and result.fun - result.bound <= 1e-6 * result.fun
    assert result.bound <= oracle(np.maximum(target - 0.1, 0))[0]


def test_reused_cuts_do_not_pile_up_along_a_frontier() -> None:
    curvatures, result, calls = np.arange(1.0, 11), None, 0
    for budget in range(1, 9):
        result = cutplane.minimize(
            lambda x: (curvatures @ x**2, 2 * curvatures * x),
            np.ones(10),
            constraints=cutplane.LinearConstraint(np.ones(10), budget),
            warm_start=result,
            reuse_cuts=result is not None,
        )
        calls += result.nfev
        assert result.fun == pytest.approx(budget**2 / (1 / curvatures).sum(), rel=2e-6)
    assert result is not None and len(result.held_cuts()) < 2 * calls / 8
