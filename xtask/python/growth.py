"""Models at any size, to see how the time grows. Each writes files at STEM and prints the arguments of `solve`.

python growth.py FAMILY SIZE STEM
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

Random = np.random.Generator


def bounded_columns(n: int, stem: str, random: Random) -> list[str]:
    rows = [" + ".join(f"{a} x{j}" for j, a in enumerate(random.integers(1, 100, n))) for _ in range(6)]
    limits, bounds = "".join(f"{row} <= {12 * n}\n" for row in rows[1:]), "".join(f"x{j} <= 1\n" for j in range(n))
    Path(stem + ".lp").write_text(
        f"Maximize\n{rows[0]}\nSubject To\n{limits}Bounds\n{bounds}End\n".replace(" + ", "\n + ")
    )
    return [stem + ".lp"]


def kleinrock_links(n: int, stem: str, random: Random) -> list[str]:
    grid = np.arange(1, int((n / 4) ** 0.5) ** 2 + 1).reshape(int((n / 4) ** 0.5), -1)
    pairs = [*zip(grid[:-1].flat, grid[1:].flat, strict=True), *zip(grid[:, :-1].flat, grid[:, 1:].flat, strict=True)]
    links = [
        f"{a} {b} {random.uniform(30, 90):.3f} 1 {random.uniform(1, 5):.3f} 0.15 4 0 0 1 ;\n"
        for pair in pairs
        for a, b in (pair, pair[::-1])
    ]
    head = f"<NUMBER OF ZONES> {grid.size}\n<NUMBER OF NODES> {grid.size}\n<FIRST THRU NODE> 1\n"
    head += f"<NUMBER OF LINKS> {len(links)}\n"
    Path(stem + "_net.tntp").write_text(head + "<END OF METADATA>\n" + "".join(links))
    zones = random.choice(grid.ravel(), 34, replace=False)
    trips = [
        f"Origin {a}\n"
        + " ".join(f"{b} : {random.uniform(1, 5):.3f};" for b in random.choice(zones[zones != a], 9, replace=False))
        for a in zones
    ]
    Path(stem + "_trips.tntp").write_text(
        f"<NUMBER OF ZONES> {grid.size}\n<END OF METADATA>\n" + "\n".join(trips) + "\n"
    )
    return [stem + "_net.tntp", "--link-cost", "kleinrock"]


def jobs(n: int, stem: str, random: Random) -> list[str]:
    weights = random.integers(5, 26, (10, n))
    numbers = np.r_[10, n, random.integers(10, 51, 10 * n), weights.ravel(), (0.08 * weights.sum(1)).astype(int)]
    Path(stem + ".txt").write_text(" ".join(map(str, numbers)) + "\n")
    return [stem + ".txt", "--format", "gap"]


def cities(n: int, stem: str, random: Random) -> list[str]:
    places = "".join(f"{i + 1} {x} {y}\n" for i, (x, y) in enumerate(random.integers(0, 10**6, (n, 2))))
    Path(stem + ".tsp").write_text(f"TYPE: TSP\nDIMENSION: {n}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n{places}")
    return [stem + ".tsp"]


def roll_width(n: int, stem: str, random: Random) -> list[str]:
    orders = "".join(f"{int(n * random.uniform(0.05, 0.5))} {random.integers(1, 100)}\n" for _ in range(40))
    Path(stem + ".txt").write_text(f"40\n{n}\n{orders}")
    return [stem + ".txt", "--format", "cutting-stock"]


FAMILIES: dict[str, Callable[[int, str, Random], list[str]]] = {
    f.__name__: f for f in (bounded_columns, kleinrock_links, jobs, cities, roll_width)
}

if __name__ == "__main__":
    print(*FAMILIES[sys.argv[1]](int(sys.argv[2]), sys.argv[3], np.random.default_rng(0)), sep="\n")
