"""The Held-Karp bound on cities in clusters or on a grid, whose many ties make the dual degenerate."""

from pathlib import Path

import numpy as np
from meter import Meter, Way, optimum

import cutplane

CLUSTERS, GRID_WIDTH = 10, 20


def ways(layout: str, cities: str, seed: str) -> dict[str, Way]:
    count, random = int(cities), np.random.default_rng(int(seed))
    if layout == "grid":
        places = 100.0 * np.column_stack(np.divmod(random.permutation(count), GRID_WIDTH))
    else:
        places = random.choice(random.uniform(0, 1e6, (CLUSTERS, 2)), count) + random.normal(0, 2e4, (count, 2))
    lines = "".join(f"{city} {x:.0f} {y:.0f}\n" for city, (x, y) in enumerate(places, 1))
    path = Path(f"{layout}.tsp")
    path.write_text(f"TYPE: TSP\nDIMENSION: {count}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{lines}")

    def by_cutplane(meter: Meter) -> float | None:
        result = cutplane.solve(path, **meter.options)
        meter.calls = result.nfev
        return optimum(result)

    return {"cutplane": by_cutplane}
