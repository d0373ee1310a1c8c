from collections.abc import Callable, Sequence
from typing import Any, final

from typing_extensions import Self

from ._arrays import Triplets, Vector
from ._columns import PlainColumn
from ._dialogue import PlainReply
from ._options import Settings
from ._problem import Problem
from ._request import LinearProgram, Request
from ._semi_infinite import PlainFamily

__all__ = [
    "METHODS",
    "VERSION",
    "Decomposition",
    "Solver",
    "plot",
    "solve_columns",
    "solve_gp",
    "solve_lmi",
    "solve_oracle",
    "solve_request",
    "solve_semi_infinite",
]

VERSION: str
METHODS: list[str]

@final
class Decomposition:
    def __new__(cls, request: Request, settings: Settings) -> Self: ...
    def names(self) -> list[list[str]]: ...
    def change(
        self,
        costs: list[tuple[int, float]],
        bounds: list[tuple[int, float, float]],
        row_bounds: list[tuple[int, float, float]],
        entries: list[tuple[int, int, float]],
    ) -> None: ...
    def add_row(self, entries: list[tuple[int, float]], lower: float, upper: float) -> int: ...
    def resolve(self, settings: Settings) -> dict[str, Any]: ...

@final
class Solver:
    def __new__(cls, problem: Problem, settings: Settings) -> Self: ...
    def ask(self) -> tuple[Vector, float, int, float, float, bool] | None: ...
    def tell(self, plain: PlainReply) -> None: ...
    def outcome(self) -> dict[str, Any]: ...

def plot(title: str, steps: list[tuple[int, float, float]]) -> str: ...
def solve_columns(
    master: LinearProgram,
    pricer: Callable[
        [Vector, float, float, int, bool, list[list[int]], list[list[int]]], tuple[Sequence[PlainColumn], list[float]]
    ],
    integer: bool,
    step: float | None,
    settings: Settings,
) -> dict[str, Any]: ...
def solve_gp(
    variables: int,
    maximize: bool,
    objective: tuple[Vector, Triplets],
    constraints: list[tuple[Vector, Triplets]],
    equalities: list[tuple[Vector, Triplets]],
    cuts: str | None,
    settings: Settings,
) -> dict[str, Any]: ...
def solve_lmi(
    costs: Vector, blocks: list[tuple[Triplets, list[tuple[int, Triplets]]]], settings: Settings
) -> dict[str, Any]: ...
def solve_oracle(
    problem: Problem, oracle: Callable[[Vector, float, int, float, float, bool], PlainReply], settings: Settings
) -> dict[str, Any]: ...
def solve_request(request: Request, settings: Settings) -> dict[str, Any]: ...
def solve_semi_infinite(problem: Problem, families: list[PlainFamily], settings: Settings) -> dict[str, Any]: ...
