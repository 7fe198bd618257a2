"""The real pair of the manual's images: Aloe of the Middlebury stereo set, from OpenCV's sample data."""

from pathlib import Path

import cv2
import flowfields
import numpy as np
from panels import Image

SCALE = 0.4


def frames(data: Path) -> list[Image]:
    images = [cv2.imread(str(data / name)) for name in ("aloeL.jpg", "aloeR.jpg")]
    return [cv2.resize(image, None, fx=SCALE, fy=SCALE, interpolation=cv2.INTER_AREA) for image in images]


def true_flow(data: Path) -> np.ndarray:
    """NaN where it is unknown."""
    disparity = cv2.imread(str(data / "aloeGT.png"), cv2.IMREAD_GRAYSCALE)
    disparity = cv2.resize(disparity, None, fx=SCALE, fy=SCALE, interpolation=cv2.INTER_NEAREST)
    return np.dstack([np.where(disparity > 0, -SCALE * disparity, np.nan), np.zeros(disparity.shape)])


def coloured(flow: np.ndarray) -> Image:
    """All of the scene moves to the left, so the image shows the motion relative to the middle distance."""
    return flowfields.to_color(flow + np.array([30, 0]), 25)
