"""Flow as files and pictures."""

from __future__ import annotations

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import as_flow, as_image, with_nan_for_mask


def read_flow(path: str | os.PathLike[str], bound: float | None = None) -> NDArray[np.float32]:
    """The flow in a .flo, .png (KITTI), .npy, .exr or .tif file, with NaN where it is unknown.

    With a `bound`, NAME.jpg stands for the two files flow_x_NAME.jpg and flow_y_NAME.jpg.
    """
    return _core.read_flow(path, bound or 0)


def write_flow(path: str | os.PathLike[str], flow: ArrayLike, bound: float | None = None) -> None:
    """Writes a flow as `read_flow` reads it. In a JPEG pair, -`bound` to `bound` becomes 0 to 255."""
    _core.write_flow(path, as_flow(flow, "flow"), bound or 0)


def to_color(flow: ArrayLike, longest: float | None = None) -> NDArray[np.uint8]:
    """A BGR picture: hue is direction, and saturation is length. Unknown flow is black.

    The saturation is full at `longest` pixels, by default the length that 99 % of the flow stays below.
    """
    if longest is not None and not longest > 0:
        raise ValueError(f"longest is {longest}: use a length above 0")
    return _core.to_color(as_flow(flow, "flow"), longest)


def warp(frame: ArrayLike, flow: ArrayLike) -> NDArray[Any]:
    """The frame pulled back along a flow, so that `warp(second, calc(first, second))` looks like `first`.

    It samples linearly, replicates the border, and keeps the frame's shape and type. A masked frame gives a
    masked result.
    """
    array = np.asarray(frame)
    image = as_image(array, "frame")
    if np.ma.is_masked(frame):
        image = as_image(with_nan_for_mask(frame, np.dtype(np.float64)), "frame")
    elif image.dtype.char not in "BHhfd":
        image = image.astype(np.float64)
    warped = _core.warp(image, as_flow(flow, "flow")).reshape(array.shape)
    missing = np.isnan(warped) if np.ma.is_masked(frame) else None
    if array.dtype.kind != "f" and warped.dtype.kind == "f":
        warped = np.rint(np.nan_to_num(warped))
    result: NDArray[Any] = warped.astype(array.dtype, copy=False)
    return result if missing is None else np.ma.masked_array(result, missing)
