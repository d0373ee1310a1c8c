"""The options that every solve takes."""

from __future__ import annotations

import inspect
import operator
import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from ._arrays import Vector, number
from ._dialogue import Cut
from ._errors import warn
from ._result import Result, progress_of
from ._tags import Tags
from ._warm import Start, start_of

Callback: TypeAlias = Callable[..., object]

_SHOWN = ("fun", "bound", "estimate")


class OwnOptions(TypedDict, total=False):
    """The options that are not arguments of SciPy's functions."""

    tolerance: float | None
    """The largest relative gap and violation of a verdict: 1e-8 for linear programs, and 1e-6 for oracles."""
    absolute_tolerance: float | None
    """A gap this small is closed. Once it is given, `tolerance` is purely relative."""
    time_limit: float | None
    """Stop after so many seconds, with the best so far."""
    max_iterations: int | None
    """Stop after so many iterations, with the best so far."""
    maxiter: int | None
    """SciPy's name for `max_iterations`."""
    cutoff: float | None
    """Stop once the bound has passed this value."""
    threads: int | None
    """The most threads to use; by default one for each core."""
    restart: str | None
    """How an analytic centre method gets back inside after cuts arrive."""
    backend: str | None
    """Who factors dense matrices: `auto`, `tiled`, `faer` or `openblas`."""
    vertex: bool
    """Move the interior optimum of an oracle, a linear program, cutting stock or assignment to a vertex."""
    warm_start: Result | ArrayLike | os.PathLike[str] | None
    """Begin from an earlier result, even of a changed problem, or from a point. `solve` also takes a solution file."""
    reuse_cuts: bool | Callable[[Cut], bool]
    """Also take that result's cuts as true: all, or those that this function accepts."""
    checkpoint: str | os.PathLike[str] | None
    """Keep the run's work in this file, so that it can be resumed however it ends."""
    resume: str | os.PathLike[str] | None
    """Go on from this checkpoint. It may be the file of `checkpoint`, and need not then exist."""
    checkpoint_interval: float | None
    """The most seconds of the method's own work that a resumed run repeats; one by default."""
    checkpoint_label: str | None
    """Text that joins the problem's fingerprint, to tell apart oracles whose problems look alike."""
    disp: bool
    """Print a line for each iteration."""


class Options(OwnOptions, total=False):
    """The keyword arguments that every solve takes. An unknown one gives a warning."""

    method: str | None
    """One of `cutplane.METHODS`; by default `auto`."""
    tol: float | None
    """SciPy's name for `tolerance`."""
    callback: Callback | None
    """Called after each iteration with the fields of a record of the `history`. `StopIteration` ends the run."""
    options: Mapping[str, Any] | None
    """Any of the others, in a dictionary."""


@dataclass
class Settings:
    """The options, as the native module takes them."""

    method: str | None
    restart: str | None
    backend: str | None
    tolerance: float | None
    absolute_tolerance: float | None
    cutoff: float | None
    time_limit: float | None
    max_iterations: int | None
    threads: int | None
    vertex: bool
    observer: Observer | None
    checkpoint: str | None
    resume: str | None
    checkpoint_interval: float | None
    checkpoint_label: str | None
    tags: Tags
    start: Start | None
    earlier: Result | None
    """The result that `start` comes from."""
    reuse_cuts: bool | Callable[[Cut], bool]


class Observer:
    """Shows each iteration to the user, and says whether to stop."""

    def __init__(self, callback: Callback | None, prints: bool) -> None:
        if callback is not None and not callable(callback):
            raise TypeError(f"callback must be callable, not {type(callback).__name__}")
        self._callback, self._prints = callback, prints
        self._by_keyword = callback is not None and _parameters(callback) == {"intermediate_result"}
        self._best: Vector | None = None
        self._objective: float | None = None
        self.queried: Vector | None = None
        """The latest query, in a run on the user's own oracle."""
        self.offers: list[tuple[float, Vector]] = []
        """If its reply has a feasible point: that one and the query, each after its objective."""

    def __call__(self, row: list[float]) -> bool:
        progress = progress_of(row)
        if self._prints:
            figures = (f"{name} {progress[name]:.10g}" for name in _SHOWN if progress[name] is not None)
            print(f"{progress.nit:6d}", *figures, f"{progress.seconds:.2f} s", sep="  ", flush=True)
        # The objective changes exactly when a point of the latest call becomes the best one.
        if progress.fun is None or progress.fun != self._objective:
            self._best, self._objective = self.queried, progress.fun
            if self.offers and progress.fun is not None:
                self._best = min(self.offers, key=lambda offer: abs(offer[0] - progress.fun))[1]
        progress.x = None if self._best is None else self._best.copy()
        try:
            if self._callback is not None and self._by_keyword:
                self._callback(intermediate_result=progress)
            elif self._callback is not None:
                self._callback(progress if progress.x is None else progress.x)
        except StopIteration:
            return True
        return False


