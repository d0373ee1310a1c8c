"""Benders on a capacity-expansion LP, with one HiGHS oracle and a cut for each period."""

from pathlib import Path

import numpy as np
from meter import TOLERANCE, Meter, Vector, Way, add_rows, optimum, program, quiet, solved
from scipy import sparse
from scipy.optimize import Bounds
from scipy.sparse.csgraph import connected_components

import cutplane

MILLION = 1e6
"""The loops' masters count in millions, which HiGHS needs."""


class Planning:
    """The planning columns and their rows, and the first `periods` operating blocks. A `seed` varies the costs."""

    def __init__(self, path: str, periods: int, seed: int) -> None:
        reader = quiet()
        reader.readModel(path)
        lp = reader.getLp()
        entries = (lp.a_matrix_.value_, lp.a_matrix_.index_, lp.a_matrix_.start_)
        matrix = sparse.csc_matrix(entries, shape=(lp.num_row_, lp.num_col_)).tocsr()
        matrix.eliminate_zeros()
        costs, lower, upper = np.array([lp.col_cost_, lp.col_lower_, lp.col_upper_])
        row_lower, row_upper = np.array([lp.row_lower_, lp.row_upper_])
        first = np.isin(lp.col_names_, Path(path.replace(".lp.gz", ".first")).read_text().split())
        later = matrix[:, ~first]
        own = later.getnnz(1) == 0
        _, labels = connected_components(sparse.bmat([[None, later], [later.T, None]]), directed=False)
        blocks = np.unique(labels[lp.num_row_ :])
        self.costs = costs[first] * periods / len(blocks) * np.random.default_rng(seed).uniform(0.7, 1.3, first.sum())
        self.lower, self.upper = lower[first], upper[first]
        self.matrix, self.row_lower, self.row_upper = matrix[own][:, first].toarray(), row_lower[own], row_upper[own]
        self.blocks = []
        for label in blocks[:periods]:
            rows, columns = labels[: lp.num_row_] == label, np.flatnonzero(~first)[labels[lp.num_row_ :] == label]
            linking = matrix[rows][:, first]
            used = np.flatnonzero(linking.getnnz(0))
            cost, least, most = (np.r_[np.zeros(len(used)), vector[columns]] for vector in (costs, lower, upper))
            block = sparse.hstack([linking[:, used], matrix[rows][:, columns]])
            self.blocks.append((program(cost, block, (row_lower[rows], row_upper[rows]), (least, most)), used))

    def operate(self, plan: Vector, meter: Meter) -> tuple[Vector, Vector]:
        """The oracle: each block's cost and its slope."""
        meter.count()
        plan, values, slopes = np.clip(plan, self.lower, self.upper), [], np.zeros((len(self.blocks), len(plan)))
        for slope, (block, used) in zip(slopes, self.blocks, strict=True):
            if meter.calls == 1:
                block.clearSolver()
            block.changeColsBounds(len(used), np.arange(len(used), dtype=np.int32), plan[used], plan[used])
            solved(block)
            values.append(block.getObjectiveValue())
            slope[used] = block.getSolution().col_dual[: len(used)]
        return np.array(values), slopes


def analytic_centre(rows: Vector, room: Vector, y: Vector) -> Vector:
    """The centre of rows·y <= room, the last row weighted as all others, by infeasible primal-dual Newton steps."""
    weights = np.r_[np.ones(len(room) - 1), len(room)]
    slacks = np.maximum(abs(room - rows @ y), 1e-9 * (1 + abs(room)))
    duals = weights / slacks
    for _ in range(200):
        primal, centring = room - rows @ y - slacks, weights - duals * slacks
        normal = (rows.T * (duals / slacks)) @ rows
        unit = np.sqrt(np.diag(normal))
        side = -rows.T @ (duals + (centring - duals * primal) / slacks)
        dy = np.linalg.solve(normal / unit / unit[:, None] + 1e-14 * np.eye(len(y)), side / unit) / unit
        ds = primal - rows @ dy
        dd = (centring - duals * ds) / slacks
        forward, backward = (0.95 / max(0.95, (-change / value).max()) for value, change in ((slacks, ds), (duals, dd)))
        y, slacks, duals = y + forward * dy, slacks + forward * ds, duals + backward * dd
        if forward == backward == 1 and abs(duals * slacks / weights - 1).max() < 0.3:
            break
    return y


def by_loop(model: Planning, meter: Meter, is_centred: bool) -> float:
    """Multi-cut Benders, which asks at the cuts' minimum or at their analytic centre below the best value."""
    n, blocks = len(model.costs), len(model.blocks)
    costs = np.r_[model.costs / MILLION, np.ones(blocks)]
    own = np.c_[model.matrix, np.zeros((len(model.matrix), blocks))]
    lower, upper = np.r_[model.lower, np.zeros(blocks)], np.r_[model.upper, np.full(blocks, np.inf)]
    master = program(costs, own, (model.row_lower, model.row_upper), (lower, upper))
    rows = np.vstack([-np.eye(n + blocks), np.eye(n + blocks), -own, own])
    room = np.r_[-lower, np.maximum(upper, lower + 1e-6), -model.row_lower, model.row_upper]
    rows, room = rows[room < np.inf], room[room < np.inf]
    y, best = solved(master), np.inf
    while True:
        plan = np.clip(y[:n], model.lower, model.upper)
        values, slopes = model.operate(plan, meter)
        best = min(best, model.costs @ plan + values.sum())
        cuts, sides = np.c_[slopes / MILLION, -np.eye(blocks)], (slopes @ plan - values) / MILLION
        add_rows(master, cuts, np.full(blocks, -np.inf), sides)
        rows, room, minimum = np.vstack([rows, cuts]), np.r_[room, sides], solved(master)
        if best - master.getObjectiveValue() * MILLION <= TOLERANCE * abs(best):
            return best
        y = analytic_centre(np.vstack([rows, costs]), np.r_[room, best / MILLION], y) if is_centred else minimum
        if not (own @ y <= model.row_upper + 1e-6 * (1 + abs(own @ y))).all():
            y = minimum


def by_cutplane(model: Planning, meter: Meter, floor: float | None) -> float | None:
    result = cutplane.minimize(
        model.operate,
        0 * model.costs,
        args=(meter,),
        bounds=Bounds(model.lower, model.upper),
        constraints=cutplane.LinearConstraint(model.matrix, model.row_lower, model.row_upper),
        linear=model.costs,
        components=len(model.blocks),
        component_bounds=floor,
        **meter.options,
    )
    return optimum(result)


def ways(path: str, periods: str, seed: str) -> dict[str, Way]:
    model = Planning(path, int(periods), int(seed))
    return {
        "cutplane": lambda meter: by_cutplane(model, meter, 0),
        "cutplane without floors": lambda meter: by_cutplane(model, meter, None),
        "Kelley": lambda meter: by_loop(model, meter, False),
        "centre": lambda meter: by_loop(model, meter, True),
    }
