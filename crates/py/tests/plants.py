"""One small model that the tests state in each modelling tool, and its optimum by SciPy's HiGHS.

Two plants are built, and then run in each of three periods. Fuel is shared between the periods. The optimum and its
duals are unique.
"""

from typing import Any

import numpy as np
import pytest
import scipy.optimize

PLANTS, PERIODS = range(2), range(3)
BUILD, RUN, DEMAND = [7.0, 2.0], [1.0, 4.5], [4.0, 9.0, 6.5]
MOST_BUILT, MOST_FUEL = 20.0, 2.0
"""The limits on each plant's capacity, and on the second plant's total output."""
SHAPES = ["whole", "benders", "blocks", "blocks auto"]


def arrays() -> dict[str, Any]:
    """The columns are the capacities, then the outputs by period. The rows are the limits by period, then fuel."""
    limits = np.hstack([-np.tile(np.eye(2), (3, 1)), np.eye(6)])
    return {
        "c": np.r_[BUILD, np.tile(RUN, 3)],
        "A_ub": np.vstack([limits, np.r_[0, 0, np.tile([0, 1], 3)]]),
        "b_ub": np.r_[np.zeros(6), MOST_FUEL],
        "A_eq": np.hstack([np.zeros((3, 2)), np.kron(np.eye(3), [1, 1])]),
        "b_eq": DEMAND,
        "bounds": [(0, MOST_BUILT)] * 2 + [(0, None)] * 6,
    }


def optimum() -> Any:
    return scipy.optimize.linprog(**arrays())


def structure(shape: str, linking: Any, groups: Any) -> dict[str, Any]:
    """The keywords of `solve` for one of the `SHAPES`."""
    flag, _, auto = shape.partition(" ")
    return {} if flag == "whole" else {flag: auto or (linking if flag == "benders" else groups)}


def close(expected: Any) -> Any:
    return pytest.approx(expected, abs=1e-3, nan_ok=True)
