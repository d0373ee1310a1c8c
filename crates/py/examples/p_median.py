"""p-median clustering by branch and cut: choose p of the points so that all are near one that is chosen."""

import numpy as np
from numpy.typing import NDArray

import cutplane

Array = NDArray[np.float64]


def random_distances(points: int, seed: int) -> Array:
    """The distances between random points of the unit square."""
    places = np.random.default_rng(seed).random((points, 2))
    return np.asarray(np.linalg.norm(places[:, None] - places, axis=2))


def cluster(distances: Array, medians: int) -> cutplane.Result:
    """The least sum of distances to the nearest median. The result's `x` is 1 at each median."""
    points = len(distances)
    order, everyone = distances.argsort(axis=1), np.arange(points)

    def service(chosen: Array) -> tuple[Array, Array]:
        # A point draws on its nearest medians until it has one in all. The last of them lies at `reach`.
        last = np.minimum((chosen[order].cumsum(axis=1) < 1).sum(axis=1), points - 1)
        reach = distances[everyone, order[everyone, last]]
        savings = np.maximum(reach[:, None] - distances, 0)
        return reach - savings @ chosen, -savings

    count = cutplane.LinearConstraint(np.ones(points), medians, medians)
    start = np.full(points, medians / points)
    return cutplane.minimize(service, start, bounds=(0, 1), constraints=count, components=points, integrality=1)


if __name__ == "__main__":
    result = cluster(random_distances(60, seed=0), medians=6)
    print(f"{result.status}: {result.fun:.4f} with the medians {np.flatnonzero(result.x)}, in {result.nodes} nodes")
