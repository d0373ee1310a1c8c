"""Writes a benchmark instance as plain MPS, for solvers that read nothing else.

    to_mps.py SOURCE TARGET

SOURCE is MPS or an OR-Library file (spp*, rail* or scp*), gzipped or not. An LP file is only unpacked. This shares
no code with cutplane's own readers, so a fault in those shows as a disagreement with the peers.
"""

import gzip
import sys
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

Column = tuple[int, list[int]]
"""A cost, and the rows covered, counted from one."""


def counted_list(numbers: Iterator[int]) -> list[int]:
    return list(islice(numbers, next(numbers)))


def read_by_columns(numbers: Iterator[int], column_count: int) -> list[Column]:
    return [(next(numbers), counted_list(numbers)) for _ in range(column_count)]


def read_by_rows(numbers: Iterator[int], row_count: int, column_count: int) -> list[Column]:
    columns: list[Column] = [(cost, []) for cost in islice(numbers, column_count)]
    for row in range(1, row_count + 1):
        for column in counted_list(numbers):
            columns[column - 1][1].append(row)
    return columns


def mps_lines(sense: str, row_count: int, columns: list[Column]) -> Iterator[str]:
    rows = range(1, row_count + 1)
    yield "NAME          ORLIB\nROWS\n N  COST\n"
    yield from (f" {sense}  R{row}\n" for row in rows)
    yield "COLUMNS\n"
    for number, (cost, covered) in enumerate(columns, start=1):
        start = f"    C{number:<7}  "
        yield f"{start}COST      {cost:>12}\n"
        yield from (f"{start}R{row:<7}  {1:>12}\n" for row in sorted(covered))
    yield "RHS\n"
    yield from (f"    RHS       R{row:<7}  {1:>12}\n" for row in rows)
    yield "ENDATA\n"


def convert(source: Path, target: Path) -> None:
    content = source.read_bytes()
    if source.suffix == ".gz":
        content = gzip.decompress(content)
    if {".mps", ".lp"} & set(source.suffixes):
        target.write_bytes(content)
        return
    if not source.name.startswith(("spp", "rail", "scp")):
        sys.exit(f"{source}: the name says neither MPS nor an OR-Library layout")

    numbers = map(int, content.split())
    row_count, column_count = next(numbers), next(numbers)
    if source.name.startswith("scp"):
        columns = read_by_rows(numbers, row_count, column_count)
    else:
        columns = read_by_columns(numbers, column_count)
    sense = "E" if source.name.startswith("spp") else "G"
    with target.open("w", encoding="ascii") as out:
        out.writelines(mps_lines(sense, row_count, columns))


def main() -> None:
    match sys.argv[1:]:
        case [source, target]:
            convert(Path(source), Path(target))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main()
