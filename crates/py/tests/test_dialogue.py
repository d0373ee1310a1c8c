"""Richer replies, feasibility searches, and ask and tell."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
import pytest
from conftest import Fit

import cutplane
from cutplane import Cut, Query, Reply


def test_a_cut_for_each_component_saves_calls(fit: Fit) -> None:
    def terms(x: Any) -> tuple[Any, Any]:
        errors = fit.matrix @ x - fit.targets
        return np.abs(errors), np.sign(errors)[:, None] * fit.matrix

    result = cutplane.minimize(terms, fit.start, components=30)
    assert result.fun == fit.optimum() and result.nfev < cutplane.minimize(fit, fit.start).nfev


def test_tags_mix_to_the_primal_solution() -> None:
    """The Lagrangian dual of: the least z * z over z in {0, 4}, with z = 1."""

    def relaxed(price: Any) -> Reply:
        z = np.array([0.0 if 4 * price[0] < 16 else 4.0])
        value = z[0] ** 2 + price[0] * (1 - z[0])
        return Reply([Cut.optimality(0, value, 1 - z, tag=z)], value)

    result = cutplane.maximize(relaxed, [0])
    assert result.fun == pytest.approx(4, rel=1e-5)
    assert sum(weight * z for z, weight in result.cut_weights) == pytest.approx([1], abs=1e-5)


def test_feasibility_cuts_bound_a_linear_objective() -> None:
    def ball(x: Any) -> list[Cut]:
        return [Cut.feasibility(x / np.linalg.norm(x), 1)] if x @ x > 1 + 1e-12 else []

    result = cutplane.minimize(ball, [0, 0], linear=[3, 4], constant=1, components=0)
    assert result.success and result.fun == pytest.approx(-4, rel=1e-5)


def test_only_vouched_exhaustive_replies_make_an_incumbent() -> None:
    cut = Cut.optimality(0, 0.0, [0])
    for reply in (Reply([cut]), Reply([cut], 0.0, exhaustive=False)):
        result = cutplane.minimize(lambda x, reply: reply, [0], args=(reply,), bounds=(0, 1), maxiter=5)
        assert result.fun is None and not result.success


def test_an_inexact_oracle_heeds_the_accuracy(fit: Fit) -> None:
    accuracies = []

    def inexact(query: Query) -> Reply:
        value, slope = fit(query.point)
        accuracies.append(query.accuracy)
        error = min(query.accuracy, 1.0) / 2
        return Reply([Cut.optimality(0, value - error, slope)], value + error)

    assert cutplane.minimize(inexact, fit.start, pass_query=True).fun == fit.optimum()
    assert max(accuracies) > 0


def test_the_self_dual_method_prices_with_a_cost_weight() -> None:
    def rows(query: Query) -> list[Cut]:
        listed = [([1, 2], 4), ([3, 1], 7)]
        wanted = [(a, b) for a, b in listed if query.cost_weight * b - query.point @ a < query.threshold]
        return [Cut.feasibility(a, b) for a, b in wanted]

    result = cutplane.maximize(rows, [0, 0], method="self-dual", linear=[1, 1], components=0, pass_query=True)
    assert result.fun == pytest.approx(3, rel=1e-5)


def test_a_smooth_term_needs_no_cuts() -> None:
    result = cutplane.minimize(
        lambda x: (abs(x.sum() - 3), np.full(2, np.sign(x.sum() - 3))),
        [0, 0],
        smooth_term=lambda i, y: (y * y / 2, y, 1),
    )
    assert (result.method, result.fun) == ("proximal-smooth", pytest.approx(2, rel=1e-5))


@pytest.mark.parametrize(("upper", "status"), [(1001, "feasible"), (999, "infeasible"), (1000 + 1e-5, "no_interior")])
def test_a_search_for_a_point(upper: float, status: str) -> None:
    def separate(x: Any) -> Cut | None:
        return Cut.feasibility([1], upper) if x[0] > upper else Cut.feasibility({0: -1}, -1000) if x[0] < 1000 else None

    result = cutplane.find_point(separate, [0], radius=0.1)
    assert result.status == status
    assert result.success == (separate(result.x) is None)


def test_ask_and_tell_makes_the_same_run_from_any_thread(fit: Fit) -> None:
    solver = cutplane.Solver(fit.start, bounds=(0, None))
    with ThreadPoolExecutor(2) as pool:
        for query in solver:
            assert solver.result().status == "interrupted"
            pool.submit(solver.tell, *fit(query.point)).result()
    result, whole = solver.result(), cutplane.minimize(fit, fit.start, bounds=(0, None))
    assert (str(result.status), result.fun, result.nfev, len(result.history)) == (
        "optimal",
        whole.fun,
        whole.nfev,
        whole.nit,
    )
    assert solver.ask() is None


def test_a_refused_reply_may_be_replaced(fit: Fit) -> None:
    solver = cutplane.Solver(fit.start)
    with pytest.raises(cutplane.OracleError, match="ask before"):
        solver.tell(*fit(fit.start))
    for query in solver:
        with pytest.raises(cutplane.OracleError, match="has 1 coefficients"):
            solver.tell(1.0, [0])
        solver.tell(fit(query.point))
    assert solver.result().fun == fit.optimum()


def test_a_loop_that_forgets_to_tell_does_not_spin(fit: Fit) -> None:
    with pytest.raises(RuntimeError, match="tell"):
        list(cutplane.Solver(fit.start))


def test_a_cut_gives_back_what_it_was_made_from() -> None:
    support, wall = Cut.optimality(1, 2.5, [3, 4]), Cut.feasibility({7: -1.0}, 6.0, tag="wall")
    assert (support.component, support.value, support.rhs, list(support.normal)) == (1, 2.5, None, [3, 4])
    assert (wall.component, wall.value, wall.rhs, wall.normal) == (None, None, 6.0, {7: -1.0})
    assert repr(wall) == "Cut.feasibility({7: -1.0}, 6.0, tag='wall')"
