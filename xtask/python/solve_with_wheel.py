"""Solves model files with the installed package. The arguments are folders, each with an `expected.tsv`."""

import csv
import math
import sys
import warnings
from pathlib import Path

import cutplane

FILES_FROM_EACH = 4


def check(folder: Path) -> int:
    """Solves the first files of `folder` that have an optimum, and says how many there were."""
    with (folder / "expected.tsv").open(encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table, delimiter="\t") if row["status"] == "optimal"][:FILES_FROM_EACH]
    for row in rows:
        result = cutplane.solve(folder / row["file"])
        print(f"{row['file']}: {result.status}, {result.fun}")
        if not (result.success and math.isclose(result.fun, float(row["objective"]), rel_tol=1e-6)):
            sys.exit(f"the optimum is {row['objective']}")
    return len(rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", cutplane.CutplaneWarning)
    if not Path(cutplane.__file__).is_relative_to(sys.prefix):
        sys.exit(f"{cutplane.__file__} is not the installed package")
    if not sum(check(folder) for folder in map(Path, sys.argv[1:]) if folder.is_dir()):
        sys.exit("no file was found")
