"""Writes the API reference of the installed package: api_reference.py FOLDER."""

import sys
from importlib import import_module
from pathlib import Path
from typing import TypedDict

import pdoc

# Before Python 3.12 a TypedDict forgets its bases, and pdoc would lose the docstrings of the options that it inherits.
options = import_module("cutplane._options")
options.OwnOptions.__orig_bases__ = (TypedDict,)
options.Options.__orig_bases__ = (options.OwnOptions,)

pdoc.render.configure(docformat="google", show_source=False)
pdoc.pdoc("cutplane", output_directory=Path(sys.argv[1]))
