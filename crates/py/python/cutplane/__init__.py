"""Cutting-plane methods for problems that are known through an oracle, or too large to list.

>>> import numpy as np
>>> import cutplane
>>> result = cutplane.minimize(lambda x: (np.abs(x - 3).sum(), np.sign(x - 3)), np.zeros(2))
>>> str(result.status), result.x.round(3).tolist()
('optimal', [3.0, 3.0])
"""

from . import _native
from ._columns import Column, PricingRequest, solve_columns
from ._conic import solve_gp, solve_lmi
from ._decomposition import Decomposition
from ._dialogue import Cut, Query, Reply
from ._errors import CheckpointError, CutplaneWarning, OracleError, ReadError
from ._file import solve
from ._linprog import linprog
from ._minimize import find_point, maximize, minimize
from ._options import Options
from ._problem import LinearConstraint
from ._result import Plot, Result
from ._semi_infinite import ActivePoint, ConvexFamily, IndexSet, LinearFamily, solve_semi_infinite
from ._solver import Solver
from ._status import Status

__version__: str = _native.VERSION

METHODS: tuple[str, ...] = tuple(_native.METHODS)
"""The names that `method=` takes."""

__all__ = [
    "METHODS",
    "ActivePoint",
    "CheckpointError",
    "Column",
    "ConvexFamily",
    "Cut",
    "CutplaneWarning",
    "Decomposition",
    "IndexSet",
    "LinearConstraint",
    "LinearFamily",
    "Options",
    "OracleError",
    "Plot",
    "PricingRequest",
    "Query",
    "ReadError",
    "Reply",
    "Result",
    "Solver",
    "Status",
    "find_point",
    "linprog",
    "maximize",
    "minimize",
    "solve",
    "solve_columns",
    "solve_gp",
    "solve_lmi",
    "solve_semi_infinite",
]
