"""The cheapest whole modules on a network's links that carry all traffic to a hub, whichever one link fails."""

from itertools import combinations

import numpy as np
from numpy.typing import NDArray

import cutplane

MODULE = 10.0
"""The traffic that one module carries."""


class Network:
    """Towns that may all be linked, each with traffic for the hub, which is town 0."""

    def __init__(self, towns: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        places, self.links = random.random((towns, 2)), np.array(list(combinations(range(towns), 2)))
        self.costs = np.ceil(100 * np.linalg.norm(places[self.links[:, 0]] - places[self.links[:, 1]], axis=1))
        self.traffic = np.r_[0, random.integers(1, 15, towns - 1)]


def design(network: Network) -> cutplane.Result:
    """The result's `x` has the modules of each link."""
    # The traffic gets through if that of every region without the hub can leave it. A small network's regions can be
    # listed; in a large one, a minimum cut for each failure finds the worst.
    towns = len(network.traffic)
    regions = (np.arange(2, 2**towns, 2)[:, None] >> np.arange(towns)) & 1
    leaving = regions[:, network.links[:, 0]] != regions[:, network.links[:, 1]]
    # Modules are whole, so what a region needs is rounded up.
    needed = np.ceil(regions @ network.traffic / MODULE)

    def shortfalls(modules: NDArray[np.float64]) -> list[cutplane.Cut]:
        cuts = []
        for failed in range(len(modules)):
            surviving = leaving * (np.arange(len(modules)) != failed).astype(float)
            lacking = needed - surviving @ modules
            if lacking[worst := lacking.argmax()] > 1e-9:
                cuts.append(cutplane.Cut.feasibility(-surviving[worst], -needed[worst]))
        return cuts

    most = needed.max()
    start = np.full(len(network.links), most / 2)
    return cutplane.minimize(shortfalls, start, bounds=(0, most), linear=network.costs, components=0, integrality=1)


if __name__ == "__main__":
    network = Network(towns=7, seed=0)
    result = design(network)
    print(f"{result.status}: a cost of {result.fun:g} in {result.nodes} nodes")
    for link in np.flatnonzero(result.x):
        print(f"{network.links[link]}: {result.x[link]:g} modules")
