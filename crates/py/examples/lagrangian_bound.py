"""A Lagrangian bound: the Held-Karp bound on the shortest tour, from one-trees with a price on each city's degree."""

import kelley
import numpy as np
from kelley import Vector

import cutplane

CITIES = 30
MOST_PRICE = 100.0
"""The plain loop needs a box. cutplane is given none."""


class OneTrees:
    """The relaxation of a tour through random cities."""

    def __init__(self, seed: int) -> None:
        places = np.random.default_rng(seed).uniform(0, 100, (CITIES, 2))
        self.distances = np.linalg.norm(places[:, None] - places, axis=2)

    def __call__(self, prices: Vector) -> tuple[float, Vector]:
        """The priced length of the shortest one-tree, and each city's degree less two."""
        lengths = self.distances + prices[:, None] + prices
        # City 0 takes its two shortest edges, and Prim's method spans the others.
        edges = [(0, int(city)) for city in 1 + np.argsort(lengths[0, 1:])[:2]]
        outside, nearest = np.arange(CITIES) > 1, np.ones(CITIES, int)
        while outside.any():
            reach = np.where(outside, lengths[np.arange(CITIES), nearest], np.inf)
            city = int(reach.argmin())
            edges.append((city, nearest[city]))
            outside[city] = False
            nearest[lengths[city] < reach] = city
        excess = np.bincount(np.ravel(edges), minlength=CITIES).astype(np.float64) - 2
        return float(sum(self.distances[edge] for edge in edges) + prices @ excess), excess


def compare(seed: int = 0) -> kelley.Runs:
    """The bound and the number of oracle calls, by cutplane and by the plain loop."""
    one_trees, start = OneTrees(seed), np.zeros(CITIES)
    result = cutplane.maximize(one_trees, start)
    if not result.success:
        raise RuntimeError(result.message)

    def negated(prices: Vector) -> tuple[Vector, Vector]:
        value, slope = one_trees(prices)
        return -np.array([value]), -slope[None]

    value, calls = kelley.minimize(negated, np.zeros(CITIES), start, (-MOST_PRICE, MOST_PRICE))
    return {"cutplane": (result.fun, result.nfev), "plain loop": (-value, calls)}


if __name__ == "__main__":
    kelley.report(compare())
