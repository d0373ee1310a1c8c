"""Problems that several tests share."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pytest
import scipy.optimize


class Fit:
    """The least `|A x - b|` in the 1-norm, as an oracle that counts its calls, with its optimum by SciPy."""

    def __init__(self, rows: int = 30, size: int = 6) -> None:
        random = np.random.default_rng(1)
        self.matrix, self.targets = random.normal(size=(rows, size)), random.normal(size=rows)
        self.start, self.calls = np.zeros(size), 0

    def __call__(self, x: Any) -> tuple[float, Any]:
        self.calls += 1
        errors = self.matrix @ x - self.targets
        return np.abs(errors).sum(), self.matrix.T @ np.sign(errors)

    def optimum(self, bounds: Any = (None, None), rows: Any = None, limits: Any = ()) -> Any:
        """The optimal value within `bounds` and `rows @ x <= limits`, for comparison."""
        count, size = self.matrix.shape
        rows = np.zeros((0, size)) if rows is None else np.array(rows)
        blocks = [[self.matrix, -np.eye(count)], [-self.matrix, -np.eye(count)], [rows, np.zeros((len(rows), count))]]
        reference = scipy.optimize.linprog(
            np.r_[np.zeros(size), np.ones(count)],
            np.block(blocks),
            np.r_[self.targets, -self.targets, limits],
            bounds=[bounds] * size + [(0, None)] * count,
        )
        return pytest.approx(reference.fun, rel=2e-6)

    def failing(self, call: int, failure: Callable[[], object]) -> Callable[[Any], Any]:
        """This oracle, but for one call, which `failure` answers."""
        return lambda x: failure() if self.calls + 1 == call else self(x)


@pytest.fixture
def fit() -> Fit:
    return Fit()
