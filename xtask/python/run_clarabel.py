"""Solves the geometric program in an .eo or a .gp file with Clarabel at its defaults, and prints JSON.

With y = log x, a posynomial of several terms is sum(u) <= 1 with exp(a.y + b) <= u: an exponential cone for each term.
"""

import json
import math
import re
import sys
import time
from importlib.metadata import version
from pathlib import Path

import clarabel  # type: ignore
import numpy as np
from scipy import sparse

# The entries of a row of A, and its entry of b, in A.x + s = b.
Row = tuple[dict[int, float], float]


def read_eo(path: Path) -> tuple[int, list[list[Row]], list[Row]]:
    """The number of variables, each posynomial's terms as (exponents, log coefficient), and the equalities."""
    words = path.read_text().split()
    constraints, variables, count = map(int, words[:3])
    terms: list[Row] = [({}, math.log(float(word))) for word in words[3 : 3 + count]]
    triples = words[3 + 2 * count :]
    for term, variable, exponent in zip(triples[::3], triples[1::3], triples[2::3], strict=True):
        terms[int(term)][0][int(variable)] = float(exponent)
    posynomials: list[list[Row]] = [[] for _ in range(constraints + 1)]
    for owner, row in zip(words[3 + count : 3 + 2 * count], terms, strict=True):
        posynomials[int(owner)].append(row)
    return variables, posynomials, []


def read_gp(path: Path) -> tuple[int, list[list[Row]], list[Row]]:
    """Likewise, for lines `terms <= 1` and `term = 1`, whose terms begin with their coefficient unless that is one."""
    names: dict[str, int] = {}

    def term(text: str) -> Row:
        exponents: dict[int, float] = {}
        coefficient, *factors = (text if text[0].isdigit() else f"1*{text}").split("*")
        for name, _, power in (factor.partition("^") for factor in factors):
            variable = names.setdefault(name, len(names))
            exponents[variable] = exponents.get(variable, 0.0) + float(power or 1)
        return exponents, math.log(float(coefficient))

    objective, _, *lines = path.read_text().splitlines()
    posynomials, equalities = [[term(text) for text in objective.removeprefix("minimize ").split(" + ")]], []
    for line in lines:
        terms = [term(text) for text in re.sub(" [<=]?= 1$", "", line.strip()).split(" + ")]
        if "<=" in line:
            posynomials.append(terms)
        else:
            equalities += terms
    return len(names), posynomials, equalities


def solve(path: Path) -> None:
    height, posynomials, equalities = (read_eo if path.suffix == ".eo" else read_gp)(path)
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
    rows = linear + conic + [(exponents, -log_coefficient) for exponents, log_coefficient in equalities]
    row_indices, column_indices, values = zip(
        *((i, j, value) for i, (entries, _) in enumerate(rows) for j, value in entries.items()), strict=True
    )
    matrix = sparse.csc_matrix((values, (row_indices, column_indices)), shape=(len(rows), columns))
    cones = [clarabel.NonnegativeConeT(len(linear))] + [clarabel.ExponentialConeT()] * (len(conic) // 3)
    cones += [clarabel.ZeroConeT(len(equalities))] if equalities else []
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
