"""Results, the examples and the docstrings."""

import doctest
import importlib
import json
import pickle
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import Fit

import cutplane


def test_results_pickle_and_print(fit: Fit) -> None:
    result = cutplane.minimize(fit, fit.start)
    copy = pickle.loads(pickle.dumps(result))
    assert type(copy) is cutplane.Result and copy.status is cutplane.Status.OPTIMAL
    assert np.array_equal(copy.x, result["x"]) and repr(copy) == repr(result)
    assert "status: optimal" in repr(result)
    assert not hasattr(result, "hess_inv")


def test_a_status_is_scipys_integer_and_equals_its_name() -> None:
    solved, unbounded = cutplane.linprog([1]).status, cutplane.linprog([-1]).status
    assert isinstance(solved, int) and not solved and unbounded and solved in {0, 1} and solved < 2 <= unbounded
    assert "abcd"[unbounded] == {3: "d"}[int(unbounded)] and json.dumps([solved, unbounded]) == "[0, 3]"
    assert np.array([solved, unbounded]).tolist() == [0, 3] and unbounded == np.int64(3) and unbounded != 0
    assert solved == "optimal" and unbounded != "optimal" and solved in ("feasible", "optimal")
    assert f"{solved} {unbounded:>10} {unbounded:d}" == "optimal  unbounded 3"
    assert len(cutplane.Status) == 11 and solved != cutplane.Status("feasible")


def test_the_plot_is_an_image_whose_title_stays_text(fit: Fit, tmp_path: Path) -> None:
    cutplane.minimize(fit, fit.start).plot("<script>&").save(tmp_path / "run.svg")
    image = ElementTree.parse(tmp_path / "run.svg")
    assert image.findtext("{*}title") == "<script>&" and image.findall(".//{*}polyline") + image.findall(".//{*}path")


def test_disp_prints_each_iteration(fit: Fit, capsys: pytest.CaptureFixture[str]) -> None:
    assert cutplane.minimize(fit, fit.start, disp=True).nit == len(capsys.readouterr().out.splitlines())


@pytest.mark.parametrize("name", ["benders", "cutting_stock", "lagrangian_bound"])
def test_an_example_agrees_with_its_plain_loop_in_fewer_calls(name: str) -> None:
    runs = importlib.import_module(name).compare()
    optimum, calls = runs.pop("plain loop")
    assert all(value == pytest.approx(optimum, rel=3e-6) for value, _ in runs.values())
    assert runs["cutplane"][1] < calls


@pytest.mark.parametrize("module", ["cutplane", "cutplane._solver", "cutplane._status"])
def test_docstrings_run(module: str) -> None:
    failed, tried = doctest.testmod(importlib.import_module(module))
    assert tried and not failed


def test_numpy_is_the_only_dependency() -> None:
    script = "import sys, cutplane; cutplane.linprog([1]); assert not {'scipy', 'typing_extensions'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
