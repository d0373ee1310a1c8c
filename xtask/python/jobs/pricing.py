"""Column generation with exact pricers: ng-routes on a Solomon .vrp file, or stable sets of a DIMACS .col file.

Every way starts from one column for each row. `price` gives columns and the Lagrangian bound.
"""

import collections
import ctypes
import itertools
import subprocess
from collections.abc import Callable
from pathlib import Path

import numpy as np
from meter import TOLERANCE, Meter, Vector, Way, optimum, program, solved

import cutplane

Column = tuple[float, dict[int, float], tuple[int, ...]]
NEIGHBOURS, SMOOTHING, THRESHOLD = 8, 0.8, -1e-7
PRIMAL_SIMPLEX = 4


def compiled() -> ctypes.CDLL:
    """The pricers, which are kept in the working directory."""
    source, library = Path(__file__).with_name("pricers.cpp"), Path("pricers.so").absolute()
    if not library.exists() or library.stat().st_mtime < source.stat().st_mtime:
        subprocess.run(["c++", "-O2", "-std=c++17", "-shared", "-fPIC", source, "-o", library], check=True)
    return ctypes.CDLL(str(library))


NATIVE = compiled()


def search(function: Callable[..., int], *inputs: object) -> tuple[list[tuple[int, ...]], float]:
    """Calls a pricer of pricers.cpp, and gives the lists that it found and its best value."""
    members, lengths, best = np.zeros(400_000, np.int32), np.zeros(5000, np.int32), ctypes.c_double()
    plain = [
        x.ctypes if isinstance(x, np.ndarray) else ctypes.c_double(x) if isinstance(x, float) else x for x in inputs
    ]
    ends = np.cumsum(lengths[: function(*plain, members.ctypes, lengths.ctypes, ctypes.byref(best))])
    return [tuple(members[a:b].tolist()) for a, b in itertools.pairwise([0, *ends])], best.value


class Routes:
    def __init__(self, path: Path, n: int) -> None:
        lines = [line.strip() for line in path.read_text().splitlines()]
        header = {name.strip(): value for name, _, value in (line.partition(":") for line in lines)}
        self.n = n
        places, demands, windows = (
            np.array([line.split()[1:] for line in lines[lines.index(name + "_SECTION") + 1 :][: n + 1]], float)
            for name in ("NODE_COORD", "DEMAND", "TIME_WINDOW")
        )
        tenths = np.floor(10 * np.linalg.norm(places[:, None] - places, axis=2))
        times = tenths + 10 * int(header["SERVICE_TIME"]) * (np.arange(n + 1) > 0)[:, None]
        apart = tenths + 1e9 * (np.arange(n + 1) == 0) - 2e9 * np.eye(n + 1)
        near = np.argsort(apart, 1, kind="stable")[:, :NEIGHBOURS]
        whole = [np.ascontiguousarray(x, np.int32) for x in (times, *(10 * windows.T), demands[:, 0], near)]
        self.network = (*whole[:4], int(header["CAPACITY"]), whole[4], NEIGHBOURS)
        self.distances, self.fleet = tenths / 10, int(header["VEHICLES"])
        self.lower, self.upper = np.r_[np.ones(n), -np.inf], np.r_[np.ones(n), self.fleet]
        self.first: list[Column] = [self.column((i + 1,)) for i in range(n)] + [(1e4, {n: -1.0}, ())]

    def column(self, route: tuple[int, ...]) -> Column:
        visits = collections.Counter([*(i - 1 for i in route), self.n])
        return (
            self.distances[(0, *route), (*route, 0)].sum(),
            {row: float(count) for row, count in visits.items()},
            route,
        )

    def price(self, duals: Vector, weight: float, threshold: float, most: int) -> tuple[list[Column], float]:
        reduced = weight * self.distances - np.roll(duals, 1)
        routes, best = search(NATIVE.routes, self.n + 1, reduced, *self.network, float(threshold), most)
        return list(map(self.column, routes)), duals[:-1].sum() + self.fleet * min(0, best + duals[-1])


class StableSets:
    def __init__(self, path: Path, n: int) -> None:
        words = [line.split() for line in path.read_text().splitlines() if line.strip()]
        ends = np.array([line[1:3] for line in words if line[0] == "e"], int).T - 1
        ends = ends[:, ends.max(0) < n]
        self.adjacent = np.zeros((n, n), np.uint8)
        self.adjacent[ends[0], ends[1]] = self.adjacent[ends[1], ends[0]] = 1
        self.lower, self.upper = np.ones(n), np.full(n, np.inf)
        self.first: list[Column] = [(1.0, {i: 1.0}, (i,)) for i in range(n)]

    def price(self, duals: Vector, weight: float, threshold: float, most: int) -> tuple[list[Column], float]:
        unit = max(1, duals.max())  # the search prunes at an absolute 1e-12
        sets, best = search(
            NATIVE.stable_sets, len(duals), self.adjacent, duals / unit, (weight - threshold) / unit, most
        )
        return [(1.0, dict.fromkeys(s, 1.0), tuple(sorted(s))) for s in sets], np.maximum(duals, 0).sum() / max(
            best * unit, 1e-300
        )


def by_loop(problem: Routes | StableSets, most: int, meter: Meter, smoothing: float) -> float:
    """A warm primal simplex master. With `smoothing`, Wentges's rule, which falls back to the duals after a miss."""
    none = np.zeros(0)
    master = program(none, np.zeros((len(problem.lower), 0)), (problem.lower, problem.upper), (none, none))
    master.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
    fresh, centre, bound = problem.first, None, -np.inf
    while fresh:
        for cost, entries, _ in fresh:
            master.addCol(cost, 0, np.inf, len(entries), np.array([*entries], np.int32), np.array([*entries.values()]))
        solved(master)
        value, duals, fresh, misses = master.getObjectiveValue(), np.array(master.getSolution().row_dual), [], 1
        while not fresh and value - bound > TOLERANCE * abs(value):
            share = max(0, 1 - misses * (1 - smoothing))
            query = duals if centre is None or share < 1e-9 else share * centre + (1 - share) * duals
            meter.count()
            found, estimate = problem.price(query, 1, THRESHOLD, most)
            if estimate > bound:
                centre, bound = query, estimate
            fresh = [c for c in found if c[0] - sum(duals[i] * a for i, a in c[1].items()) < THRESHOLD]
            if query is duals:
                break
            misses += 1
    return value


def by_cutplane(problem: Routes | StableSets, most: int, meter: Meter) -> float | None:
    def pricer(request: cutplane.PricingRequest) -> list[cutplane.Column]:
        meter.count()
        found, bound = problem.price(request.duals, request.cost_weight, request.threshold, most)
        if request.cost_weight == 1:
            request.report_bound(bound)
        return [cutplane.Column(*column) for column in found]

    costs = [cost for cost, _, _ in problem.first]
    matrix = np.array([[entries.get(row, 0) for _, entries, _ in problem.first] for row in range(len(problem.lower))])
    return optimum(cutplane.solve_columns(pricer, problem.lower, problem.upper, c=costs, A=matrix, **meter.options))


def ways(path: str, size: str, columns: str) -> dict[str, Way]:
    """The problem keeps the file's first `size` customers or vertices."""
    problem = Routes(Path(path), int(size)) if path.endswith(".vrp") else StableSets(Path(path), int(size))
    return {
        "cutplane": lambda meter: by_cutplane(problem, int(columns), meter),
        "simplex": lambda meter: by_loop(problem, int(columns), meter, 0),
        "smoothed simplex": lambda meter: by_loop(problem, int(columns), meter, SMOOTHING),
    }
