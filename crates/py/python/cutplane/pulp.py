"""A solver class for PuLP: `problem.solve(cutplane.pulp.CUTPLANE(benders="auto"))`."""

from __future__ import annotations

from typing import Any

import pulp

from ._file import solve
from ._result import Result

__all__ = ["CUTPLANE"]


class CUTPLANE(pulp.LpSolver):
    """A solver for PuLP.

    Args:
        mip: `False` stands for `relax=True`.
        msg: Print a line for each iteration.
        timeLimit, gapRel, gapAbs: PuLP's names for `time_limit`, `tolerance` and `absolute_tolerance`.
        keywords: Those of `cutplane.solve`, such as `benders`, `blocks` and `threads`.
    """

    name = "CUTPLANE"

    def __init__(self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **keywords: Any) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self.optionsDict = {name: value for name, value in keywords.items() if value is not None}
        self.result: Result | None = None
        """cutplane's own account of the latest solve."""

    def available(self) -> bool:
        return True

    def copy(self) -> CUTPLANE:
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **keywords: Any) -> int:
        """What `lp.solve(solver, **keywords)` calls. Returns PuLP's status."""
        given = {"relax": not self.mip, "disp": self.msg, "time_limit": self.timeLimit, **self.optionsDict, **keywords}
        for theirs, ours in (("gapRel", "tolerance"), ("gapAbs", "absolute_tolerance")):
            if theirs in given:
                given[ours] = given.pop(theirs)
        self.result = None
        self.result = solve(lp, **given)
        return int(lp.status)
