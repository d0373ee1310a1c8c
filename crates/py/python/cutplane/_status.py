"""How a run ends."""

from enum import Enum


class Status(int, Enum):
    """How a run ended: the integer that SciPy's `linprog` would give. It prints as the command's name, and equals it.

    >>> Status.INFEASIBLE == "infeasible", Status.INFEASIBLE == 2
    (True, True)
    """

    _value_: str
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
        status = int.__new__(cls, code)
        status._value_, status.code, status.message = name, code, message
        return status

    def __eq__(self, other: object) -> bool:
        # Several statuses share a number, and still differ from each other.
        return self._value_ == str(other) if isinstance(other, str | Status) else self.code == other

    def __ne__(self, other: object) -> bool:
        return self._value_ != str(other) if isinstance(other, str | Status) else self.code != other

    def __hash__(self) -> int:
        return hash(self.code)

    def __str__(self) -> str:
        return self._value_

    def __repr__(self) -> str:
        return repr(self._value_)

    def __format__(self, spec: str) -> str:
        """The name, unless `spec` is one that only a number takes."""
        try:
            return format(self._value_, spec)
        except ValueError:
            return format(self.code, spec)
