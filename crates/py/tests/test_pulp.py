"""Problems of PuLP, against its own HiGHS interface."""

from typing import Any

import pulp
import pytest
from plants import BUILD, DEMAND, MOST_BUILT, MOST_FUEL, PERIODS, PLANTS, RUN, SHAPES, close, structure

import cutplane
from cutplane.pulp import CUTPLANE


def plants(sense: int = pulp.LpMinimize) -> tuple[Any, dict[int, Any]]:
    problem = pulp.LpProblem("plants", sense)
    size = {p: problem.add_variable(f"size{p}", 0, MOST_BUILT) for p in PLANTS}
    output = {(t, p): problem.add_variable(f"output{t}{p}", 0) for t in PERIODS for p in PLANTS}
    costs = [BUILD[p] * size[p] for p in PLANTS] + [RUN[p] * each for (_, p), each in output.items()]
    problem += sense * pulp.lpSum(costs) + 11
    for (_, p), each in output.items():
        problem += size[p] >= each
    for t in PERIODS:
        problem += output[t, 0] + output[t, 1] == DEMAND[t], f"demand{t}"
    problem += pulp.lpSum(output[t, 1] for t in PERIODS) + 1 <= MOST_FUEL + 1, "fuel"
    return problem, size


@pytest.mark.parametrize("sense", [pulp.LpMinimize, pulp.LpMaximize])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_problem_reads_as_after_highs(shape: str, sense: int) -> None:
    (ours, size), (theirs, _) = plants(sense), plants(sense)
    groups = ["demand0", ["demand1"], [ours.get_constraint_by_name("demand2")]]
    solver = CUTPLANE(msg=False, **structure(shape, size, groups))
    assert ours.solve(solver) == theirs.solve(pulp.HiGHS(msg=False)) == pulp.LpStatusOptimal
    assert solver.result is not None and solver.result.fun == close(theirs.objective.value())
    assert ours.sol_status == theirs.sol_status and ours.objective.value() == close(theirs.objective.value())
    # PuLP gives HiGHS the negated objective of a maximum, and does not turn the duals back.
    for variable, expected in zip(ours.variables(), theirs.variables(), strict=True):
        assert (variable.varValue, variable.dj) == close((expected.varValue, sense * expected.dj))
    for constraint, expected in zip(ours.constraints(), theirs.constraints(), strict=True):
        assert (constraint.pi, constraint.slack) == close((sense * expected.pi, -expected.value()))


def test_a_failed_solve_leaves_no_values() -> None:
    problem, size = plants()
    cutplane.solve(problem, benders=["size0", size[1]])
    assert problem.solve(CUTPLANE(msg=False, max_iterations=0)) == pulp.LpStatusNotSolved
    assert size[0].varValue is None
    cutplane.solve(problem)
    size[0].upBound = 1
    assert problem.solve(CUTPLANE(msg=False, gapRel=1e-7).copy()) == pulp.LpStatusInfeasible
    assert size[0].varValue is None and problem.get_constraint_by_name("fuel").pi is None
    size[0].upBound = None
    problem.setObjective(-size[0])
    assert cutplane.solve(problem).status == "unbounded" and problem.status == pulp.LpStatusUnbounded


def test_a_problem_needs_no_objective() -> None:
    problem, _ = plants()
    problem.objective = None
    assert problem.solve(CUTPLANE(msg=False)) == pulp.LpStatusOptimal and problem.valid(1e-6)


def test_what_is_not_linear_is_refused() -> None:
    problem, size = plants()
    with pytest.raises(ValueError, match="another model"):
        cutplane.solve(problem, benders=plants()[1])
    problem.sos1["either"] = {size[0]: 1, size[1]: 2}
    with pytest.raises(ValueError, match="SOS constraints: either"):
        cutplane.solve(problem)


def test_a_decomposition_goes_by_variables_and_names() -> None:
    (ours, size), (theirs, their_size) = plants(), plants()
    decomposition = cutplane.Decomposition(ours, benders=size)
    decomposition.change(bounds={size[0]: (7.25, None)}, row_bounds={"fuel": (None, 1.9)})
    decomposition.add_row({"size0": 1}, lower=7.5)
    theirs += their_size[0] >= 7.5
    theirs.solve(pulp.HiGHS(msg=False))
    assert decomposition.resolve().success and ours.objective.value() == close(theirs.objective.value())


def test_integer_variables_are_whole_unless_mip_is_off() -> None:
    problem = pulp.LpProblem("vans")
    vans = problem.add_variable("vans", 0, cat=pulp.LpInteger)
    problem += 3 * vans
    problem += 2 * vans >= 5, "load"
    assert problem.solve(CUTPLANE(msg=False)) == pulp.LpStatusOptimal
    assert vans.value() == 3 and problem.get_constraint_by_name("load").pi is None
    assert problem.solve(CUTPLANE(msg=False, mip=False)) == pulp.LpStatusOptimal and vans.value() == close(2.5)
