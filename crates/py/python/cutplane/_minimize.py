"""Optimisation and feasibility through an oracle."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import BoundsLike, Vector, number
from ._dialogue import PlainReply, Query, plain_reply
from ._options import Callback, Options, OwnOptions, settings_of
from ._problem import ConstraintsLike, Problem, SmoothTerm
from ._result import Result, delivered

if TYPE_CHECKING:
    from typing_extensions import Unpack


def minimize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: object = (),
    method: str | None = None,
    jac: Callable[..., Any] | bool | None = None,
    hess: object = None,
    hessp: object = None,
    bounds: BoundsLike = None,
    constraints: ConstraintsLike = (),
    tol: float | None = None,
    callback: Callback | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    components: int = 1,
    component_bounds: ArrayLike | None = None,
    linear: ArrayLike | None = None,
    constant: float = 0.0,
    smooth_term: SmoothTerm | None = None,
    integrality: ArrayLike | None = None,
    pass_query: bool = False,
    **more: Unpack[OwnOptions],
) -> Result:
    """Minimises a convex function, smooth or not. It also serves as a `method=` of `scipy.optimize.minimize`.

    The objective is `linear @ x + constant`, plus the smooth term, plus the components that `fun` knows.

    Args:
        fun: `fun(x, *args)` gives `(value, subgradient)`; or a vector of values and a row of subgradients for each
            component; or feasibility cuts, where `x` is not allowed; or a `Reply`. It runs on the calling thread,
            and may keep or change `x`.
        x0: Where to begin. It need not be feasible.
        jac: If it is a function, `jac(x, *args)` gives the subgradient and `fun` only the value.
        hess, hessp: Not used.
        bounds: A `Bounds`, one `(lower, upper)` for all variables, or one for each. `None` is no bound.
        constraints: A `LinearConstraint`, or a list of them.
        callback: `callback(intermediate_result)` or `callback(x)`, after each iteration. `StopIteration` ends the run.
        components: How many functions the oracle gives cuts for. A cut for each term of a sum saves calls.
        component_bounds: A floor under each component, or a ceiling when maximising: one number, or one for each.
        smooth_term: `smooth_term(i, x_i)` gives the value, slope and curvature of a separable convex term.
        integrality: 1 for a variable that must be whole and 0 for any other: one number, or one for each. `fun` is
            asked about fractional points too. The result has `nodes` and no weights, and its `x` is `None` until a
            whole point is found. `callback` gets the `intermediate_result` in either form, without `x`.
        pass_query: Give `fun` the whole `Query` in place of `x`.
        method, tol, options, more: See `Options`.

    Returns:
        A `Result`, with also `cut_weights`, a list of `(tag, weight)`; `constraint_weights`, a multiplier for each
        row, positive on `ub` and negative on `lb`; `residual`; `ray`; and `oracle_seconds`.

    Raises:
        OracleError: A reply was malformed or contradicted another. This, any exception from your own code, and
            `KeyboardInterrupt` hold the work so far as `partial_result`.
    """
    known: dict[str, Any] = {"components": components, "linear": linear, "constant": constant}
    known |= {"component_bounds": component_bounds, "integrality": integrality}
    problem = Problem(x0, bounds, constraints, smooth_term=smooth_term, **known)
    keywords = {"method": method, "tol": tol, "callback": callback, "options": options, "hess": hess, "hessp": hessp}
    return _run(problem, _oracle_of(fun, jac, args, pass_query), pass_query, {**keywords, **more})


def maximize(
    fun: Callable[..., Any],
    x0: ArrayLike,
    args: object = (),
    method: str | None = None,
    jac: Callable[..., Any] | bool | None = None,
    hess: object = None,
    hessp: object = None,
    bounds: BoundsLike = None,
    constraints: ConstraintsLike = (),
    tol: float | None = None,
    callback: Callback | None = None,
    options: Mapping[str, Any] | None = None,
    *,
    components: int = 1,
    component_bounds: ArrayLike | None = None,
    linear: ArrayLike | None = None,
    constant: float = 0.0,
    smooth_term: SmoothTerm | None = None,
    integrality: ArrayLike | None = None,
    pass_query: bool = False,
    **more: Unpack[OwnOptions],
) -> Result:
    """Maximises a concave function, as `minimize` does a convex one. No sign needs flipping."""
    known: dict[str, Any] = {"components": components, "linear": linear, "constant": constant}
    known |= {"component_bounds": component_bounds, "integrality": integrality}
    problem = Problem(x0, bounds, constraints, maximize=True, smooth_term=smooth_term, **known)
    keywords = {"method": method, "tol": tol, "callback": callback, "options": options, "hess": hess, "hessp": hessp}
    return _run(problem, _oracle_of(fun, jac, args, pass_query), pass_query, {**keywords, **more})


def find_point(
    separate: Callable[..., Any],
    x0: ArrayLike,
    args: object = (),
    *,
    bounds: BoundsLike = None,
    constraints: ConstraintsLike = (),
    radius: float = 1e-6,
    pass_query: bool = False,
    **options: Unpack[Options],
) -> Result:
    """Finds any point of a convex set. The other arguments are as for `minimize`.

    Args:
        separate: `separate(x, *args)` gives feasibility cuts that `x` violates, or `None` if it lies in the set.
        radius: The search ends as `no_interior` once the cuts prove that no ball of this radius fits.

    Returns:
        A `Result` whose status is `feasible`, `infeasible`, `no_interior` or a limit.
    """
    oracle = _oracle_of(separate, None, args, pass_query)
    problem = Problem(x0, bounds, constraints, radius=number(radius, "radius"))
    return _run(problem, lambda query: () if (cuts := oracle(query)) is None else cuts, pass_query, options)


def _oracle_of(fun: Callable[..., Any], jac: object, args: object, pass_query: bool) -> Callable[[Any], Any]:
    """The user's functions as one function of one argument."""
    rest = args if isinstance(args, tuple) else (args,)
    if not callable(fun):
        raise TypeError(f"the oracle must be callable, not {type(fun).__name__}")
    if callable(jac):
        if pass_query:
            raise ValueError("with pass_query, fun gives the whole reply, so there is no jac")
        # Each gets an array of its own, in case the first changes it.
        return lambda x: (fun(x.copy(), *rest), jac(x, *rest))
    if isinstance(jac, str):
        raise ValueError(f"jac={jac!r} is not offered: a difference quotient is no subgradient, so its cuts are wrong")
    return (lambda x: fun(x, *rest)) if rest else fun


