"""Writes the API reference of the installed package: api_reference.py FOLDER."""

import sys
import warnings
from importlib import import_module
from pathlib import Path

from pdoc import doc, render


def members(module: doc.Module, name: str) -> dict[str, doc.Doc[object]]:
    found = module.members[name]
    assert isinstance(found, doc.Class), f"{name} is not a class"
    return found.members


def main() -> None:
    # pdoc would spell out this union, which takes several lines.
    vars(import_module("numpy.typing"))["ArrayLike"] = type("ArrayLike", (), {"__module__": "builtins"})
    # pdoc cannot trace the keys that a TypedDict inherits, so their docstrings are copied here.
    warnings.filterwarnings("ignore", "Cannot determine where cutplane.Options")
    package = doc.Module.from_name("cutplane")
    options = members(package, "Options")
    for name, inherited in members(doc.Module.from_name("cutplane._options"), "OwnOptions").items():
        if isinstance(inherited, doc.Variable) and name in options:
            options[name].docstring = inherited.docstring

    render.configure(docformat="google", show_source=False, search=False)
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "cutplane.html").write_text(render.html_module(package, {"cutplane": package}), encoding="utf-8")


if __name__ == "__main__":
    main()
