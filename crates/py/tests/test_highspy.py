"""Subproblems that go to highspy."""

from typing import Any

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse

import cutplane
from cutplane import _highs


@pytest.mark.parametrize("is_installed", [True, False])
def test_large_blocks_go_to_highspy_where_it_is_installed(monkeypatch: pytest.MonkeyPatch, is_installed: bool) -> None:
    # In each of two periods, neighbouring outputs cover a demand. Those of the first need a capacity.
    size, claims, solve = 2100, [], _highs.Instance.solve
    cover = scipy.sparse.diags([-1.0, -1.0], [0, 1], (size, size))
    capacity = np.concatenate([np.zeros(2 * size), -np.ones(size)])[:, None]
    blocks = scipy.sparse.bmat([[cover, None], [None, cover], [scipy.sparse.eye(size), None]])
    random = np.random.default_rng(0)
    demands = np.tile(np.linspace(9, 1, size), 2) * random.uniform(0.5, 1, 2 * size)
    arrays = {
        "c": np.concatenate([[50], random.uniform(1, 2, 2 * size)]),
        "A_ub": scipy.sparse.hstack([capacity, blocks]),
        "b_ub": np.concatenate([-demands, np.zeros(size)]),
    }

    def recorded(*arguments: Any) -> Any:
        claims.append(solve(*arguments))
        return claims[-1]

    monkeypatch.setattr(_highs.Instance, "solve", recorded)
    monkeypatch.setattr(_highs, "is_installed", lambda: is_installed)
    result = cutplane.solve(arrays, benders=[0])
    assert result.fun == pytest.approx(scipy.optimize.linprog(**arrays).fun, rel=2e-6)
    assert {claim[0] for claim in claims} == ({"optimal", "infeasible"} if is_installed else set())
