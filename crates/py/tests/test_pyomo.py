"""Models of Pyomo, against its own HiGHS interface."""

from collections.abc import Callable
from typing import Any

import pyomo.environ as pyo
import pytest
from plants import BUILD, DEMAND, MOST_BUILT, MOST_FUEL, PERIODS, PLANTS, RUN, SHAPES, close, structure
from pyomo import dae, gdp

import cutplane
import cutplane.pyomo


def plants(sense: Any = pyo.minimize) -> Any:
    """With a range, a constant, and components that are fixed, unused or deactivated."""
    model = pyo.ConcreteModel()
    model.size = pyo.Var(PLANTS, bounds=(0, MOST_BUILT))
    model.stock = pyo.Var()
    model.stock.fix(3)
    model.unused = pyo.Var(initialize=5, domain=pyo.Integers)
    model.most = pyo.Param(initialize=MOST_FUEL, mutable=True)
    model.period = pyo.Block(PERIODS)
    for t, period in model.period.items():
        period.output = pyo.Var(PLANTS, domain=pyo.NonNegativeReals)
        period.limit = pyo.Constraint(PLANTS, rule=lambda period, p: period.output[p] <= model.size[p])
        period.demand = pyo.Constraint(expr=sum(period.output.values()) == DEMAND[t])
    model.fuel = pyo.Constraint(expr=(1, sum(model.period[:].output[1]) + model.stock, model.most + 3))
    model.settled = pyo.Constraint(expr=model.stock <= 4)
    model.off = pyo.Block()
    model.off.curve = pyo.Constraint(expr=model.size[0] ** 2 <= -1)
    model.off.deactivate()
    cost = sum(BUILD[p] * model.size[p] + RUN[p] * sum(model.period[:].output[p]) for p in PLANTS)
    model.cost = pyo.Objective(expr=int(sense) * cost + 2 * model.stock, sense=sense)
    model.dual, model.rc = pyo.Suffix(direction=pyo.Suffix.IMPORT), pyo.Suffix(direction=pyo.Suffix.IMPORT)
    return model


def reading(model: Any) -> dict[str, float]:
    variables = [variable for variable in model.component_data_objects(pyo.Var) if not variable.fixed]
    return (
        {"objective": pyo.value(model.cost)}
        | {variable.name: variable.value for variable in variables}
        | {f"stale {variable.name}": float(variable.stale) for variable in variables}
        | {f"rc {variable.name}": cost for variable, cost in model.rc.items() if not variable.fixed}
        | {f"dual {constraint.name}": dual for constraint, dual in model.dual.items()}
    )


def after_highs(model: Any) -> Any:
    pyo.SolverFactory("highs").solve(model)
    return close(reading(model))


@pytest.mark.parametrize("sense", [pyo.minimize, pyo.maximize])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_model_reads_as_after_highs(shape: str, sense: Any) -> None:
    expected, model = after_highs(plants(sense)), plants(sense)
    groups = [model.period[0].demand, "period[1].demand", [model.period[2].demand, model.off]]
    results = pyo.SolverFactory("cutplane").solve(model, **structure(shape, [model.size, model.stock], groups))
    assert pyo.check_optimal_termination(results) and reading(model) == expected
    assert [results.problem.lower_bound, results.problem.upper_bound] == close([pyo.value(model.cost)] * 2)


def test_blocks_slices_and_names_select() -> None:
    expected, model = after_highs(plants()), plants()
    for keywords in ({"benders": "size"}, {"benders": model.size[:]}, {"blocks": model.period[:].demand}):
        assert cutplane.solve(model, **keywords).success and reading(model) == expected
    with pytest.raises(ValueError, match="size belongs to another model"):
        cutplane.solve(model, benders=[(other := plants()).size, other.stock])
    with pytest.raises(KeyError, match="no variable 'sise'"):
        cutplane.solve(model, benders=["sise"])
    with pytest.raises(TypeError, match="fuel is not a variable"):
        cutplane.solve(model, benders=[model.fuel])


def test_a_solution_can_be_loaded_later() -> None:
    expected, model = after_highs(plants()), plants()
    with pyo.SolverFactory("cutplane", options={"benders": "size"}) as solver:
        solver.options["tolerance"] = 1e-8
        results = solver.solve(model, load_solutions=False, timelimit=60, keepfiles=False)
    assert solver.available() and len(solver.version()) == 3 and model.size[0].value is None
    model.solutions.load_from(results)
    assert reading(model) == expected


def test_a_failed_solve_leaves_no_values() -> None:
    model, solver = plants(), pyo.SolverFactory("cutplane")
    assert solver.solve(model, max_iterations=0).solver.termination_condition == "maxIterations"
    solver.solve(model)
    model.stock.fix(5)
    assert solver.solve(model).solver.termination_condition == "infeasible"
    assert model.size[0].value is None and not model.dual and model.stock.value == 5
    model.stock.fix(3)
    model.cost.expr -= model.unused
    assert solver.solve(model, relax=True).solver.termination_condition == "unbounded"


@pytest.mark.parametrize(
    ("component", "message"),
    [
        (lambda m: pyo.Constraint(expr=m.size[0] * m.size[1] <= 1), "nonlinear terms: extra"),
        (lambda m: pyo.Constraint(expr=pyo.exp(m.size[0]) <= 9), "nonlinear terms: extra"),
        (lambda m: pyo.Objective(expr=m.size[0]), "several active objectives: cost, extra"),
        (lambda m: pyo.SOSConstraint(var=m.size, sos=1), "SOSConstraint: extra"),
        (lambda m: gdp.Disjunction(expr=[[m.size[0] == 0], [m.size[1] == 0]]), "Disjunct"),
        (lambda m: pyo.LogicalConstraint(expr=m.flag), "LogicalConstraint: extra"),
        (lambda m: dae.DerivativeVar(m.level), "DerivativeVar: extra"),
    ],
)
def test_what_is_not_linear_is_refused(component: Callable[[Any], Any], message: str) -> None:
    model = plants()
    model.flag, model.time = pyo.BooleanVar(), dae.ContinuousSet(bounds=(0, 1))
    model.level = pyo.Var(model.time)
    model.extra = component(model)
    with pytest.raises(ValueError, match=message):
        cutplane.solve(model)


def test_fixed_variables_may_cancel_a_limit_but_for_rounding() -> None:
    model = pyo.ConcreteModel()
    model.x, model.y = pyo.Var([0, 1]), pyo.Var(bounds=(1, 2))
    model.x[0].fix(0.1)
    model.x[1].fix(0.2)
    model.total, model.cost = pyo.Constraint(expr=model.x[0] + model.x[1] == 0.3), pyo.Objective(expr=model.y)
    assert cutplane.solve(model).fun == pytest.approx(1)


def test_integer_variables_are_whole_and_have_no_duals() -> None:
    model = pyo.ConcreteModel()
    model.vans = pyo.Var(domain=pyo.NonNegativeIntegers)
    model.carried = pyo.Constraint(expr=2 * model.vans >= 5)
    model.cost = pyo.Objective(expr=3 * model.vans)
    model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
    results = pyo.SolverFactory("cutplane").solve(model, load_solutions=False)
    model.solutions.load_from(results)
    assert model.vans.value == 3 and results.problem.upper_bound == 9 and not model.dual