def _run(problem: Problem, oracle: Callable[[Any], Any], pass_query: bool, keywords: Mapping[str, Any]) -> Result:
    settings = settings_of(keywords, has_vertex=problem.radius is None)
    if problem.integer and settings.vertex:
        raise ValueError("vertex is not offered with integrality")
    problem.restate_start(settings)
    # A search does not say which of a node's queries became its best point.
    tags, observer = settings.tags, None if problem.integer else settings.observer
    is_self_dual = (settings.method or "").startswith("self-dual")
    if is_self_dual and settings.vertex:
        raise ValueError(f"vertex is not offered for an oracle under the method {settings.method}")
    if is_self_dual and not pass_query:
        raise ValueError(f"the method {settings.method} needs pass_query=True, and an oracle that heeds cost_weight")
    if observer is not None:
        # A resumed run may report before its first query.
        observer.queried = problem.start.copy()

    def answer(point: Vector, *wishes: Any) -> PlainReply:
        queried = point if observer is None else point.copy()
        reply = plain_reply(oracle(Query(point, *wishes) if pass_query else point), tags)
        if observer is not None:
            observer.queried, observer.offers = queried, []
            if len(reply) == 5 and reply[3] is not None:
                pairs = (reply[3].copy(), reply[4]), (queried, reply[0])
                observer.offers = [(problem.objective(x, value), x) for x, value in pairs]
        return reply

    return delivered(problem.result(_native.solve_oracle(problem, answer, settings), tags))
