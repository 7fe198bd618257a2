"""The parameters as attributes. They pass through the library's own parameter files, which checks them."""

from __future__ import annotations

import json
import math
import numbers
import os
import re
from collections.abc import Mapping
from typing import Any, Generic, TypeVar, overload

import numpy as np

from . import _core

Value = TypeVar("Value", int, float, bool, str)


def stored_values(algorithm: _core.Algorithm) -> dict[str, Any]:
    """The contents of a parameter file, by its keys."""
    # cv::FileStorage escapes apostrophes, which JSON forbids.
    (values,) = json.loads(algorithm.write(".json").replace("\\'", "'")).values()
    return dict(values)


def apply_values(algorithm: _core.Algorithm, values: Mapping[str, object]) -> None:
    algorithm.read(
        json.dumps(
            {key: _for_file(key, value) for key, value in values.items()}, indent=0, ensure_ascii=False
        )
    )


def _for_file(key: str, value: object) -> float | str:
    # cv::FileStorage wraps large whole numbers, and knows neither NaN nor control characters. In these
    # forms they reach the library's checks.
    if isinstance(value, (numbers.Real, np.bool_)):
        return float(value) if math.isfinite(value) else str(value)
    if isinstance(value, (str, os.PathLike)):
        return re.sub(r"[\x00-\x1f]", "?", os.fsdecode(value)[:2000])
    raise TypeError(f"{key} is {value!r}: use a number or a name")


class Parameter(Generic[Value]):
    """An attribute such as `cell_size` for the key `cellSize`."""

    def __init__(self, kind: type[Value], doc: str) -> None:
        self._kind: type[Value] = kind
        self.__doc__ = doc

    def __set_name__(self, owner: type, name: str) -> None:
        self.key = re.sub(r"_(.)", lambda letter: letter[1].upper(), name)

    @overload
    def __get__(self, instance: None, owner: type) -> Parameter[Value]: ...
    @overload
    def __get__(self, instance: Parameters, owner: type) -> Value: ...
    def __get__(self, instance: Parameters | None, owner: type) -> Parameter[Value] | Value:
        if instance is None:
            return self
        value = stored_values(instance._algorithm)[self.key]
        # The shortest decimal that gives the library's float.
        return self._kind(str(np.float32(value)) if self._kind is float else value)

    def __set__(self, instance: Parameters, value: Value) -> None:
        apply_values(instance._algorithm, {self.key: value})


class Parameters:
    """A value out of range raises a ValueError that gives the range."""

    __slots__ = ("_algorithm",)
    _algorithm: _core.Algorithm

    pyramid_level = Parameter(int, "How often the frames are halved first.")
    coarsest_scale = Parameter(int, "The search starts on every 2^k-th pixel; -1 chooses k from the size.")
    finest_scale = Parameter(int, "The search ends on every 2^n-th pixel.")
    use_sub_scales = Parameter(bool, "Adds scales between the powers of two.")
    search_radius = Parameter(float, "The largest offset of the random search, in pixels (R).")
    wide_search_factor = Parameter(float, "R+ / R.")
    wide_iterations = Parameter(int, "Propagation passes with R+ on each scale but the finest.")
    iterations = Parameter(int, "Propagation passes with R on each scale but the finest.")
    finest_wide_iterations = Parameter(int, "Propagation passes with R+ on the finest scale.")
    finest_iterations = Parameter(int, "Propagation passes with R on the finest scale.")
    random_seed = Parameter(int, "Decides the random search.")
    leaf_size = Parameter(int, "The most points in a leaf of the kd-tree (l).")
    tree_step = Parameter(int, "The kd-tree holds every n-th pixel of every n-th row.")
    seed_patch_radius = Parameter(int, "The radius of the patches in the kd-tree.")
    use_initial_flow = Parameter(bool, "Whether the argument `initial_flow` is allowed, and adds seeds.")
    patch_radius = Parameter(int, "Patches have 2 r + 1 samples a side.")
    second_patch_radius = Parameter(int, "The patch radius of the second backward field (r2).")
    scale_space = Parameter(str, 'How coarser descriptors are obtained: "f1", "f2" or "f2f".')
    keypoint_size = Parameter(float, "The size of what a descriptor describes, in pixels.")
    model = Parameter(str, 'The path of an ONNX network for the data term "cnn"; "" for the built-in one.')
    median_radius = Parameter(int, "The radius of a weighted median over the raw field; 0 turns it off.")
    consistency_checks = Parameter(int, "The number of backward fields that must lead back: 1 or 2.")
    consistency_threshold = Parameter(float, "How close they must come, in pixels (epsilon).")
    min_region_size = Parameter(int, "Regions of fewer pixels are dropped (s).")
    region_flow_step = Parameter(float, "Neighbours share a region while their flows differ by less.")
    cell_size = Parameter(int, "One match is kept per cell of q x q pixels.")
    min_cell_survivors = Parameter(int, "A cell gives a match if this many of its pixels survive (e).")
    interpolation = Parameter(str, '"edge-aware", "geodesic" or "geodesic-fast".')
    rematch_passes = Parameter(int, "How often the second frame is warped and matched again.")
    refinement = Parameter(str, '"opencv", "color", "color-fast" or "color-sharp".')
    refinement_iterations = Parameter(int, "How often the flow is refined; 0 turns that off.")
    max_megapixels = Parameter(float, "Larger frames are refused.")