def _parameters(function: Callback) -> set[str]:
    try:
        return set(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        return set()


def count_of(value: Any, name: str, least: int = 0) -> int | None:
    """A whole number, which may be written `1e4`, or `None`."""
    if value is None:
        return None
    whole = int(value) if isinstance(value, float) and value.is_integer() else value
    if not hasattr(whole, "__index__") or not least <= operator.index(whole) < 2**64:
        raise ValueError(f"{name} must be a whole number, {least} or more, not {value!r}")
    return operator.index(whole)


def gathered(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The options that were given, by their own names. As in SciPy, the dictionary `options` has the last word."""
    given: dict[str, Any] = {}
    for source in (keywords, keywords.get("options") or {}):
        named = {name: value for name, value in source.items() if value is not None and name != "options"}
        for alias, name in (("tol", "tolerance"), ("maxiter", "max_iterations")):
            if alias in named:
                named.setdefault(name, named.pop(alias))
        given |= named
    return given


def settings_of(keywords: Mapping[str, Any], *, has_vertex: bool = False) -> Settings:
    """Checks the options, and warns of those that are unknown."""
    given = gathered(keywords)
    if given.get("integrality") is not None:
        raise TypeError("integrality is an argument of minimize, maximize, linprog and solve_columns only")
    if unknown := given.keys() - Options.__optional_keys__:
        warn(f"unknown options are ignored: {', '.join(sorted(map(str, unknown)))}")
    if given.get("vertex") and not has_vertex:
        raise ValueError("vertex is for minimize, maximize, linear programs, cutting stock and assignment only")
    times = ("time_limit", "checkpoint_interval")
    numbers = ("tolerance", "absolute_tolerance", "cutoff", *times)
    figures = {name: number(given[name], name) for name in numbers if name in given}
    for name in times:
        if not figures.get(name, 0.0) >= 0:
            raise ValueError(f"{name} must be a number of seconds, zero or more, not {given[name]!r}")
    # Absolute, because an oracle may change the working directory.
    files = {name: os.path.abspath(os.fsdecode(given[name])) for name in ("checkpoint", "resume") if name in given}
    for name in ("method", "restart", "backend", "checkpoint_label"):
        if not isinstance(given.get(name, ""), str):
            raise TypeError(f"{name} must be a string, not {given[name]!r}")
    earlier = given.get("warm_start")
    if given.get("reuse_cuts") and earlier is not None and not hasattr(earlier, "_cuts"):
        raise ValueError("reuse_cuts needs as warm_start the result of a run on an oracle")
    callback, prints = given.get("callback"), bool(given.get("disp"))
    return Settings(
        method=given["method"].lower() if "method" in given else None,
        restart=given.get("restart"),
        backend=given.get("backend"),
        tolerance=figures.get("tolerance"),
        absolute_tolerance=figures.get("absolute_tolerance"),
        cutoff=figures.get("cutoff"),
        time_limit=figures.get("time_limit"),
        max_iterations=count_of(given.get("max_iterations"), "max_iterations"),
        threads=count_of(given.get("threads"), "threads", 1),
        vertex=bool(given.get("vertex")),
        observer=Observer(callback, prints) if callback is not None or prints else None,
        checkpoint=files.get("checkpoint"),
        resume=files.get("resume"),
        checkpoint_interval=figures.get("checkpoint_interval"),
        checkpoint_label=given.get("checkpoint_label"),
        tags=Tags(durable=bool(files)),
        start=None if earlier is None else start_of(earlier),
        earlier=earlier if isinstance(earlier, Result) else None,
        reuse_cuts=given.get("reuse_cuts", False),
    )
