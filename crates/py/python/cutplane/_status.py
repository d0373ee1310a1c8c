"""How a run ends."""

from enum import Enum
from numbers import Integral


class Status(str, Enum):
    """How a run ended. It equals the command's name for it, and the number that SciPy's `linprog` would give.

    >>> Status.INFEASIBLE == "infeasible", Status.INFEASIBLE == 2
    (True, True)
    """

    code: int
    message: str

    OPTIMAL = "optimal", 0, "A feasible point and a bound agree to the tolerance."
    FEASIBLE = "feasible", 0, "A point of the set was found."
    TIME_LIMIT = "time_limit", 1, "The time limit came first."
    ITERATION_LIMIT = "iteration_limit", 1, "The iteration limit came first."
    CUTOFF = "cutoff", 1, "The bound has passed the cutoff."
    INFEASIBLE = "infeasible", 2, "No point satisfies the constraints."
    UNBOUNDED = "unbounded", 3, "A ray from a feasible point improves the objective without end."
    STALLED = "stalled", 4, "Progress stopped before a verdict could be checked."
    DIVERGING = "diverging", 4, "The objective still improves very far out, but unboundedness is not proven."
    NO_INTERIOR = "no_interior", 4, "No ball of the stated radius fits in the set."
    INTERRUPTED = "interrupted", 99, "The run was stopped before its end."

    def __new__(cls, name: str, code: int = 0, message: str = "") -> "Status":
        status = str.__new__(cls, name)
        status._value_, status.code, status.message = name, code, message
        return status

    def __eq__(self, other: object) -> bool:
        return self.code == int(other) if isinstance(other, Integral) else str.__eq__(self, other)

    def __ne__(self, other: object) -> bool:
        return self.code != int(other) if isinstance(other, Integral) else str.__ne__(self, other)

    def __hash__(self) -> int:
        return str.__hash__(self)

    def __int__(self) -> int:
        return self.code

    def __str__(self) -> str:
        return str.__str__(self)

    def __repr__(self) -> str:
        return str.__repr__(self)
