"""Users' tags, which cross to the native module as JSON."""

import json
from typing import Any

import numpy as np

_COLLECTIONS = {kind.__name__: kind for kind in (tuple, set, frozenset)}


class Tags:
    """The tags of one run. They stay here and cross by number, unless they must outlast the process."""

    def __init__(self, durable: bool) -> None:
        self._durable = durable
        self._kept: list[object] = []

    def encode(self, tag: object) -> str:
        if self._durable:
            return json.dumps(_spelled(tag))
        self._kept.append(tag)
        return str(len(self._kept) - 1)

    def decode(self, text: str) -> Any:
        return json.loads(text, object_hook=_restored) if self._durable else self._kept[int(text)]


def _spelled(tag: object) -> object:
    """`tag` in JSON's terms. An object of one key says what a value was. Nothing here can run code when it is read."""
    if isinstance(tag, np.generic):
        tag = tag.item()
    if isinstance(tag, float) and not np.isfinite(tag):
        return {"$float": str(tag)}
    if isinstance(tag, int) and not -(2**63) <= tag < 2**63:
        return {"$int": str(tag)}
    if tag is None or type(tag) in (bool, int, float, str):
        return tag
    if type(tag) is list:
        return [_spelled(item) for item in tag]
    if isinstance(tag, tuple | set | frozenset) and type(tag) in _COLLECTIONS.values():
        return {f"${type(tag).__name__}": [_spelled(item) for item in tag]}
    if type(tag) is dict:
        return {"$dict": [[_spelled(key), _spelled(value)] for key, value in tag.items()]}
    if type(tag) is np.ndarray and tag.dtype.kind in "biufU":
        return {"$array": [_spelled(tag.ravel().tolist()), tag.dtype.str, tag.shape]}
    raise TypeError(
        f"a checkpoint cannot hold a tag of the type {type(tag).__name__}: "
        "use numbers, strings, arrays, and plain lists, tuples, sets or dictionaries of them"
    )


def _restored(spelled: dict[str, Any]) -> object:
    match list(spelled.items()):
        case [("$float", text)]:
            return float(text)
        case [("$int", text)]:
            return int(text)
        case [("$dict", pairs)]:
            return dict(pairs)
        case [("$array", [entries, dtype, shape])]:
            return np.array(entries, dtype).reshape(shape)
        case [(name, items)] if name[:1] == "$" and name[1:] in _COLLECTIONS:
            return _COLLECTIONS[name[1:]](items)
    return spelled
