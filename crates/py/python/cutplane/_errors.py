"""Exceptions and warnings."""

import inspect
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ._result import Result


class OracleError(RuntimeError):
    """A reply was malformed, or contradicted an earlier one. The message names the call."""

    partial_result: "Result"
    """The work until then."""


class ReadError(ValueError):
    """A file breaks the rules of its format. The message gives the file, the line and the cause."""


class CheckpointError(RuntimeError):
    """A checkpoint is damaged, belongs to another problem, or cannot be opened or created."""


class CutplaneWarning(UserWarning):
    """Something was relaxed, assumed or ignored."""


def warn(message: str) -> None:
    """Warns at the first line on the stack that lies outside this package."""
    package, frame, level = Path(__file__).parent, inspect.currentframe(), 1
    while frame is not None and Path(frame.f_code.co_filename).parent == package:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, CutplaneWarning, stacklevel=level)
