"""The portfolio of least CVaR whose expected return is above that of most assets."""

import numpy as np
from meter import TOLERANCE, Meter, Vector, Way, add_rows, optimum, program, solved

import cutplane

TAIL, SECTORS, SECTOR_LIMIT, TARGET_QUANTILE = 0.05, 8, 0.2, 0.6
STEP = 0.1
"""In-out asks this share of the way from the best point to the cuts' minimum."""


class Market:
    """Fat-tailed monthly returns in percent, from a market factor, sector factors and noise."""

    def __init__(self, assets: int, scenarios: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        sector, beta = np.arange(assets) % SECTORS, random.uniform(0.5, 1.5, assets)
        noise = random.uniform(4, 10, assets)
        self.mean = 0.6 * beta + random.normal(0, 0.2, assets)
        self.returns = np.empty((scenarios, assets))
        for block in np.array_split(self.returns, 100):
            factors = random.normal(size=(len(block), 1 + SECTORS))
            shocks = 3 * beta * factors[:, :1] + 2 * factors[:, 1 + sector] + noise * random.normal(size=block.shape)
            block[:] = self.mean + shocks * np.sqrt(3 / random.chisquare(5, (len(block), 1)))
        # The rows: the expected return, the budget, and each sector's share.
        self.rows = np.vstack([self.mean, np.ones(assets), sector == np.arange(SECTORS)[:, None]])
        self.upper = np.r_[np.inf, 1, np.full(SECTORS, SECTOR_LIMIT)]
        self.lower = np.r_[np.quantile(self.mean, TARGET_QUANTILE), 1, np.full(SECTORS, -np.inf)]
        self.assets = assets

    def cvar(self, weights: Vector, meter: Meter) -> tuple[float, Vector]:
        """The oracle: the mean loss of the worst scenarios, and its subgradient."""
        meter.count()
        count = round(TAIL * len(self.returns))
        worst = np.argpartition(self.returns @ weights, count)[:count]
        slope = -self.returns[worst].mean(axis=0)
        return float(slope @ weights), slope


def by_cutplane(market: Market, meter: Meter) -> float | None:
    start = np.full(market.assets, 1 / market.assets)
    rows = cutplane.LinearConstraint(market.rows, market.lower, market.upper)
    return optimum(cutplane.minimize(market.cvar, start, (meter,), bounds=(0, None), constraints=rows, **meter.options))


def by_loop(market: Market, meter: Meter) -> float:
    size = market.assets
    rows, bounds = (
        np.c_[market.rows, np.zeros(len(market.rows))],
        (np.r_[np.zeros(size), -1e3], np.full(size + 1, np.inf)),
    )
    master = program(np.r_[np.zeros(size), 1], rows, (market.lower, market.upper), bounds)
    best, value, share = np.zeros(size), np.inf, 1.0
    while True:
        vertex, bound = solved(master)[:size], master.getObjectiveValue()
        if value - bound <= TOLERANCE * max(1, abs(bound)):
            return value
        query = best + share * (vertex - best)
        risk, slope = market.cvar(query, meter)
        add_rows(master, np.r_[slope, -1][None], np.array([-np.inf]), np.zeros(1))
        share = STEP if slope @ vertex > bound + 1e-9 else 1.0
        if risk < value:
            best, value = query, risk


def ways(assets: str, scenarios: str, seed: str) -> dict[str, Way]:
    market = Market(int(assets), int(scenarios), int(seed))
    return {"cutplane": lambda meter: by_cutplane(market, meter), "in-out": lambda meter: by_loop(market, meter)}
