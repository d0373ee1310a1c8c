"""Linear, geometric and semi-infinite programs, generated columns and matrix inequalities."""

import threading
from typing import Any

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import cutplane
from cutplane import Column, ConvexFamily, IndexSet, LinearFamily, PricingRequest

FORMS: list[Any] = [np.asarray, np.asfortranarray, np.ndarray.tolist]
FORMS += [
    getattr(scipy.sparse, f"{name}_{kind}")
    for name in ("csr", "csc", "coo", "lil", "dok", "bsr", "dia")
    for kind in ("array", "matrix")
]


@pytest.mark.parametrize("seed", range(len(FORMS)))
def test_linprog_agrees_with_scipy_field_by_field(seed: int) -> None:
    random = np.random.default_rng(seed)
    above, equal, inside = random.integers(-9, 9, (5, 8)), random.normal(size=(2, 8)), random.random(8)
    bounds = [(None, 2), (-1, None)] + [(0, 1)] * 6
    model: list[Any] = [random.normal(size=8), above, above @ inside + random.random(5), equal, equal @ inside, bounds]
    expected = scipy.optimize.linprog(*model)
    model[1], model[3] = FORMS[seed](above), FORMS[seed](equal)
    result = cutplane.linprog(*model, method="highs")  # type: ignore[misc]
    assert (result.status, result.success) == (expected.status, True)
    for name in ("fun", "x", "slack", "con"):
        assert result[name] == pytest.approx(expected[name], abs=1e-5), name
    for name in ("ineqlin", "eqlin", "lower", "upper"):
        assert result[name].marginals == pytest.approx(expected[name].marginals, abs=1e-5), name
        assert result[name].residual == pytest.approx(expected[name].residual, abs=1e-5), name


def test_repeated_sparse_entries_add_up_and_stay_as_given() -> None:
    matrix = scipy.sparse.coo_array(([1, 1], ([0, 0], [0, 0])), (1, 1))
    assert cutplane.linprog([-1], matrix, [3]).fun == pytest.approx(-1.5) and matrix.nnz == 2


def test_linprog_proves_infeasible_and_unbounded() -> None:
    infeasible, unbounded = cutplane.linprog([1], [[1]], [-1]), cutplane.linprog([1, -1], A_eq=[[1, 0]], b_eq=[2])
    assert infeasible.status == 2 and infeasible.x is None and infeasible.ineqlin.marginals is None
    assert infeasible.farkas_ray[0] < 0
    assert unbounded.status == 3 and unbounded.improving_ray[1] > 0
    assert cutplane.linprog([1, -1], bounds=(-2, 3)).fun == pytest.approx(-5)


def test_vertex_breaks_a_tie() -> None:
    assert sorted(cutplane.linprog([1, 1], [[-1, -1]], [-1], vertex=True).x) == [0, 1]


@pytest.mark.parametrize("method", ["highs", "highs-ds", "highs-ipm", "simplex", "Revised Simplex"])
def test_a_scipy_method_that_ends_at_a_vertex_does_so_here(method: str) -> None:
    assert sorted(cutplane.linprog([1, 1], [[-1, -1]], [-1], method=method).x) == [0, 1]
    assert cutplane.linprog([1, 1], [[-1, -1]], [-1], method=method, vertex=False).x == pytest.approx(0.5)


