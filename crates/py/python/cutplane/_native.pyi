from collections.abc import Callable, Sequence
from typing import Any, final

from typing_extensions import Self

from ._arrays import Triplets, Vector
from ._dialogue import PlainNormal, PlainReply
from ._file import Request
from ._linprog import LinearProgram
from ._options import Settings
from ._problem import Problem
from ._semi_infinite import PlainFamily

__all__ = [
    "METHODS",
    "VERSION",
    "Solver",
    "plot",
    "solve_columns",
    "solve_file",
    "solve_gp",
    "solve_lmi",
    "solve_lp",
    "solve_oracle",
    "solve_semi_infinite",
]

VERSION: str
METHODS: list[str]

@final
class Solver:
    def __new__(cls, problem: Problem, settings: Settings) -> Self: ...
    def ask(self) -> tuple[Vector, float, int, float, float, bool] | None: ...
    def tell(self, plain: PlainReply) -> None: ...
    def outcome(self) -> dict[str, Any]: ...

def plot(title: str, steps: list[tuple[int, float, float]]) -> str: ...
def solve_columns(
    master: LinearProgram,
    pricer: Callable[[Vector, float, float, int, bool], tuple[Sequence[tuple[float, PlainNormal, str]], list[float]]],
    settings: Settings,
) -> dict[str, Any]: ...
def solve_file(request: Request, warn: Callable[[list[str]], None], settings: Settings) -> dict[str, Any]: ...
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
def solve_lp(program: LinearProgram, settings: Settings) -> dict[str, Any]: ...
def solve_oracle(
    problem: Problem, oracle: Callable[[Vector, float, int, float, float, bool], PlainReply], settings: Settings
) -> dict[str, Any]: ...
def solve_semi_infinite(problem: Problem, families: list[PlainFamily], settings: Settings) -> dict[str, Any]: ...
