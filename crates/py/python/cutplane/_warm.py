"""What an earlier solve hands to the next."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Vector, vector
from ._dialogue import PlainCut
from ._result import Result


class Start(NamedTuple):
    """A warm start, as the native module takes it. The vectors are guesses, and the cuts are taken as true."""

    point: Vector | None
    multipliers: Vector | None
    cuts: list[tuple[PlainCut, float]]


def start_of(earlier: Result | ArrayLike) -> Start | None:
    """The point and the multipliers of a result, or a point alone. `None` if the result has neither."""
    if not isinstance(earlier, Result):
        return Start(vector(earlier, "warm_start"), None, [])
    point, multipliers = earlier.get("x"), earlier.get("duals", earlier.get("multipliers"))
    if earlier.get("links") and earlier.links[0]["price"] is not None:
        multipliers = [link["price"] for link in earlier.links]
    if point is None and multipliers is None:
        return None
    point, multipliers = (None if part is None else vector(part, "warm_start") for part in (point, multipliers))
    return Start(point, multipliers, [])


def resized(guess: Vector, length: int) -> Vector:
    """`guess` for a model that has since gained or lost entries at the end."""
    return np.concatenate([guess[:length], np.zeros(max(0, length - len(guess)))])