def test_a_limit_of_1e20_is_infinite() -> None:
    assert cutplane.linprog([-1], bounds=(0, 1e20)).status == cutplane.linprog([1], bounds=(-1e20, 0)).status == 3
    assert cutplane.linprog([-1], [[1]], [1e30]).status == 3
    assert cutplane.solve_columns(duties, 0, [1e20] * 3, maximize=True).status == 3
    assert cutplane.linprog([-1], bounds=(0, 1e19)).fun == pytest.approx(-1e19)
    assert cutplane.linprog([1, 1], bounds=np.array([])).fun == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"A_ub": [[1, 1]]}, "b_ub must have 1"),
        ({"b_eq": [1]}, "b_eq must have 0"),
        ({"A_ub": [[1, np.inf]], "b_ub": [1]}, "A_ub holds inf in row 0, column 1"),
        ({"A_ub": [[1, 1]], "b_ub": [np.nan]}, "NaN"),
        ({"integrality": [0, 3]}, "semi-integer"),
        ({"integrality": [0, 0.5]}, "must be 0 or 1"),
    ],
)
def test_linprog_refuses_bad_data(arguments: dict[str, Any], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        cutplane.linprog([1, 1], **arguments)


def duties(request: PricingRequest) -> list[Column]:
    """Each pair of three trips, at a cost of one."""
    return [Column(1, dict.fromkeys(trips, 1), trips) for trips in ((0, 1), (1, 2), (0, 2))]


@pytest.mark.parametrize("maximize", [False, True])
def test_columns_come_back_with_their_tags(maximize: bool) -> None:
    result = cutplane.solve_columns(duties, *((-np.inf, [1] * 3) if maximize else ([1] * 3, np.inf)), maximize=maximize)
    assert result.fun == pytest.approx(1.5) and result.duals == pytest.approx([0.5] * 3)
    covered = np.zeros(3)
    for column, weight in zip(result.columns, result.weights, strict=True):
        covered[list(column.tag)] += weight
    assert covered == pytest.approx(1)


def test_a_reported_bound_is_given_at_a_limit_and_makes_no_verdict() -> None:
    def reporting(bound: float, **options: Any) -> cutplane.Result:
        def pricer(request: PricingRequest) -> list[Column]:
            request.report_bound(bound)
            return duties(request)

        return cutplane.solve_columns(pricer, [1] * 3, c=[1] * 3, A=np.eye(3), **options)

    stopped = reporting(1.25, max_iterations=1)
    assert (str(stopped.status), stopped.bound, stopped.warnings) == ("iteration_limit", 1.25, [])
    with pytest.warns(cutplane.CutplaneWarning, match="reported the bound 3"):
        result = reporting(3)
    assert result.success and (result.fun, result.bound) == pytest.approx((1.5, 1.5))


def test_a_row_that_no_column_covers_is_infeasible() -> None:
    assert cutplane.solve_columns(duties, [1] * 4).status == "infeasible"
    assert cutplane.solve_columns(duties, [1] * 4, c=[5], A=[[0], [0], [0], [1]]).fun == pytest.approx(6.5)


def test_a_failed_pricer_leaves_its_columns() -> None:
    replies = iter([duties])
    with pytest.raises(IndexError) as caught:
        cutplane.solve_columns(lambda request: next(replies, lambda _: [[]][1])(request), [1] * 3)
    assert [column.entries for column in vars(caught.value)["partial_result"].columns][1] == {1: 1, 2: 1}
    with pytest.raises(ValueError, match="must have 3 entries"):
        cutplane.solve_columns(lambda request: Column(1, [1, 1]), [1] * 3)


def test_geometric_programs() -> None:
    surface, volume = ([2, 2, 2], [[1, 1, 0], [1, 0, 1], [0, 1, 1]]), ([8], [[-1, -1, -1]])
    cube = cutplane.solve_gp(surface, [volume])
    assert cube.fun == pytest.approx(24, rel=1e-5) and cube.x == pytest.approx(2, rel=1e-2)
    assert cube.sensitivities == pytest.approx([-2 / 3], abs=1e-3)
    rectangle = cutplane.solve_gp((1, [1, 1]), [([1, 1], np.eye(2))], [(3, [1, -1])], maximize=True)
    assert rectangle.fun == pytest.approx(3 / 16, rel=1e-5)
    with pytest.raises(ValueError, match="must be positive"):
        cutplane.solve_gp(([1, -1], np.eye(2)))


@pytest.mark.parametrize("form", [np.asarray, scipy.sparse.csr_array])
def test_an_lmi_finds_the_largest_eigenvalue(form: Any) -> None:
    half = np.random.default_rng(0).normal(size=(6, 6))
    matrix = half + half.T
    result = cutplane.solve_lmi([1, 1], [[form(matrix), form(np.eye(6)), None], [None, None, [[1]]]])
    assert result.fun == pytest.approx(np.linalg.eigvalsh(matrix)[-1], rel=1e-5)
    assert np.trace(matrix @ result.dual[0] @ result.dual[0].T) == pytest.approx(result.bound, rel=1e-5)
    with pytest.raises(ValueError, match="F0 of block 0 must be symmetric"):
        cutplane.solve_lmi([1], [[form(half), np.eye(6)]])


def test_the_lowest_line_above_a_parabola_touches_at_both_ends() -> None:
    threads = set()

    def row(s: float) -> tuple[list[float], float]:
        threads.add(threading.get_ident())
        return [1, s], s * s

    with pytest.warns(cutplane.CutplaneWarning, match="can miss"):
        result = cutplane.solve_semi_infinite([1, 0.5], LinearFamily(IndexSet(0, 1), row))
    assert result.fun == pytest.approx(0.5, abs=1e-5) and result.violation <= 1e-9
    assert result.warnings == [result.caveat]
    assert [point.index for point in result.active_points] == pytest.approx([0, 1], abs=1e-3)
    assert threads == {threading.get_ident()}


def test_the_farthest_point_within_reach_of_a_square() -> None:
    def reach(x: Any, s: Any) -> tuple[float, Any]:
        return (x - s) @ (x - s) - 4.25, 2 * (x - s)

    result = cutplane.solve_semi_infinite(
        [1, 0], [ConvexFamily(IndexSet([0, 0], [1, 1], grid=2), reach)], maximize=True
    )
    assert result.fun == pytest.approx(2, rel=1e-5) and result.caveat is None
    with pytest.raises(ZeroDivisionError):
        cutplane.solve_semi_infinite([1], LinearFamily(IndexSet(0, 1), lambda s: ([1], 1 / s)))
