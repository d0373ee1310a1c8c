"""The first calls on a function of many variables, whose oracle costs next to nothing."""

import numpy as np
from meter import Meter, Vector, Way

import cutplane


def ways(variables: str, calls: str, seed: str) -> dict[str, Way]:
    target = np.random.default_rng(int(seed)).normal(size=int(variables))

    def by_cutplane(meter: Meter) -> float | None:
        def distance(x: Vector) -> tuple[float, Vector]:
            meter.count()
            return np.abs(x - target).sum(), np.sign(x - target)

        result = cutplane.minimize(distance, 0 * target, maxiter=int(calls), **meter.options)
        return float(result.fun) if meter.calls == int(calls) else None

    return {"cutplane": by_cutplane}
