"""Ask and tell."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from . import _native
from ._arrays import BoundsLike
from ._dialogue import NormalLike, Query, plain_reply
from ._options import OwnOptions, settings_of
from ._problem import ConstraintsLike, Problem, SmoothTerm
from ._result import Result, delivered

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Solver:
    """A solve whose loop is yours. It makes the same queries as `minimize`, and takes its arguments but `integrality`.

    With a `radius` it searches for any point, as `find_point` does. Its clock starts when it is made. Any thread may
    use it, one at a time.

    >>> solver = Solver([0.0])
    >>> for query in solver:
    ...     excess = query.point[0] - 3
    ...     solver.tell(abs(excess), [1 if excess > 0 else -1])
    >>> solver.result().status
    'optimal'
    """

    def __init__(
        self,
        x0: ArrayLike,
        *,
        maximize: bool = False,
        bounds: BoundsLike = None,
        constraints: ConstraintsLike = (),
        components: int = 1,
        component_bounds: ArrayLike | None = None,
        linear: ArrayLike | None = None,
        constant: float = 0.0,
        smooth_term: SmoothTerm | None = None,
        radius: float | None = None,
        method: str | None = None,
        tol: float | None = None,
        **options: Unpack[OwnOptions],
    ) -> None:
        settings = settings_of({"method": method, "tol": tol, **options})
        if settings.observer is not None:
            raise TypeError("a Solver takes neither callback nor disp: look at result() between steps")
        self._problem = Problem(
            x0,
            bounds,
            constraints,
            maximize=maximize,
            linear=linear,
            constant=constant,
            components=components if radius is None else 0,
            component_bounds=component_bounds,
            smooth_term=smooth_term,
            radius=radius,
        )
        self._problem.restate_start(settings)
        self._tags, self._native = settings.tags, _native.Solver(self._problem, settings)
        self._replies = 0

    def ask(self) -> Query | None:
        """The next query, or `None` once the solve has ended. Asking again without a reply gives the same query."""
        fields = self._native.ask()
        return None if fields is None else Query(*fields)

    def tell(self, reply: object, subgradient: NormalLike = None) -> None:
        """Answers the last query, with a value and a subgradient or with anything that an oracle may return.

        Raises:
            OracleError: The reply is refused, and changes nothing. Another may be given in its place.
        """
        self._native.tell(plain_reply(reply if subgradient is None else (reply, subgradient), self._tags))
        self._replies += 1

    def result(self) -> Result:
        """The best so far. Until the solve has ended, its status is `interrupted`."""
        return delivered(self._problem.result(self._native.outcome(), self._tags))

    def __iter__(self) -> Iterator[Query]:
        """Each query in turn. The loop's body must `tell` the reply."""
        while (query := self.ask()) is not None:
            replies = self._replies
            yield query
            if self._replies == replies:
                raise RuntimeError("the last query has no reply: call tell() in the loop")
