"""Curved cuts, against optima in closed form."""

import numpy as np
import pytest
from scipy import sparse

import cutplane
from cutplane import Cut

COSTS = np.sin(np.arange(1, 51))


@pytest.mark.parametrize(("make", "rhs"), [(Cut.second_order, 2), (Cut.quadratic, 4)])
@pytest.mark.parametrize("matrix", [np.eye(50), sparse.identity(50)])
def test_a_ball_takes_a_few_calls(make, rhs, matrix):
    result = cutplane.minimize(lambda x: make(matrix, -3, {}, rhs), np.zeros(50), linear=COSTS, components=0)
    assert result.fun == pytest.approx(3 * COSTS.sum() - 2 * np.linalg.norm(COSTS), rel=3e-6)
    assert result.success and result.nfev <= 3


def test_a_hessian_makes_the_first_step_exact_on_a_quadratic():
    factor = np.random.default_rng(0).normal(size=(80, 50))
    hessian = factor.T @ factor

    def quadratic(x):
        value = x @ hessian @ x / 2 + COSTS @ x
        return cutplane.Reply([Cut.optimality(0, value, hessian @ x + COSTS).with_hessian(hessian)], value)

    result = cutplane.minimize(quadratic, np.ones(50))
    assert result.fun == pytest.approx(-COSTS @ np.linalg.solve(hessian, COSTS) / 2, rel=3e-6)
    assert result.success and result.nfev <= 5


def test_matrix_inequalities_take_bounds_and_constraints():
    # x·y ≥ 1, with x ≤ 1/4 or with y = 9x
    block = [-np.fliplr(np.eye(2)), np.diag([1, 0]), np.diag([0, 1])]
    assert cutplane.solve_lmi([1, 1], [block], bounds=[(None, 0.25), (None, None)]).fun == pytest.approx(4.25, rel=1e-5)
    ratio = cutplane.LinearConstraint([[9, -1]], 0, 0)
    assert cutplane.solve_lmi([1, 1], [block], constraints=ratio).fun == pytest.approx(10 / 3, rel=1e-5)
