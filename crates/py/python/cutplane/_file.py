"""The model in a file."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._errors import warn
from ._options import Options, count_of, gathered, settings_of
from ._result import Result, delivered, result_of

if TYPE_CHECKING:
    from typing_extensions import Unpack

_RELAXED = "are relaxed: only the linear program is solved"
_KEPT = "are kept inside the blocks only: the result is a bound, and its values need not be whole"
"""How the reader's warning on integer marks ends, and how it must end under a decomposition."""

_HEADER = ("format", "version", "model", "status", "objective", "bound")
"""The fields of a solution file that say nothing new."""


@dataclass
class Request:
    """What to read and how, as the native module takes it."""

    path: str
    format: str | None
    time: str | None
    stoch: str | None
    trips: str | None
    blocks: str | None
    cuts: str | None
    warm_start: str | None
    samples: int | None
    seed: int | None
    link_cost: str | None
    toll_factor: float | None
    distance_factor: float | None
    limits: list[tuple[str, int | None]]


def solve(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    time: str | os.PathLike[str] | None = None,
    stoch: str | os.PathLike[str] | None = None,
    trips: str | os.PathLike[str] | None = None,
    blocks: str | os.PathLike[str] | None = None,
    cuts: str | None = None,
    samples: int | None = None,
    seed: int | None = None,
    link_cost: str | None = None,
    toll_factor: float | None = None,
    distance_factor: float | None = None,
    limits: Mapping[str, float] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Solves the model in a file, compressed or not, as `cutplane solve` does. The arguments are that command's flags.

    Args:
        format: The file's format, where neither its name nor its content shows it.
        time, stoch, trips: A companion file of a stochastic program or a network, under any name.
        blocks: A `.dec` or `.blk` file, or `"auto"`: solve a linear program by Dantzig-Wolfe decomposition.
        cuts: As for `solve_gp`.
        samples, seed: Solve a stochastic program on so many sampled scenarios. The result's `sample` says so.
        link_cost, toll_factor, distance_factor: What flow in a network costs; `bpr`, `kleinrock` or `linear`.
        limits: What a file may ask for: `{"scenarios": 1e9}` stands for `--max-scenarios 1e9`, and so on.
        options: See `Options`.

    Returns:
        A `Result`, with also `format`, `read_seconds`, and the fields of the model's kind. Where the file names its
        variables, `names` follows `x`. Each of the `warnings` is also issued as a `CutplaneWarning`.

    Raises:
        OSError: The file cannot be read.
        ReadError: It breaks the rules of its format.
    """
    if seed is not None and samples is None:
        raise ValueError("seed needs samples")
    if not all(math.isfinite(factor or 0) for factor in (toll_factor, distance_factor)):
        raise ValueError("toll_factor and distance_factor must be finite")
    given = gathered(options)
    saved = os.fsdecode(given.pop("warm_start")) if isinstance(given.get("warm_start"), str | os.PathLike) else None
    request = Request(
        os.fsdecode(path),
        format and format.lower(),
        _name_of(time),
        _name_of(stoch),
        _name_of(trips),
        _name_of(blocks),
        cuts,
        saved,
        count_of(samples, "samples", 1),
        count_of(seed, "seed"),
        link_cost and link_cost.lower(),
        toll_factor,
        distance_factor,
        [(name, count_of(most, f"the {name} limit")) for name, most in (limits or {}).items()],
    )
    issued: list[str] = []

    def issue(warnings: list[str]) -> None:
        for warning in warnings:
            issued.append(warning if blocks is None else warning.replace(_RELAXED, _KEPT))
            warn(issued[-1])

    settings = settings_of(given, has_vertex=True)
    result = result_of(_native.solve_file(request, issue, settings))
    issue(result.warnings)
    result.warnings = issued
    if "document" in result:
        result.update(_fields_of(json.loads(result.pop("document"))))
    if request.samples is not None:
        result.sample = {"size": request.samples, "seed": request.seed or 0}
    return delivered(result)


def _name_of(path: str | os.PathLike[str] | None) -> str | None:
    return None if path is None else os.fsdecode(path)


def _fields_of(solution: dict[str, Any]) -> dict[str, Any]:
    """The fields of a solution file, with its vectors as arrays."""
    fields = {name: value for name, value in solution.items() if name not in _HEADER}
    for name, field in (("values", "x"), ("improving_ray", "improving_ray")):
        if (named := fields.pop(name, None)) is not None:
            fields["names"], fields[field] = list(named), np.array(list(named.values()), np.float64)
    for name in fields.keys() & {"multipliers", "farkas_multipliers", "overload_lengths"}:
        fields[name] = np.array(fields[name], np.float64)
    if "routes" in fields:
        fields["x"] = np.array([link["flow"] for link in fields["links"]], np.float64)
    return fields
