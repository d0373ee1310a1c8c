"""Models of linopy and networks of PyPSA, against their own HiGHS interface."""

from collections.abc import Callable
from operator import attrgetter
from typing import Any

import linopy
import numpy as np
import pandas as pd
import pypsa
import pytest
import xarray as xr
from plants import BUILD, DEMAND, MOST_BUILT, MOST_FUEL, PERIODS, RUN, SHAPES, close, structure

import cutplane
import cutplane.pypsa

pytestmark = pytest.mark.filterwarnings(
    "ignore:Variable .* has absent slots:linopy.config.LinopySemanticsWarning",
    "ignore:pandas infers the `str` dtype:FutureWarning",
    "ignore:no linking columns were found:cutplane.CutplaneWarning",
)
NETWORK_RESULTS = [
    "generators.p_nom_opt",
    "generators_t.p",
    "generators_t.mu_upper",
    "links_t.p1",
    "buses_t.marginal_price",
    "global_constraints.mu",
]


def plants(sense: str = "min", freeze: bool = False) -> Any:
    """With scaling factors, a third plant that is masked, and a row whose limit is infinite."""
    model = linopy.Model()
    plant, period = pd.RangeIndex(3, name="plant"), pd.RangeIndex(3, name="period")
    exists = xr.DataArray([True, True, False], [plant])
    size = model.add_variables(0, MOST_BUILT, [plant], name="size", mask=exists, scaling=10)
    output = model.add_variables(0, coords=[period, plant], name="output", mask=exists)
    model.add_variables(2, 2, name="unused")
    model.add_constraints(size - output >= 0, name="limit", mask=exists, freeze=freeze)
    model.add_constraints(output.sum("plant") == xr.DataArray(DEMAND, [period]), name="demand", scaling=0.5)
    model.add_constraints(output.sum("period") <= xr.DataArray([np.inf, MOST_FUEL, 0], [plant]), name="fuel")
    cost = (size * xr.DataArray([*BUILD, 1], [plant])).sum() + (output * xr.DataArray([*RUN, 1], [plant])).sum()
    model.add_objective(cost if sense == "min" else -cost, sense=sense, scaling=4)
    return model


def assert_alike(ours: Any, theirs: Any) -> None:
    assert (ours.status, ours.termination_condition) == (theirs.status, theirs.termination_condition)
    assert ours.objective.value == close(theirs.objective.value)
    xr.testing.assert_allclose(ours.solution, theirs.solution, atol=1e-3)
    xr.testing.assert_allclose(ours.dual, theirs.dual, atol=1e-3)


@pytest.mark.parametrize("sense", ["min", "max"])
def test_a_model_reads_as_after_highs(sense: str) -> None:
    theirs = plants(sense)
    theirs.solve("highs", io_api="direct", output_flag=False)
    for shape in SHAPES:
        ours = plants(sense, freeze=sense == "max")
        groups = [ours.constraints["demand"].sel(period=[t]) for t in PERIODS]
        result = cutplane.solve(ours, **structure(shape, [ours.variables["size"]], groups))
        assert result.fun == close(theirs.objective.value)
        assert_alike(ours, theirs)
    size = ours.variables["size"]
    for linking in ("size", [size.at[0], size.sel(plant=[1, 2])]):
        cutplane.solve(ours, benders=linking)
        assert_alike(ours, theirs)
    with pytest.raises(ValueError, match="another model"):
        cutplane.solve(theirs, benders=[size])


