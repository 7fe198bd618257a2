"""The class Tracker."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._algorithm import Floats, FlowFields
from ._arrays import as_image, as_points, with_nan_for_mask

# As in FlowTracker::Motion.
_MOTIONS = ("free", "smooth", "affine", "rigid")


class Tracker:
    """Follows every pixel of a reference frame through a clip: `cv::optflow::FlowTracker`.

        tracker = flowfields.Tracker(flowfields.FlowFields("ultrafast"), frames[0])
        for frame in frames[1:]:
            flow, visibility = tracker.track(frame)

    It does not drift, and finds a surface again after it was hidden. For the frames before the reference,
    give them to a second tracker in reverse order.
    """

    __module__ = "flowfields"

    def __init__(
        self, algorithm: FlowFields, reference: ArrayLike, motion: str = "free", pixel_aspect: float = 1
    ) -> None:
        """Copies both. If any frame will be a masked array, the reference must be one too, or floats.

        `motion` is what the flow may do: "free", "smooth" for tissue and speckle, or "affine" or "rigid" to
        hold the background still and leave moving things whole. "rigid" turns it in true proportions, for
        which `pixel_aspect` is the width of a pixel over its height.
        """
        if motion not in _MOTIONS:
            raise ValueError(f"motion is {motion!r}: use one of {', '.join(_MOTIONS)}")
        if not isinstance(algorithm, FlowFields):
            raise TypeError(
                f'algorithm is a {type(algorithm).__name__}: pass one such as FlowFields("ultrafast")'
            )
        self._takes_masks = np.ma.isMaskedArray(reference) or np.asarray(reference).dtype.kind == "f"
        self._tracker = _core.Tracker(
            algorithm._algorithm, self._image_of(reference, "reference"), _MOTIONS.index(motion), pixel_aspect
        )

    def track(self, frame: ArrayLike) -> tuple[Floats, Floats]:
        """The flow from the reference to this frame, and the H x W visibility of each pixel, from 0 to 1.

        A hidden pixel moves with its surface. A frame that is refused leaves the tracker as it was.
        """
        return self._tracker.track(self._image_of(frame, "frame"))

    def add_points(self, points: ArrayLike) -> None:
        """Follows N x 2 points (x, y) of the last frame, or of the reference before the first `track`.

        With a model of motion, only the reference can have points.
        """
        self._tracker.add_points(as_points(points, "points"))

    def points(self) -> tuple[Floats, Floats]:
        """All points in the last frame, in the order they were added: N x 2 positions and N visibilities."""
        positions, visibility = self._tracker.points()
        return positions.reshape(-1, 2).astype(np.float32), visibility.reshape(-1).astype(np.float32)

    def backward(self) -> tuple[Floats, Floats]:
        """The flow from the last frame back to the reference, and the probability that it shows a pixel.

        `warp(mask, flow)` draws a mask of the reference on that frame.
        """
        return self._tracker.backward()

    def _image_of(self, frame: ArrayLike, name: str) -> NDArray[Any]:
        image = as_image(frame, name)
        if self._takes_masks:
            return as_image(with_nan_for_mask(frame, np.result_type(image.dtype, np.float32)), name)
        if np.ma.is_masked(frame):
            raise ValueError(
                "frame is masked but the reference is not: pass the reference as a masked array too"
            )
        return image
