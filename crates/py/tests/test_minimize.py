"""`minimize`, with SciPy's habits."""

from typing import Any

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from conftest import Fit

import cutplane

ORACLE_METHODS = [method for method in cutplane.METHODS if not method.startswith("self-dual")]


@pytest.mark.parametrize("method", ORACLE_METHODS)
def test_every_method_reaches_the_optimum(fit: Fit, method: str) -> None:
    result = cutplane.minimize(fit, fit.start, method=method)
    assert (str(result.status), result.success, result.nfev) == ("optimal", True, fit.calls)
    assert result.fun == fit.optimum() and result.bound == fit.optimum() and result.bound <= result.fun + 1e-9
    assert fit(result.x)[0] == pytest.approx(result.fun)


def test_maximize_takes_a_concave_function_and_args(fit: Fit) -> None:
    result = cutplane.maximize(lambda x, sign: (sign * fit(x)[0], sign * fit(x)[1]), fit.start, args=-1)
    assert -result.fun == fit.optimum() and result.bound >= result.fun


@pytest.mark.parametrize("bounds", [(0, None), [(0, None)] * 6, scipy.optimize.Bounds(0), np.array([[0, np.inf]] * 6)])
def test_bounds_come_in_every_form(fit: Fit, bounds: Any) -> None:
    assert cutplane.minimize(fit, fit.start, bounds=bounds).fun == fit.optimum((0, None))


def test_constraints_may_be_dense_sparse_and_two_sided(fit: Fit) -> None:
    ones, first, last = np.ones(6), np.eye(6)[0], np.eye(6)[5]
    constraints = [
        scipy.optimize.LinearConstraint(scipy.sparse.csr_array([first]), 1, 2),
        cutplane.LinearConstraint([ones, last], [1, -np.inf], [1, -1]),
    ]
    result = cutplane.minimize(fit, fit.start, constraints=constraints)
    assert result.fun == fit.optimum(rows=[first, -first, ones, -ones, last], limits=[2, -1, 1, -1, -1])


def test_constraint_weights_cancel_the_slope() -> None:
    rows = cutplane.LinearConstraint(np.eye(3), [1, -5, 2], [4, 3, 2])
    result = cutplane.minimize(lambda x: (x @ [2, -3, 5], [2, -3, 5]), [0, 0, 0], constraints=rows)
    assert result.constraint_weights == pytest.approx([-2, 3, -5], abs=1e-4)


def test_contradictory_constraints_are_a_status(fit: Fit) -> None:
    result = cutplane.minimize(fit, fit.start, bounds=(0, 1), constraints=cutplane.LinearConstraint(np.ones(6), 7))
    assert (str(result.status), int(result.status), result.success, result.fun) == ("infeasible", 2, False, None)


def test_it_is_a_method_of_scipy(fit: Fit) -> None:
    seen: list[float] = []
    result = scipy.optimize.minimize(
        fit,
        fit.start,
        method=cutplane.minimize,
        jac=True,
        bounds=[(0, None)] * 6,
        tol=1e-8,
        callback=lambda intermediate_result: seen.append(intermediate_result.fun),
        options={"maxiter": 1e3, "method": "level"},
    )
    assert result.fun == fit.optimum((0, None)) and result.gap <= 1e-8
    assert (result.method, result.status, result.nfev, len(seen)) == ("level", 0, fit.calls, result.nit)


def test_unknown_options_warn_at_the_callers_line(fit: Fit) -> None:
    with pytest.warns(cutplane.CutplaneWarning, match="gtol, hess") as caught:
        assert cutplane.minimize(fit, fit.start, hess=np.eye, options={"gtol": 1}).success
    assert caught[0].filename == __file__


def test_callbacks_see_the_best_point_and_may_stop(fit: Fit) -> None:
    points: list[Any] = []

    def watch(xk: Any) -> None:
        points.append(xk)
        if len(points) == 9:
            raise StopIteration

    result = cutplane.minimize(fit, fit.start, callback=watch)
    assert (str(result.status), result.nfev) == ("interrupted", 9)
    assert [fit(x)[0] for x in points] == pytest.approx(result.history["fun"])


@pytest.mark.parametrize("is_split", [False, True])
def test_an_oracle_may_keep_and_change_its_arrays(fit: Fit, is_split: bool) -> None:
    kept, buffer = [], np.zeros(12)[::2]

    def oracle(x: Any) -> tuple[float, Any]:
        value, buffer[:] = fit(x)
        x[:] = 7
        kept.append(x)
        return value, buffer

    functions: dict[str, Any] = {"fun": lambda x: oracle(x)[0], "jac": lambda x: oracle(x)[1]}
    result = cutplane.minimize(x0=np.zeros(12, int)[::2], **(functions if is_split else {"fun": oracle}))
    assert result.fun == fit.optimum() and (np.array(kept) == 7).all()


@pytest.mark.parametrize(
    "form", [list, np.float32, np.int8, np.atleast_2d, scipy.sparse.coo_array, lambda g: dict(enumerate(g))]
)
def test_subgradients_come_in_every_form(form: Any) -> None:
    result = cutplane.minimize(lambda x: (np.abs(x - [1, 2]).sum(keepdims=True), form(np.sign(x - [1, 2]))), [0, 0])
    assert result.x == pytest.approx([1, 2], abs=1e-5)


def test_limits_return_the_best_so_far(fit: Fit) -> None:
    result = cutplane.minimize(fit, fit.start, options={"maxiter": 3})
    assert (str(result.status), int(result.status), result.nit, result.fun) == (
        "iteration_limit",
        1,
        3,
        fit(result.x)[0],
    )
    assert cutplane.minimize(fit, fit.start, time_limit=0).status == "time_limit"
    assert cutplane.minimize(fit, fit.start, cutoff=1).status == "cutoff"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"x0": np.zeros((2, 3))}, "x0 must be a vector"),
        ({"x0": [1j] * 6}, "x0 must hold real numbers"),
        ({"x0": [np.nan] * 6}, "starting point"),
        ({"bounds": [(0, 1)] * 5}, "bounds must be one"),
        ({"constraints": {"type": "eq", "fun": sum}}, "Cut.feasibility"),
        ({"constraints": cutplane.LinearConstraint(np.ones(5), 0)}, "must have 6 columns"),
        ({"constraints": cutplane.LinearConstraint(np.ones(6), np.nan)}, "row 0"),
        ({"method": "newton"}, "there is no method"),
        ({"method": "self-dual"}, "pass_query"),
        ({"jac": "2-point"}, "no subgradient"),
        ({"tol": 0}, "between 0 and 1"),
        ({"time_limit": -1}, "time_limit"),
        ({"maxiter": -1}, "max_iterations"),
        ({"threads": 0}, "threads"),
        ({"components": 10**12}, "components"),
        ({"vertex": True, "method": "self-dual"}, "vertex is not offered"),
        ({"component_bounds": [0, 0]}, "component_bounds must have 1"),
    ],
)
def test_bad_arguments_are_refused_before_any_call(fit: Fit, arguments: dict[str, Any], cause: str) -> None:
    with pytest.raises((TypeError, ValueError), match=cause):
        cutplane.minimize(fit, arguments.pop("x0", fit.start), **arguments)
    assert fit.calls == 0


def test_an_absolute_tolerance_closes_a_gap_of_its_size(fit: Fit) -> None:
    rough = cutplane.minimize(fit, fit.start, absolute_tolerance=2)
    assert rough.success and rough.fun - rough.bound <= 2 and rough.nfev < cutplane.minimize(fit, fit.start).nfev
