"""Whole solutions of arrays, files, oracles and pricers."""

from pathlib import Path
from typing import Any

import numpy as np
import pytest
import scipy.optimize

import cutplane
from cutplane import Column, PricingRequest, _highs

KNAPSACK: dict[str, Any] = {"c": [-5, -4], "A_ub": [[6, 4], [1, 2]], "b_ub": [24, 6], "integrality": 1}
"""Its optimum is -20 at (4, 0), and that of its relaxation -21."""


@pytest.fixture(params=["highs", "branch-and-bound"])
def method(request: pytest.FixtureRequest, monkeypatch: pytest.MonkeyPatch) -> str:
    """The search that an unstructured model gets, with highspy and without."""
    monkeypatch.setattr(_highs, "is_installed", lambda: request.param == "highs")
    return str(request.param)


def test_linprog_agrees_with_milp_on_tiny_models(method: str) -> None:
    seen, wrong = set(), []
    for seed in range(200):
        random = np.random.default_rng(seed)
        size, rows = random.integers(2, 6), random.integers(1, 5)
        costs, matrix = random.integers(-5, 6, size), random.integers(-4, 6, (rows, size))
        limits, marks = random.integers(-6, 20, rows) / 2, np.r_[1, random.random(size - 1) < 0.7]
        upper, is_equation = np.where(random.random(size) < 0.3, np.inf, 4.5), np.arange(rows) < seed % 3 - 1
        model = {"constraints": (matrix, np.where(is_equation, limits, -np.inf), limits), "bounds": (-1, upper)}
        # HiGHS may not say which of infeasible and unbounded a model is.
        expected = scipy.optimize.milp(costs, integrality=marks, options={"mip_rel_gap": 0}, **model)
        status = expected.status and (scipy.optimize.milp(0 * costs, integrality=marks, **model).status or 3)
        sides = matrix[~is_equation], limits[~is_equation], matrix[is_equation], limits[is_equation]
        bounds = [(-1, most) for most in upper]
        result = cutplane.linprog(costs, *sides, bounds, integrality=marks, time_limit=2)
        seen.add(status)
        if result.status != status or (status == 0 and result.fun != pytest.approx(expected.fun, abs=1e-4)):
            wrong.append((seed, result.status, result.fun, status, expected.fun))
        elif status == 0:
            assert not (result.x * marks % 1).any() and result.slack.min(initial=0) > -1e-6
        elif status == 2:
            assert result.x is None
    assert not wrong and seen == {0, 2, 3}


def test_a_search_is_silent_and_has_scipys_fields(method: str, capfd: pytest.CaptureFixture[str]) -> None:
    result = cutplane.linprog(**KNAPSACK, method="highs", options={"mip_rel_gap": 0})
    assert (result.method, result.fun, result.x.tolist(), result.relaxed) == (method, -20, [4, 0], False)
    assert result.mip_dual_bound == pytest.approx(-20) and result.mip_gap < 1e-8 and result.mip_node_count == result.nit
    assert result.duals is None and result.ineqlin.marginals is None and capfd.readouterr() == ("", "")


def test_a_time_limit_gives_the_incumbent(method: str) -> None:
    # A market split problem: whole points abound, but the bound stays at zero.
    shares = np.random.default_rng(0).integers(0, 100, (6, 50))
    rows, targets = np.c_[shares, np.eye(6), -np.eye(6)], shares.sum(axis=1) // 2
    arrays = {"c": [0] * 50 + [1] * 12, "A_eq": rows, "b_eq": targets, "bounds": [(0, 1)] * 50 + [(0, None)] * 12}
    result = cutplane.solve(arrays | {"integrality": [1] * 50 + [0] * 12}, time_limit=1)
    assert (str(result.status), result.method) == ("time_limit", method) and result.bound < result.fun
    assert set(result.x[:50]) == {0, 1} and rows @ result.x == pytest.approx(targets)


def test_a_format_without_marks_is_solved_whole_on_request(tmp_path: Path) -> None:
    (path := tmp_path / "scp-ring.txt").write_text("3 3\n1 1 1\n2 1 2\n2 2 3\n2 1 3\n")
    assert cutplane.solve(path).fun == pytest.approx(1.5)
    assert sorted(cutplane.solve(path, integer=True).x) == [0, 1, 1]


def test_an_oracle_gets_whole_variables_where_they_are_marked() -> None:
    def closeness(x: Any) -> tuple[float, Any]:
        return -np.abs(x - 2.6).sum(), -np.sign(x - 2.6)

    result = cutplane.maximize(closeness, [0, 0], integrality=[1, 0])
    assert result.x == pytest.approx([3, 2.6], abs=1e-5) and result.nodes == result.nit
    result = cutplane.maximize(closeness, [0, 0], bounds=(0.2, 0.8), integrality=1)
    assert result.status == "infeasible" and result.x is None


def test_what_cannot_search_refuses_integrality() -> None:
    marks: dict[str, Any] = {"integrality": 1}
    with pytest.raises(TypeError, match="integrality"):
        cutplane.Solver([0], **marks)
    with pytest.raises(TypeError, match="integrality"):
        cutplane.find_point(lambda x: None, [0], **marks)
    with pytest.raises(ValueError, match="need integer=True"):
        cutplane.solve_columns(lambda request: None, [1], c=[1], A=[[1]], **marks)


def test_a_request_allows_the_columns_that_heed_its_pairs() -> None:
    request = PricingRequest(np.zeros(4), 1, 0, 1, True, together=[(0, 1)], apart=[(1, 2)])
    entries = [1, 1, 0, 1], [0, 0, 1, 1], [1, 0, 0, 0], [1, 1, 1, 0]
    assert [request.allows(Column(1, each)) for each in entries] == [True, True, False, False]
    assert request.allows(Column(1, [1, 1, 1, 0], pairs=[(2, 0), (0, 1)]))
    assert not request.allows(Column(1, [1, 1, 0, 0], pairs=[(1, 0)]))


def test_a_plan_keeps_its_pairs_and_whole_known_columns() -> None:
    # Five stops on a ring, in routes of one or two. A van, the known column, runs two routes.
    routes = [Column(1, {stop: 1, 5: 1}, pairs=[]) for stop in range(5)]
    routes += [Column(1, {stop: 1, (stop + 1) % 5: 1, 5: 1}, pairs=[(stop, (stop + 1) % 5)]) for stop in range(5)]
    vans: dict[str, Any] = {"c": [10], "A": [[0]] * 5 + [[-2]], "integrality": 1}
    result = cutplane.solve_columns(
        lambda request: filter(request.allows, routes), [1] * 5 + [-np.inf], [1] * 5 + [0], integer=True, **vans
    )
    assert (str(result.status), result.fun, result.x.tolist()) == ("optimal", 23, [2, 1, 1, 1])
    assert all(column.pairs in [route.pairs for route in routes] for column in result.columns)
