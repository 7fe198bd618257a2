"""The library's parameters as attributes. It lists, describes and checks them itself."""

from __future__ import annotations

import math
import numbers
import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _core


def stored_values(algorithm: _core.Algorithm) -> dict[str, Any]:
    """The preset, the data term and the parameters, by their keys in a parameter file."""
    return {key: _from_library(value) for key, value, _, _ in algorithm.get_parameters()}


def apply_values(algorithm: _core.Algorithm, values: Mapping[str, object]) -> None:
    algorithm.set_parameters({key: _for_library(key, value) for key, value in values.items()})


def _from_library(value: float | bytes) -> float | str:
    if isinstance(value, bytes):
        return os.fsdecode(value)
    # The shortest decimal that gives the library's float.
    return float(str(np.float32(value))) if isinstance(value, float) else value


def _for_library(key: str, value: object) -> float | bytes:
    if isinstance(value, (numbers.Real, np.bool_)):
        return float(value) if math.isfinite(value) else str(value).encode()
    if isinstance(value, (str, os.PathLike)):
        return os.fsencode(value).replace(b"\0", b"?")
    raise TypeError(f"{key} is {value!r}: use a number or a name")


class Parameters:
    """A value out of range raises a ValueError, and so does a parameter that the preset does not use."""

    __slots__ = ("_algorithm",)
    _algorithm: _core.Algorithm

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...
        def __setattr__(self, name: str, value: Any) -> None: ...


def _attribute(key: str, description: str, names: list[str]) -> property:
    def read(self: Parameters) -> Any:
        values = stored_values(self._algorithm)
        if key not in values:
            raise AttributeError(f"the preset {values['preset']} does not use {key}")
        return values[key]

    def write(self: Parameters, value: object) -> None:
        apply_values(self._algorithm, {key: value})

    return property(read, write, doc=description + (f" One of {', '.join(names)}." if names else ""))


# The keys of both methods by their attributes, such as `cellSize` for `cell_size`. The preset and the data
# term cannot be changed.
KEYS: dict[str, str] = {}
for _preset in ("plus-fast", "accurate"):
    for _key, _, _description, _names in _core.Algorithm(_preset, "", None).get_parameters():
        if _key not in ("preset", "dataTerm"):
            _name = re.sub("[A-Z]", lambda letter: "_" + letter[0].lower(), _key)
            KEYS[_name] = _key
            setattr(Parameters, _name, _attribute(_key, _description, _names))
