"""Lagrangian duals as one function, to 0.1% of a known optimum: of set covering, or the eigenvalue bound on a cut."""

import gzip
from collections.abc import Callable
from pathlib import Path

import numpy as np
from meter import Meter, Vector, Way
from scipy import sparse
from scipy.sparse.linalg import eigsh

import cutplane

Function = Callable[[Vector], tuple[float, Vector]]
Dual = tuple[Function, Vector, float]
"""A function to minimise, its start, and the lower bound on each variable."""
ACCURACY = 1e-3


class Reached(Exception):
    """A value is within the accuracy of the optimum."""


def covering(path: Path) -> Dual:
    m, n, *words = map(int, gzip.decompress(path.read_bytes()).split())
    by_rows = path.name.startswith("scp")
    costs, starts = words[:n] if by_rows else [], [0]
    members: list[int] = []
    at = len(costs)
    for _ in range(m if by_rows else n):
        if not by_rows:
            costs.append(words[at])
            at += 1
        members += words[at + 1 : at + 1 + words[at]]
        starts.append(len(members))
        at += 1 + words[at]
    listed = sparse.csr_matrix((np.ones(len(members)), np.array(members) - 1, starts), (m, n) if by_rows else (n, m))
    columns, prices = listed.T.tocsr() if by_rows else listed, np.array(costs, float)

    def function(y: Vector) -> tuple[float, Vector]:
        gains = columns @ y - prices
        return gains[gains > 0].sum() - y.sum(), np.bincount(columns[gains > 0].indices, minlength=m) - 1.0

    return function, np.zeros(m), 0


def max_cut(path: Path) -> Dual:
    """The bound `n * largest_eigenvalue(C - diag(y)) + sum(y)`."""
    lines = gzip.decompress(path.read_bytes()).decode().splitlines()
    n, entries = int(lines[0]), np.array([line.split() for line in lines[4:] if line.strip()], float)
    _, _, i, j, values = entries[entries[:, 0] == 0].T
    upper = sparse.csr_matrix((values, (i.astype(int) - 1, j.astype(int) - 1)), (n, n))
    matrix, random = upper + sparse.triu(upper, 1).T, np.random.default_rng(0)
    last = random.normal(size=n)

    def function(y: Vector) -> tuple[float, Vector]:
        value, vector = eigsh(
            matrix - sparse.diags(y), 1, which="LA", v0=last + 0.01 * random.normal(size=n), ncv=40, tol=1e-8
        )
        last[:] = vector[:, 0]
        return n * value[0] + y.sum(), 1 - n * last**2

    return function, matrix.diagonal(), -np.inf


def volume(function: Function, start: Vector, lower: float) -> None:
    """Barahona and Anbil's volume algorithm, with its usual constants. Only `function` ends it."""
    centre, (best, direction) = start, function(start)
    step, most, failures, target, milestone, calls = 0.1, 0.1, 0, np.inf, best, 0
    while True:
        if target == np.inf or best < target + 0.05 * abs(target):
            target = best - 0.1 * max(abs(best), 1)
        free = np.where((centre <= lower) & (direction > 0), 0, direction)
        point = np.maximum(lower, centre - step * (best - target) / np.maximum(free @ free, 1e-300) * free)
        value, slope = function(point)
        change = slope - direction
        direction = direction + np.clip(-(direction @ change) / max(change @ change, 1e-300), most / 10, most) * change
        if value < best:
            centre, best, failures, step = point, value, 0, min(2, step * (2 if slope @ free >= 0 else 1.05))
        elif (failures := failures + 1) % 20 == 0:
            step = max(0.67 * step, 5e-6)
        if (calls := calls + 1) % 100 == 0:
            most, milestone = max(most / 2, 1e-3) if milestone - best < 0.01 * abs(best) else most, best


def ways(path: str, optimum: str) -> dict[str, Way]:
    (function, start, lower), least = (max_cut if ".dat-s" in path else covering)(Path(path)), float(optimum)

    def race(meter: Meter, is_ours: bool) -> float | None:
        def watched(y: Vector) -> tuple[float, Vector]:
            meter.count()
            value, slope = function(y)
            if value <= least + ACCURACY * abs(least):
                raise Reached
            return value, slope

        try:
            if is_ours:
                cutplane.minimize(watched, start, bounds=(lower, None), **meter.options)
            else:
                volume(watched, start, lower)
        except Reached:
            return least
        return None

    return {"cutplane": lambda meter: race(meter, True), "volume": lambda meter: race(meter, False)}
