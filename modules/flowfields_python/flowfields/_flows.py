"""Flow as files and images."""

from __future__ import annotations

import math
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
    return _core.read_flow(os.fspath(path), bound or 0)


def write_flow(path: str | os.PathLike[str], flow: ArrayLike, bound: float | None = None) -> None:
    """Writes a flow as `read_flow` reads it. In a JPEG pair, -`bound` to `bound` becomes 0 to 255."""
    _core.write_flow(os.fspath(path), as_flow(flow, "flow"), bound or 0)


def to_color(flow: ArrayLike, longest: float | None = None) -> NDArray[np.uint8]:
    """A BGR image: hue is direction, and saturation is length. Unknown flow is black.

    The saturation is full at `longest` pixels, by default the length that 99 % of the flow stays below.
    """
    if longest is not None and not longest > 0:
        raise ValueError(f"longest is {longest}: use a length above 0")
    return _core.to_color(as_flow(flow, "flow"), longest or 0)


def warp(frame: ArrayLike, flow: ArrayLike, interpolation: str = "linear") -> NDArray[Any]:
    """The frame pulled back along a flow, so that `warp(second, calc(first, second))` looks like `first`.

    `interpolation` is "linear", "cubic" or "nearest". The last only copies values, so labels stay whole.
    The frame may have any number of channels, and keeps its shape and type. The border is replicated, and a
    masked frame gives a masked result.
    """
    if interpolation not in ("nearest", "linear", "cubic"):
        raise ValueError(f'interpolation is {interpolation!r}: use "nearest", "linear" or "cubic"')
    array = np.asarray(frame)
    image, vectors = as_image(array, "frame", most_channels=math.inf), as_flow(flow, "flow")
    if image.shape[:2] != vectors.shape[:2] or not image.size:
        sizes = [f"{shape[1]}x{shape[0]}" for shape in (image.shape, vectors.shape)]
        raise ValueError(f"the frame is {sizes[0]} and the flow {sizes[1]}: they must have one size")
    if interpolation == "nearest":
        copied: NDArray[Any] = np.asanyarray(frame)[_nearest_pixels(vectors)]
        return copied
    if np.ma.is_masked(frame):
        image = as_image(with_nan_for_mask(frame, np.dtype(np.float64)), "frame", most_channels=math.inf)
    elif image.dtype.char not in "BHhfd":
        image = image.astype(np.float64)
    # OpenCV takes four channels at a time.
    groups = [as_image(image[..., start : start + 4], "frame") for start in range(0, image.shape[2], 4)]
    warped = np.dstack([_core.warp(group, vectors, interpolation == "cubic") for group in groups])
    return _with_type_of(frame, warped.reshape(array.shape))


def _nearest_pixels(flow: NDArray[Any]) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """The rows and the columns that the flow leads to."""
    height, width = flow.shape[:2]
    rows, columns = np.indices((height, width), sparse=True)
    steps = np.floor(np.nan_to_num(flow).astype(np.float64) + 0.5)
    return (
        np.clip(rows + steps[..., 1], 0, height - 1).astype(np.intp),
        np.clip(columns + steps[..., 0], 0, width - 1).astype(np.intp),
    )


def _with_type_of(frame: ArrayLike, warped: NDArray[Any]) -> NDArray[Any]:
    dtype = np.asarray(frame).dtype
    missing = np.isnan(warped) if np.ma.is_masked(frame) else None
    if dtype.kind != "f" and warped.dtype.kind == "f":
        # Cubic interpolation overshoots, and the largest 64-bit integers are no floats.
        low, high = (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)
        warped = np.clip(np.rint(np.nan_to_num(warped)), low, min(high, np.nextafter(high + 1.0, 0)))
    result: NDArray[Any] = warped.astype(dtype, copy=False)
    return result if missing is None else np.ma.masked_array(result, missing)
