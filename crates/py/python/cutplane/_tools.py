"""Tells which modelling tool a model comes from, without importing any."""

import os
from collections.abc import Mapping

from ._scipy import ScipyTranslation
from ._translation import Model, Translation


def source_of(model: Model) -> str | Translation:
    """The path of a file, or the translation of a tool's model."""
    if isinstance(model, str | bytes | os.PathLike):
        return os.fsdecode(model)
    if isinstance(model, Translation):
        return model
    classes = {(kind.__module__.partition(".")[0], kind.__name__) for kind in type(model).__mro__}
    if ("linopy", "Model") in classes:
        from ._linopy import LinopyTranslation

        return LinopyTranslation(model)
    if ("pyomo", "BlockData") in classes:
        from ._pyomo import PyomoTranslation

        return PyomoTranslation(model)
    if ("pulp", "LpProblem") in classes:
        from ._pulp import PulpTranslation

        return PulpTranslation(model)
    if ("pypsa", "Network") in classes:
        raise TypeError("a PyPSA network is solved by cutplane.pypsa.optimize(network)")
    if isinstance(model, Mapping):
        return ScipyTranslation.of_mapping(model)
    raise TypeError(
        "the model must be a path, a linopy Model, a Pyomo ConcreteModel, a PuLP LpProblem or a mapping of linprog's"
        f" arrays, not {type(model).__name__}"
    )
