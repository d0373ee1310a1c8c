"""What a solve returns, and how it is shown."""

from __future__ import annotations

import html
import os
import reprlib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Vector
from ._dialogue import Cut
from ._status import Status

HISTORY = np.dtype(
    [(count, np.int64) for count in ("nit", "nfev", "factorizations", "cuts")]
    + [(figure, np.float64) for figure in ("fun", "bound", "gap", "seconds", "estimate")]
)
"""The columns of a row of the history."""

_MOST_ENTRIES_SHOWN = 8


@dataclass(frozen=True)
class Plot:
    """An SVG image. A notebook shows it."""

    svg: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the image to a file."""
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


class Result(dict[str, Any]):
    """The answer to a solve: a dictionary whose keys are also attributes, like SciPy's `OptimizeResult`.

    Every result has the fields below, and each function names those that it adds. What is not known is `None`.
    """

    status: Status
    """How the run ended."""
    success: bool
    """Whether the status is `optimal` or `feasible`."""
    message: str
    """The status in a sentence."""
    x: Vector | Any
    """The best point."""
    fun: float | Any
    """The objective at `x`, if `x` is known to be feasible."""
    bound: float | Any
    """The best proven bound on the optimum."""
    estimate: float | Any
    """Where there is no `bound`, a likely one, which is not proven."""
    gap: float | Any
    """`|fun - bound| / max(1, |fun|)`."""
    method: str
    """The method that ran."""
    nit: int
    """Iterations."""
    nfev: int
    """Oracle calls."""
    factorizations: int
    """Matrices factored."""
    cuts: int
    """Cuts, or columns, taken from the oracle."""
    warnings: list[str]
    """What was relaxed or assumed."""
    history: NDArray[np.void]
    """A record for each iteration: the four counts above, `fun`, `bound`, `gap`, `seconds` and `estimate`."""

    def __getattr__(self, name: str) -> Any:
        try:
            return self[name]
        except KeyError:
            raise AttributeError(f"the result has no field {name!r}") from None

    def __setattr__(self, name: str, value: object) -> None:
        self[name] = value

    def __dir__(self) -> list[str]:
        return [*self, "plot", "held_cuts", "cut_rows"]

    def held_cuts(self) -> list[Cut]:
        """The oracle's cuts that the method held at its end, as a reply at `x` would state them."""
        if "_cuts" not in vars(self):
            raise ValueError("only the result of a run on an oracle holds cuts")
        return [cut for cut, _ in vars(self)["_cuts"][1]]

    def cut_rows(self) -> tuple[NDArray[np.float64], Vector]:
        """Those cuts as `A, b`, for a MIP solver: `A @ [*x, *t] <= b`, where `t` stands for the components."""
        cuts = [cut for cut in self.held_cuts() if cut.weight_limit == np.inf]
        point, (components, sign) = vars(self)["_cuts"][0], vars(self)["_objective"]
        size = 0 if point is None else len(point)
        rows, limits = np.zeros((len(cuts), size + components)), np.array([cut._level for cut in cuts])
        for index, (cut, row) in enumerate(zip(cuts, rows, strict=True)):
            places, values = cut._normal
            row[slice(size) if places is None else places] = values
            if cut.component is not None:
                limits[index] = sign * (row[:size] @ point - limits[index])
                row[size + cut.component] = -1
                row *= sign
        return rows, limits

    def plot(self, title: str | None = None) -> Plot:
        """Draws the objective, the bound and the gap against oracle calls."""
        steps = [step for step in self.history[["nfev", "fun", "bound"]].tolist() if step[0] < self.nfev]
        # The checked figures take the place of the last iteration's estimates.
        steps.append((self.nfev, *(np.nan if figure is None else figure for figure in (self.fun, self.bound))))
        return Plot(_native.plot(f"{self.status} ({self.method})" if title is None else title, steps))

    def _lines(self) -> list[tuple[str, str]]:
        shown = ((name, value) for name, value in self.items() if value is not None)
        return [(name, _brief(value)) for name, value in shown if not (isinstance(value, list) and not value)]

    def __repr__(self) -> str:
        lines = self._lines()
        width = max((len(name) for name, _ in lines), default=0)
        return "\n".join(f"{name:>{width}}: {text}" for name, text in lines) or "Result()"

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        row = '<tr><th style="text-align:right">{}</th><td style="text-align:left">{}</td></tr>'
        return "<table>" + "".join(row.format(*map(html.escape, line)) for line in self._lines()) + "</table>"


def _brief(value: object) -> str:
    """One short line."""
    if isinstance(value, str | Status):
        return str(value)
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, Result):
        return ", ".join(f"{name} {text}" for name, text in value._lines())
    if isinstance(value, np.ndarray):
        if value.dtype == HISTORY:
            return f"{len(value)} records"
        return " ".join(np.array2string(value, threshold=_MOST_ENTRIES_SHOWN, precision=6).split())
    shortener = reprlib.Repr()
    shortener.maxstring = shortener.maxother = 200
    shortener.maxlevel, shortener.maxlist = 3, 4
    return shortener.repr(value)


def progress_of(row: list[float]) -> Result:
    """A row of the history, as a callback sees it."""
    names = HISTORY.names or ()
    figures = (int(value) if HISTORY[name].kind == "i" else value for name, value in zip(names, row, strict=True))
    return Result(zip(names, (None if figure != figure else figure for figure in figures), strict=True))


def result_of(fields: dict[str, Any]) -> Result:
    """The result of a native solve. One that an exception cut short may have nothing but its history."""
    rows = fields.pop("history")
    history = np.zeros(len(rows), HISTORY)
    for name, column in zip(HISTORY.names or (), rows.T, strict=True):
        history[name] = column
    status = Status.INTERRUPTED if fields["error"] is not None else Status(fields["status"])
    result = Result(status=status, success=status.code == 0, message=status.message)
    result.update(dict.fromkeys(("fun", "bound", "estimate", "gap", "x", "method")))
    result.update({name: int(history[name].max(initial=0)) for name in ("nit", "nfev", "factorizations", "cuts")})
    result.update({"warnings": []} | fields | {"status": status, "history": history})
    return result


def delivered(result: Result) -> Result:
    """`result`, unless an exception ended the run. That is raised again, with the result as `partial_result`."""
    error = result.pop("error")
    if error is None:
        return result
    vars(error)["partial_result"] = result
    raise error
