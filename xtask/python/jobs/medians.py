"""The Lagrangian dual of a p-median problem in three forms, with no bounds on the multipliers."""

import numpy as np
from meter import Meter, Vector, Way, optimum

import cutplane


class Median:
    def __init__(self, points: int, medians: int, seed: int) -> None:
        places = np.random.default_rng(seed).uniform(0, 1000, (points, 2))
        self.distances, self.n, self.p = np.linalg.norm(places[:, None] - places, axis=2), points, medians
        self.start = np.full(points, 1e9)  # each point's distance to the nearest of the greedy medians
        for _ in range(medians):
            self.start = min(np.minimum(self.distances, self.start), key=np.sum)

    def price(self, multipliers: Vector, weight: float = 1) -> tuple[Vector, Vector]:
        """For each median, the reduced cost of its best cluster, and that cluster."""
        reduced = np.minimum(weight * self.distances - multipliers, 0)
        return reduced.sum(1), reduced < 0


def one_function(model: Median, meter: Meter) -> float | None:
    def oracle(multipliers: Vector) -> tuple[float, Vector]:
        meter.count()
        costs, clusters = model.price(multipliers)
        chosen = np.argpartition(costs, model.p)[: model.p]
        return multipliers.sum() + costs[chosen].sum(), 1.0 - clusters[chosen].sum(0)

    return optimum(cutplane.maximize(oracle, model.start, **meter.options))


def components(model: Median, meter: Meter) -> float | None:
    def oracle(y: Vector) -> tuple[Vector, Vector]:
        meter.count()
        costs, clusters = model.price(y[:-1])
        return np.minimum(costs - y[-1], 0), -np.c_[clusters, np.ones(model.n)] * (costs < y[-1])[:, None]

    start = np.r_[model.start, np.sort(model.price(model.start)[0])[model.p]]
    return optimum(
        cutplane.maximize(oracle, start, components=model.n, linear=np.r_[np.ones(model.n), model.p], **meter.options)
    )


def columns(model: Median, meter: Meter) -> float | None:
    def pricer(request: cutplane.PricingRequest) -> list[cutplane.Column]:
        meter.count()
        costs, clusters = model.price(request.duals[:-1], request.cost_weight)
        wanted = [
            j for j in np.argsort(costs)[: request.max_columns] if costs[j] - request.duals[-1] < request.threshold
        ]
        return [cutplane.Column(model.distances[j] @ clusters[j], np.r_[clusters[j], 1.0], tag=int(j)) for j in wanted]

    return optimum(
        cutplane.solve_columns(
            pricer, np.r_[np.ones(model.n), 0], np.r_[np.full(model.n, np.inf), model.p], **meter.options
        )
    )


def ways(points: str, medians: str, seed: str) -> dict[str, Way]:
    model = Median(int(points), int(medians), int(seed))
    return {
        "cutplane on one function": lambda meter: one_function(model, meter),
        "cutplane on components": lambda meter: components(model, meter),
        "cutplane on columns": lambda meter: columns(model, meter),
    }
