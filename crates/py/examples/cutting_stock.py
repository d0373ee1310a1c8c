"""Cutting stock by column generation: the fewest rolls, in fractions, from which the ordered pieces can be cut."""

import kelley
import numpy as np
from kelley import Vector

import cutplane

SIZES, WIDTH = 60, 1000


class Orders:
    """Sizes, and how many pieces of each are wanted."""

    def __init__(self, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.sizes = random.choice(np.arange(50, 500), SIZES, replace=False)
        self.demands = random.integers(1, 100, SIZES).astype(float)

    def best_pattern(self, prices: Vector) -> Vector:
        """How many pieces of each size make a roll worth most: a knapsack, by dynamic programming."""
        worth, last = np.zeros(WIDTH + 1), np.full(WIDTH + 1, -1)
        for item in np.flatnonzero(prices > 0):
            size = self.sizes[item]
            for start in range(size, WIDTH + 1, size):
                room = np.arange(start, min(start + size, WIDTH + 1))
                room = room[worth[room - size] + prices[item] > worth[room]]
                worth[room], last[room] = worth[room - size] + prices[item], item
        pattern, width = np.zeros(SIZES), WIDTH
        while last[width] >= 0:
            pattern[last[width]] += 1
            width -= self.sizes[last[width]]
        return pattern

    def first_patterns(self) -> Vector:
        """A pattern for each size alone."""
        return np.diag(WIDTH // self.sizes).astype(float)


def by_prices(orders: Orders) -> tuple[float, int]:
    """The dual: the highest prices at which no pattern is worth more than a roll. The cuts' weights are the plan."""

    def separate(prices: Vector) -> list[cutplane.Cut]:
        pattern = orders.best_pattern(prices)
        return [cutplane.Cut.feasibility(pattern, 1.0, tag=pattern)] if pattern @ prices > 1 else []

    known = cutplane.LinearConstraint(orders.first_patterns(), ub=1)
    # The prices at which waste is free. This guess saves a third of the calls, and a simplex master cannot use it.
    start = orders.sizes / WIDTH
    result = cutplane.maximize(
        separate, start, bounds=(0, None), constraints=known, linear=orders.demands, components=0
    )
    if not result.success:
        raise RuntimeError(result.message)
    return result.fun, result.nfev


def by_pricer(orders: Orders) -> tuple[float, int]:
    """The primal, with the patterns as columns."""

    def pricer(request: cutplane.PricingRequest) -> cutplane.Column:
        return cutplane.Column(1.0, orders.best_pattern(request.duals))

    result = cutplane.solve_columns(
        pricer, orders.demands, c=np.ones(SIZES), A=orders.first_patterns(), tol=kelley.TOLERANCE
    )
    if not result.success:
        raise RuntimeError(result.message)
    return result.fun, result.nfev


def by_plain_loop(orders: Orders) -> tuple[float, int]:
    """Kelley's method on the prices, which is column generation with a simplex master."""
    master = kelley.linear_program(-orders.demands, np.zeros(SIZES), np.full(SIZES, np.inf))
    for pattern in orders.first_patterns():
        kelley.add_row(master, -np.inf, pattern, 1.0)
    calls = 0
    while True:
        rolls, prices = -kelley.optimise(master), np.array(master.getSolution().col_value)
        pattern, calls = orders.best_pattern(prices), calls + 1
        # Farley's bound is rolls / (pattern @ prices).
        if pattern @ prices <= 1 + kelley.TOLERANCE:
            return rolls, calls
        kelley.add_row(master, -np.inf, pattern, 1.0)


def compare(seed: int = 0) -> kelley.Runs:
    """The optimum and the number of pricing calls, by cutplane and by the plain loop."""
    orders = Orders(seed)
    return {"cutplane": by_prices(orders), "solve_columns": by_pricer(orders), "plain loop": by_plain_loop(orders)}


if __name__ == "__main__":
    kelley.report(compare())
