"""Benders decomposition with HiGHS subproblems: how much to build at each plant, before the demand is known."""

import kelley
import numpy as np
from kelley import Vector

import cutplane

PLANTS, MARKETS, SCENARIOS = 25, 30, 8
MOST_CAPACITY = 200.0
SHORTAGE_COST = 30.0


class Recourse:
    """The expected cost of shipping and shortage, with a warm LP for each scenario."""

    def __init__(self, seed: int) -> None:
        random = np.random.default_rng(seed)
        plants, markets = random.random((PLANTS, 1, 2)), random.random((MARKETS, 2))
        self.building_costs = random.uniform(3, 5, PLANTS)
        # A shipment from each plant to each market, then each market's shortage.
        costs = np.r_[20 * np.linalg.norm(plants - markets, axis=2).ravel(), np.full(MARKETS, SHORTAGE_COST)]
        leaving = np.kron(np.eye(PLANTS, PLANTS + 1), np.ones(MARKETS))
        arriving = np.tile(np.eye(MARKETS), PLANTS + 1)
        self.models = []
        for demands in random.uniform(0, 40, (SCENARIOS, MARKETS)):
            model = kelley.linear_program(costs / SCENARIOS, np.zeros(len(costs)), np.full(len(costs), np.inf))
            for row in leaving:
                kelley.add_row(model, -np.inf, row, 0.0)
            for row, demand in zip(arriving, demands, strict=True):
                kelley.add_row(model, demand, row, np.inf)
            self.models.append(model)

    def __call__(self, capacities: Vector) -> tuple[Vector, Vector]:
        """Each scenario's cost, and as its subgradient the duals of the capacities."""
        values, slopes = [], []
        for model in self.models:
            for plant, capacity in enumerate(capacities):
                model.changeRowBounds(plant, -np.inf, capacity)
            values.append(kelley.optimise(model))
            slopes.append(model.getSolution().row_dual[:PLANTS])
        return np.array(values), np.array(slopes)


def compare(seed: int = 0) -> kelley.Runs:
    """The optimum and the number of oracle calls, by cutplane and by the plain loop."""
    recourse, start, box = Recourse(seed), np.zeros(PLANTS), (0.0, MOST_CAPACITY)
    result = cutplane.minimize(recourse, start, bounds=box, linear=recourse.building_costs, components=SCENARIOS)
    if not result.success:
        raise RuntimeError(result.message)
    plain = kelley.minimize(Recourse(seed), recourse.building_costs, start, box)
    return {"cutplane": (result.fun, result.nfev), "plain loop": plain}


if __name__ == "__main__":
    kelley.report(compare())
