"""SciPy's arrays, whole and decomposed, and what holds for the models of every tool."""

import subprocess
import sys
from typing import Any

import numpy as np
import pytest
import scipy.optimize
from plants import SHAPES, arrays, close, optimum, structure

import cutplane


@pytest.mark.parametrize("shape", SHAPES)
def test_arrays_give_scipys_fields(shape: str) -> None:
    keywords, expected = structure(shape, np.arange(2), [[period + 7] for period in range(3)]), optimum()
    for result in (cutplane.solve(arrays(), **keywords), cutplane.linprog(**arrays(), **keywords)):
        assert result.success and result.fun == close(expected.fun) and result.x == close(expected.x)
        for name in ("ineqlin", "eqlin", "lower", "upper"):
            assert result[name].marginals == close(expected[name].marginals)


def test_integers_are_relaxed_only_on_request() -> None:
    marked = arrays() | {"integrality": [0, 1] + [0] * 6}
    assert cutplane.solve(marked).fun == close(scipy.optimize.linprog(**marked).fun)
    assert cutplane.solve(marked, relax=True).fun == close(optimum().fun)
    with pytest.raises(ValueError, match=r"x\[1\] is an integer variable.*relax=True"):
        cutplane.Decomposition(marked, benders=[0, 1])
    assert cutplane.Decomposition(marked, benders=[0, 1], relax=True).resolve().fun == close(optimum().fun)
    with pytest.raises(ValueError, match="semi-continuous"):
        cutplane.linprog([1], integrality=2, relax=True)


@pytest.mark.parametrize(
    ("model", "keywords", "error", "message"),
    [
        (arrays(), {"benders": [8]}, KeyError, "no variable 8"),
        (arrays(), {"benders": [True, False]}, TypeError, "not a variable"),
        (arrays(), {"blocks": [[7], [8, 7]]}, ValueError, "groups 0 and 1 of blocks share"),
        (arrays(), {"blocks": "model.dec"}, TypeError, "groups of constraints"),
        (arrays(), {"format": "mps"}, ValueError, "only for a model in a file"),
        (arrays() | {"A": [[1]]}, {}, ValueError, "no keys but"),
        ([1, 2], {}, TypeError, "not list"),
    ],
)
def test_a_mistake_is_named(model: Any, keywords: dict[str, Any], error: type[Exception], message: str) -> None:
    with pytest.raises(error, match=message):
        cutplane.solve(model, **keywords)


def test_a_decomposition_takes_arrays() -> None:
    decomposition = cutplane.Decomposition(arrays(), benders=[0, 1])
    decomposition.change(costs={0: 8})
    dearer = arrays()
    dearer["c"][0] = 8
    assert decomposition.resolve().fun == close(cutplane.linprog(**dearer).fun)


def test_no_tool_is_imported_before_it_is_used() -> None:
    script = "import sys, cutplane; cutplane.solve(path={'c': [1]}); print(*sys.modules)"
    modules = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout.split()
    assert "cutplane" in modules and not {"linopy", "pulp", "pyomo", "pypsa", "scipy"} & set(modules)
