"""Exceptions, Ctrl-C, threads and forks."""

import multiprocessing
import pickle
import signal
import threading
import traceback
from collections.abc import Iterator
from typing import Any

import numpy as np
import pytest
from conftest import Fit

import cutplane


@pytest.fixture(autouse=True)
def heed_ctrl_c() -> Iterator[None]:
    """A process that a shell starts in the background ignores SIGINT."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def covering(rows: int, columns: int) -> dict[str, Any]:
    random = np.random.default_rng(0)
    return {"c": 1 + random.random(columns), "A_ub": -random.random((rows, columns)), "b_ub": -np.ones(rows)}


@pytest.mark.parametrize("threads", [None, 2])
def test_an_exception_comes_back_with_its_traceback_and_the_work(fit: Fit, threads: int | None) -> None:
    def broken_subproblem() -> None:
        raise LookupError("no licence")

    with pytest.raises(LookupError, match="no licence") as caught:
        cutplane.minimize(fit.failing(8, broken_subproblem), fit.start, threads=threads)
    assert traceback.extract_tb(caught.tb)[-1].name == "broken_subproblem"
    so_far = pickle.loads(pickle.dumps(caught.value)).partial_result
    assert (so_far.status, so_far.nfev, so_far.fun) == ("interrupted", 7, fit(so_far.x)[0])


@pytest.mark.parametrize(
    ("reply", "kind", "cause"),
    [
        ((np.nan, np.ones(6)), cutplane.OracleError, "call 4.*NaN"),
        ((1.0, np.ones(5)), cutplane.OracleError, "call 4.*5 coefficients"),
        ((1e9, np.zeros(6)), cutplane.OracleError, "convex"),
        ((1.0, np.ones((2, 3))), ValueError, "must be a vector"),
        ((1.0, {-1: 2}), ValueError, "counted from 0"),
        ((1.0, np.ones(6) * 1j), TypeError, "real numbers"),
        (1.0, TypeError, "value, subgradient"),
        (None, TypeError, "gave None"),
    ],
)
def test_a_bad_reply_is_named(fit: Fit, reply: object, kind: type[Exception], cause: str) -> None:
    with pytest.raises(kind, match=cause) as caught:
        cutplane.minimize(fit.failing(4, lambda: reply), fit.start)
    assert vars(caught.value)["partial_result"].nfev == 3


def test_exceptions_of_callbacks_and_smooth_terms_come_back(fit: Fit) -> None:
    with pytest.raises(ZeroDivisionError):
        cutplane.minimize(fit, fit.start, callback=lambda x: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        cutplane.minimize(fit, fit.start, smooth_term=lambda i, y: (y * y, 2 * y, 2 / (fit.calls % 5 < 4)))


@pytest.mark.parametrize("threads", [None, 1])
def test_user_code_runs_on_the_calling_thread_and_may_solve(fit: Fit, threads: int | None) -> None:
    seen = set()

    def oracle(x: Any) -> Any:
        seen.add(threading.get_ident())
        assert cutplane.linprog([1], [[-1]], [-2]).fun == pytest.approx(2)
        return fit(x)

    result = cutplane.minimize(oracle, fit.start, callback=lambda x: seen.add(threading.get_ident()), threads=threads)
    assert result.success and seen == {threading.get_ident()}


def test_ctrl_c_in_the_oracle_keeps_the_work(fit: Fit) -> None:
    with pytest.raises(KeyboardInterrupt) as caught:
        cutplane.minimize(fit.failing(5, lambda: signal.raise_signal(signal.SIGINT)), fit.start)
    assert vars(caught.value)["partial_result"].nfev == 4


def test_native_work_frees_the_gil_and_hears_ctrl_c() -> None:
    """Another thread sends the signal, which it can only do without the GIL. The solve would take very long."""
    random = np.random.default_rng(0)
    terms = (np.ones(2000), random.normal(size=(2000, 300)))
    sender = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
    sender.start()
    with pytest.raises(KeyboardInterrupt) as caught:
        cutplane.solve_gp(terms, method="ellipsoid", cuts="query", tol=1e-12, time_limit=60)
    sender.join()
    so_far = vars(caught.value)["partial_result"]
    assert so_far.status == "interrupted" and so_far.history["seconds"].max(initial=0) < 60


def solve_everything() -> float:
    fit = Fit(400, 150)
    cutplane.minimize(fit, fit.start, maxiter=5)
    return float(cutplane.linprog(**covering(150, 3000)).fun)


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_worker_gets_threads_of_its_own() -> None:
    here = solve_everything()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(solve_everything).get(timeout=100) == pytest.approx(here)