def test_a_failed_solve_leaves_no_values() -> None:
    model = plants()
    cutplane.solve(model)
    cutplane.solve(model, max_iterations=0)
    assert (model.status, model.termination_condition) == ("warning", "iteration_limit")
    assert np.isnan(model.objective.value) and "solution" not in model.variables["size"].data
    model.add_objective(-model.add_variables(name="free"), overwrite=True)
    assert cutplane.solve(model).status == model.termination_condition == "unbounded"
    model.add_constraints(model.variables["size"].sum() <= 1)
    cutplane.solve(model)
    assert (model.status, model.termination_condition) == ("warning", "infeasible")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda m, x: m.add_objective((x * x).sum(), overwrite=True), "quadratic terms"),
        (lambda m, x: m.add_variables(1, 2, semi_continuous=True, name="on"), "semi-continuous variables: on"),
        (lambda m, x: m.add_sos_constraints(x, 1, "choice"), "SOS constraints: x"),
        (lambda m, x: m.add_indicator_constraints(m.add_variables(binary=True), 1, x.sum() <= 1), "indicator"),
    ],
)
def test_what_is_not_linear_is_refused(change: Callable[[Any, Any], object], message: str) -> None:
    model = linopy.Model()
    change(model, model.add_variables(0, 1, [pd.RangeIndex(2, name="choice")], name="x"))
    with pytest.raises(ValueError, match=message):
        cutplane.solve(model)


def network() -> Any:
    random, built = np.random.default_rng(3), pypsa.Network()
    built.set_snapshots(range(8))
    built.snapshot_weightings *= 3.0
    built.add("Carrier", ["AC", "wind", "gas"], co2_emissions=[0, 0, 0.5])
    built.add("Bus", ["north", "south"], carrier="AC")
    built.add("Load", "town", bus="south", p_set=random.uniform(40, 90, 8))
    new = {"p_nom_extendable": True}
    wind = random.uniform(0.1, 0.9, 8)
    built.add("Generator", "wind", bus="north", carrier="wind", capital_cost=400, p_max_pu=wind, **new)
    built.add("Generator", "gas", bus="south", carrier="gas", capital_cost=90, marginal_cost=20, p_nom=5, **new)
    built.add("Link", "cable", bus0="north", bus1="south", carrier="AC", capital_cost=15, efficiency=0.95, **new)
    built.add("GlobalConstraint", "co2", carrier_attribute="co2_emissions", sense="<=", constant=300)
    return built


def test_a_network_reads_as_after_highs() -> None:
    def reserve(built: Any, snapshots: Any) -> None:
        assert list(snapshots) == list(range(7))
        built.model.add_constraints(built.model["Generator-p_nom"].sum() >= 100, name="reserve")

    usual: dict[str, Any] = {"snapshots": range(7), "extra_functionality": reserve, "include_objective_constant": True}
    theirs = network()
    theirs.optimize(**usual, assign_all_duals=True, log_to_console=False)
    for benders in (None, "auto", ["Generator-p_nom", "Link-p_nom"]):
        ours = network()
        outcome = cutplane.pypsa.optimize(ours, **usual, assign_all_duals=True, benders=benders)
        assert outcome == ("ok", "optimal") and "reserve" in ours.model.constraints
        assert ours.objective == outcome.result.fun == pytest.approx(theirs.objective, rel=1e-6)
        for read in map(attrgetter, NETWORK_RESULTS):
            assert read(ours).to_numpy() == pytest.approx(read(theirs).to_numpy(), abs=1e-2, nan_ok=True)


def test_an_infeasible_network_gets_no_results() -> None:
    built = network()
    with pytest.raises(TypeError, match=r"cutplane\.pypsa\.optimize"):
        cutplane.solve(built)
    built.global_constraints.loc["co2", "constant"] = -1
    built.optimize.create_model(include_objective_constant=False)
    assert cutplane.pypsa.solve_model(built, solver_options={"benders": "auto"}) == ("warning", "infeasible")
    assert not built.is_solved and built.generators_t.p.empty


@pytest.mark.parametrize("benders", [None, ["Generator-p_nom", "Generator-n_mod", "Link-p_nom"]])
def test_a_network_is_built_in_whole_modules(benders: list[str] | None) -> None:
    ours, theirs = network(), network()
    for built in (ours, theirs):
        built.generators["p_nom_mod"] = 35.0
    theirs.optimize(include_objective_constant=False, log_to_console=False, mip_rel_gap=0)
    assert cutplane.pypsa.optimize(ours, include_objective_constant=False, benders=benders) == ("ok", "optimal")
    assert ours.objective == pytest.approx(theirs.objective, rel=2e-6)
    assert ours.generators.p_nom_opt.to_numpy() == pytest.approx(theirs.generators.p_nom_opt.to_numpy())
