"""A linear program whose rows are uncertain within ellipsoids: `a @ x + norm(P @ x) <= b`, with `x` in the unit box."""

import clarabel  # type: ignore
import numpy as np
from meter import Meter, Vector, Way, optimum
from scipy import sparse

import cutplane


def ways(variables: str, rows: str, support: str, axes: str, seed: str) -> dict[str, Way]:
    """Each row has `support` variables, and an ellipsoid with so many random `axes`; 0 means one for each variable."""
    n, m, k, random = int(variables), int(rows), int(support), np.random.default_rng(int(seed))

    def spread(block: Vector, columns: Vector) -> sparse.csr_matrix:
        entries = sparse.coo_matrix(block)
        return sparse.csr_matrix((entries.data, (entries.row, columns[entries.col])), (len(block), n))

    supports = [random.choice(n, k, replace=False) for _ in range(m)]
    shapes = (random.normal(size=(int(axes), k)) if int(axes) else np.diag(random.random(k)) for _ in range(m))
    ellipsoids = [spread(0.3 * shape, columns) for shape, columns in zip(shapes, supports, strict=True)]
    normals = [spread(random.random((1, k)), columns) for columns in supports]
    limits, gains = k * random.uniform(0.1, 0.3, m), random.random(n)
    all_normals, all_axes = sparse.vstack(normals).tocsr(), sparse.vstack(ellipsoids).tocsr()

    def by_cutplane(meter: Meter) -> float | None:
        def violated(x: Vector) -> list[cutplane.Cut]:
            meter.count()
            excess = all_normals @ x + np.linalg.norm((all_axes @ x).reshape(m, -1), axis=1) - limits
            return [
                cutplane.Cut.second_order(ellipsoids[i], 0, normals[i], limits[i]) for i in np.flatnonzero(excess > 0)
            ]

        return optimum(
            cutplane.minimize(violated, np.zeros(n), bounds=(0, 1), linear=-gains, components=0, **meter.options)
        )

    def by_clarabel(meter: Meter) -> float | None:
        identity = sparse.identity(n)
        blocks = [-identity, identity, *(block for pair in zip(normals, ellipsoids, strict=True) for block in pair)]
        sides = [
            np.zeros(n),
            np.ones(n),
            *(np.r_[b, np.zeros(p.shape[0])] for b, p in zip(limits, ellipsoids, strict=True)),
        ]
        cones = [clarabel.NonnegativeConeT(2 * n), *(clarabel.SecondOrderConeT(1 + p.shape[0]) for p in ellipsoids)]
        matrix, settings = sparse.vstack(blocks).tocsc(), clarabel.DefaultSettings()
        settings.verbose, settings.time_limit, settings.max_threads = False, meter.options["time_limit"], 1
        solution = clarabel.DefaultSolver(
            sparse.csc_matrix((n, n)), -gains, matrix, np.concatenate(sides), cones, settings
        ).solve()
        return float(solution.obj_val) if str(solution.status).endswith("Solved") else None

    return {"cutplane": by_cutplane, "Clarabel": by_clarabel}
