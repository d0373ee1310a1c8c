"""Solves the geometric program in an .eo file with Clarabel at its defaults, and prints the result as JSON.

With y = log x, a posynomial of several terms is sum(u) <= 1 with exp(a.y + b) <= u: an exponential cone for each term.
"""

import json
import math
import sys
import time
from importlib.metadata import version
from pathlib import Path

import clarabel  # type: ignore
import numpy as np
from scipy import sparse

# The entries of a row of A, and its entry of b, in A.x + s = b.
Row = tuple[dict[int, float], float]


def read(path: Path) -> tuple[int, list[list[Row]]]:
    """The number of variables, and for each posynomial its terms as (exponents, log coefficient)."""
    words = path.read_text().split()
    constraints, variables, count = map(int, words[:3])
    terms: list[Row] = [({}, math.log(float(word))) for word in words[3 : 3 + count]]
    triples = words[3 + 2 * count :]
    for term, variable, exponent in zip(triples[::3], triples[1::3], triples[2::3], strict=True):
        terms[int(term)][0][int(variable)] = float(exponent)
    posynomials: list[list[Row]] = [[] for _ in range(constraints + 1)]
    for owner, row in zip(words[3 + count : 3 + 2 * count], terms, strict=True):
        posynomials[int(owner)].append(row)
    return variables, posynomials


def solve(path: Path) -> None:
    height, posynomials = read(path)
    for exponents, _ in posynomials[0]:
        exponents[height] = -1.0
    linear: list[Row] = []
    conic: list[Row] = []
    columns = height + 1
    for terms in posynomials:
        if len(terms) == 1:
            linear.append((terms[0][0], -terms[0][1]))
            continue
        linear.append((dict.fromkeys(range(columns, columns + len(terms)), 1.0), 1.0))
        for exponents, log_coefficient in terms:
            conic += [({j: -a for j, a in exponents.items()}, log_coefficient), ({}, 1.0), ({columns: -1.0}, 0.0)]
            columns += 1
    rows = linear + conic
    row_indices, column_indices, values = zip(
        *((i, j, value) for i, (entries, _) in enumerate(rows) for j, value in entries.items()), strict=True
    )
    matrix = sparse.csc_matrix((values, (row_indices, column_indices)), shape=(len(rows), columns))
    cones = [clarabel.NonnegativeConeT(len(linear))] + [clarabel.ExponentialConeT()] * (len(conic) // 3)
    costs, sides = np.zeros(columns), np.array([side for _, side in rows])
    costs[height] = 1.0
    settings = clarabel.DefaultSettings()
    settings.verbose = False

    start = time.perf_counter()
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((columns, columns)), costs, matrix, sides, cones, settings
    ).solve()
    seconds = time.perf_counter() - start
    status = str(solution.status)
    objective = math.exp(solution.obj_val) if status.endswith("Solved") else None
    print(json.dumps({"status": status, "objective": objective, "seconds": seconds}))


if __name__ == "__main__":
    if sys.argv[1] == "--version":
        print(version("clarabel"))
    else:
        solve(Path(sys.argv[1]))
