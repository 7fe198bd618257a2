"""From whatever NumPy can view to the plain arrays that the extension takes."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

# The types that OpenCV has. Other real numbers become float64.
_OPENCV_TYPES = "BbHhifde"


def as_image(values: ArrayLike | None, name: str, most_channels: float = 4) -> NDArray[Any]:
    """A continuous height x width x channels array, copied only if it has to be. None gives an empty one."""
    if values is None:
        return np.empty((0, 0, 1), np.uint8)
    array = np.asarray(values)
    if array.dtype.kind not in "buif":
        raise TypeError(f"{name} holds {array.dtype}: pass an array of real numbers")
    if array.ndim not in (2, 3):
        raise ValueError(
            f"{name} has the shape {array.shape}: pass height x width, or height x width x channels"
        )
    if array.ndim == 3 and array.shape[2] > most_channels:
        raise ValueError(
            f"{name} has the shape {array.shape}: pass height x width x channels, with at most 4 channels"
        )
    code = array.dtype.char if array.dtype.char in _OPENCV_TYPES else "d"
    return np.require(np.atleast_3d(array), np.dtype(code), ["C", "A"])


def with_nan_for_mask(values: ArrayLike, dtype: np.dtype[Any]) -> NDArray[Any]:
    """Floats that are NaN where a masked array has no data."""
    return np.asarray(np.ma.filled(np.ma.asarray(values).astype(dtype), np.nan))


def as_frames(first: ArrayLike, second: ArrayLike) -> tuple[NDArray[Any], NDArray[Any]]:
    """Two images. If either has masked pixels, both become floats, with NaN there."""
    images = as_image(first, "first"), as_image(second, "second")
    if images[0].dtype != images[1].dtype or not (np.ma.is_masked(first) or np.ma.is_masked(second)):
        return images
    dtype = np.result_type(images[0].dtype, np.float32)
    return (
        as_image(with_nan_for_mask(first, dtype), "first"),
        as_image(with_nan_for_mask(second, dtype), "second"),
    )


def as_flow(values: ArrayLike, name: str) -> NDArray[Any]:
    """An H x W x 2 array of float32, with NaN where it is masked."""
    shape = as_image(values, name).shape
    if shape[2] != 2 or 0 in shape:
        raise ValueError(f"{name} has the shape {np.shape(values)}: pass height x width x 2")
    return as_image(with_nan_for_mask(values, np.dtype(np.float32)), name)


def as_points(values: ArrayLike, name: str) -> NDArray[Any]:
    """An N x 1 x 2 array of points."""
    array = np.asarray(values, np.float32)
    if array.size and array.shape[-1:] != (2,):
        raise ValueError(f"{name} has the shape {array.shape}: pass N x 2 points")
    return as_image(array.reshape(-1, 1, 2), name)
