"""Dense optical flow on the CPU that keeps large motions and small objects.

    flow = flowfields.calc(first, second)    # H x W x 2, float32

`FlowFields` has the other results and reuses work along a video. `Tracker` follows one frame through a
clip, and `flowfields.batch` computes whole data sets.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._algorithm import FlowFields
from ._arrays import as_image, as_points
from ._flows import read_flow, to_color, warp, write_flow
from ._tracker import Tracker

__all__ = [
    "FlowFields",
    "Tracker",
    "calc",
    "get_num_threads",
    "interpolate",
    "read_flow",
    "set_num_threads",
    "to_color",
    "warp",
    "write_flow",
]
__version__ = _core.version


def calc(
    first: ArrayLike,
    second: ArrayLike,
    preset: str | None = None,
    data_term: str = "default",
    **parameters: float | str,
) -> NDArray[np.float32]:
    """The flow between two frames: `FlowFields(preset, data_term, **parameters).calc(first, second)`."""
    return FlowFields(preset, data_term, **parameters).calc(first, second)


def interpolate(frame: ArrayLike, sources: ArrayLike, targets: ArrayLike) -> NDArray[np.float32]:
    """Dense flow from the matches of any matcher, by the geodesic interpolator.

    `sources` and `targets` are N x 2 arrays of (x, y), in `frame` and in the next frame.
    """
    return _core.interpolate(
        as_image(frame, "frame"), as_points(sources, "sources"), as_points(targets, "targets")
    )


def get_num_threads() -> int:
    """The number of threads that a call uses."""
    return _core.get_num_threads()


def set_num_threads(count: int) -> None:
    """Sets the number of threads that a call uses. It is separate from `cv2.setNumThreads`."""
    if count < 1:
        raise ValueError(f"count is {count}: use at least 1 thread")
    _core.set_num_threads(count)
