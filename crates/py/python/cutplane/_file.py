"""The model in a file, or of a modelling tool."""

from __future__ import annotations

import json
import math
import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _native
from ._options import Options, count_of, gathered, settings_of
from ._request import Request
from ._result import Result, delivered, result_of
from ._tools import source_of
from ._translation import Model, Selection, Translation

if TYPE_CHECKING:
    from typing_extensions import Unpack

_HEADER = ("format", "version", "model", "status", "objective", "bound", "flags")
"""The fields of a solution file that say nothing new."""
_FILES = ("time", "stoch", "trips")
"""The flags that name a companion file."""


def solve(
    path: str | os.PathLike[str] | Model,
    *,
    format: str | None = None,
    time: str | os.PathLike[str] | None = None,
    stoch: str | os.PathLike[str] | None = None,
    trips: str | os.PathLike[str] | None = None,
    blocks: str | os.PathLike[str] | Selection | None = None,
    benders: str | os.PathLike[str] | Selection | None = None,
    relax: bool = False,
    integer: bool = False,
    cuts: str | None = None,
    samples: int | None = None,
    seed: int | None = None,
    cvar: float | None = None,
    cvar_level: float | None = None,
    information: bool = False,
    confidence: bool = False,
    link_cost: str | None = None,
    toll_factor: float | None = None,
    distance_factor: float | None = None,
    limits: Mapping[str, float] | None = None,
    **options: Unpack[Options],
) -> Result:
    """Solves the model in a file, compressed or not, as `cutplane solve` does. The arguments are that command's flags.

    It also solves a linopy `Model`, a Pyomo model or a PuLP `LpProblem`, and writes the values, duals and status into
    it as that tool's own solvers do. A mapping of `linprog`'s arrays, such as `{"c": c, "A_ub": A, "b_ub": b}`, gives
    `linprog`'s result.

    Args:
        path: The file, or the model.
        format: The file's format, where neither its name nor its content shows it.
        time, stoch, trips: A companion file of a stochastic program or a network, under any name.
        blocks: A `.dec` or `.blk` file, or `"auto"`: solve a linear program by Dantzig-Wolfe decomposition. Of a
            tool's model, a group of constraints for each block; those in no group link the blocks.
        benders: A file that names linking columns, or `"auto"`: solve one by Benders decomposition. Of a tool's model,
            the linking variables: single, indexed, or by name.
        relax: Drop the integer marks, except inside `blocks`. Otherwise the answer is a whole point, with no duals.
        integer: Solve the integer problem of a format that has no marks: OR-Library, `gap` or `cutting-stock`.
        cuts: As for `solve_gp`.
        samples, seed: Solve a stochastic program on so many sampled scenarios. The result's `sample` says so.
        cvar, cvar_level: The weight in its objective of the mean over the worst `1 - cvar_level` of the outcomes.
        information: Add `vss` and `evpi`, the values of the stochastic solution and of perfect information.
        confidence: Add `plan_low`, `plan_high` and `plan_gap`, what fresh samples say of a sample's plan.
        link_cost, toll_factor, distance_factor: What flow in a network costs; `bpr`, `kleinrock` or `linear`.
        limits: What a file may ask for: `{"scenarios": 1e9}` stands for `--max-scenarios 1e9`, and so on.
        options: See `Options`.

    Returns:
        A `Result`, with also `format`, `read_seconds`, and the fields of the model's kind. `relaxed` says whether marks
        were dropped, and `nodes` counts those of an integer search. Where the file names its variables, `names`
        follows `x`. Each of the `warnings` is also issued as a `CutplaneWarning`.

    Raises:
        OSError: The file cannot be read.
        ReadError: It breaks the rules of its format.
        ValueError: The model holds something that a linear program cannot state.
    """
    source = source_of(path)
    request = request_of(
        source,
        format=format,
        time=time,
        stoch=stoch,
        trips=trips,
        blocks=blocks,
        benders=benders,
        relax=relax,
        integer=integer,
        cuts=cuts,
        samples=samples,
        seed=seed,
        cvar=cvar,
        cvar_level=cvar_level,
        information=bool(information),
        confidence=bool(confidence),
        link_cost=link_cost,
        toll_factor=toll_factor,
        distance_factor=distance_factor,
        limits=limits,
    )
    given = gathered(options)
    if isinstance(given.get("warm_start"), str | os.PathLike):
        request.warm_start = os.fsdecode(given.pop("warm_start"))
    result = result_of(_native.solve_request(request, settings_of(given, has_vertex=True)))
    if "document" in result:
        result.update(_fields_of(json.loads(result.pop("document"))))
    if request.samples is not None:
        result.sample = {"size": request.samples, "seed": request.seed or 0}
    if isinstance(source, Translation):
        source.write_back(result)
    return delivered(result)


def request_of(source: str | Translation, **flags: Any) -> Request:
    """What the arguments of `solve` ask for."""
    given = {name: value for name, value in flags.items() if value is not None}
    for name, needed in (("seed", "samples"), ("cvar_level", "cvar")):
        if name in given and needed not in given:
            raise ValueError(f"{name} needs {needed}")
    if not all(math.isfinite(given.get(factor, 0)) for factor in ("toll_factor", "distance_factor")):
        raise ValueError("toll_factor and distance_factor must be finite")
    given |= {name: given[name].lower() for name in given.keys() & {"format", "link_cost"}}
    given |= {name: count_of(given.get(name), name, least) for name, least in (("samples", 1), ("seed", 0))}
    given["limits"] = [(name, count_of(most, f"the {name} limit")) for name, most in given.get("limits", {}).items()]
    given |= {name: bool(given.get(name)) for name in ("relax", "integer")}
    if isinstance(source, Translation):
        return _request_of_tool(source, given)
    given |= {name: os.fsdecode(given[name]) for name in given.keys() & {*_FILES, "blocks", "benders"}}
    return Request(source, **given)


def _request_of_tool(translation: Translation, given: dict[str, Any]) -> Request:
    if misplaced := given.keys() & {*_FILES, "format"}:
        raise ValueError(f"{', '.join(sorted(misplaced))}: only for a model in a file")
    listed = {name for name in given.keys() & {"benders", "blocks"} if not _is_auto(given[name])}
    if "benders" in listed:
        given["benders"] = translation.columns(given["benders"]).tolist()
    if "blocks" in listed:
        given["blocks"] = translation.block_of_each_row(given["blocks"])
    return Request(translation.program, **given)


def _is_auto(structure: Selection) -> bool:
    # `==` on a tool's variable would make a constraint.
    return isinstance(structure, str) and structure == "auto"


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
