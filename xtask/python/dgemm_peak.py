"""Prints as JSON the best rate at which NumPy's BLAS multiplies dense matrices, and which BLAS that is."""

import json
import time

import numpy as np
from threadpoolctl import threadpool_info  # type: ignore

ORDER = 2000
RUNS = 30


def main() -> None:
    left, right = np.random.default_rng(0).normal(size=(2, ORDER, ORDER))
    product, least = np.empty((ORDER, ORDER)), float("inf")
    for _ in range(RUNS):
        started = time.perf_counter()
        np.matmul(left, right, out=product)
        least = min(least, time.perf_counter() - started)
    blases = [pool for pool in threadpool_info() if pool["user_api"] == "blas"]
    names = [f"{blas['internal_api']} {blas['version']}, {blas.get('architecture', 'own')} kernels" for blas in blases]
    library = f"NumPy {np.__version__} ({'; '.join(names) or 'an unknown BLAS'})"
    print(json.dumps({"flops": 2 * ORDER**3 / least, "library": library}))


if __name__ == "__main__":
    main()
