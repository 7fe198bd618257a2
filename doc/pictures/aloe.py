"""The real pair of the manual's pictures: Aloe of the Middlebury stereo set, from OpenCV's sample data."""

from pathlib import Path

import cv2
import flowfields
import numpy as np
from panels import Picture

SCALE = 0.4


def frames(data: Path) -> list[Picture]:
    pictures = [cv2.imread(str(data / name)) for name in ("aloeL.jpg", "aloeR.jpg")]
    return [
        cv2.resize(picture, None, fx=SCALE, fy=SCALE, interpolation=cv2.INTER_AREA) for picture in pictures
    ]


def true_flow(data: Path) -> np.ndarray:
    """NaN where it is unknown."""
    disparity = cv2.imread(str(data / "aloeGT.png"), cv2.IMREAD_GRAYSCALE)
    disparity = cv2.resize(disparity, None, fx=SCALE, fy=SCALE, interpolation=cv2.INTER_NEAREST)
    return np.dstack([np.where(disparity > 0, -SCALE * disparity, np.nan), np.zeros(disparity.shape)])


def coloured(flow: np.ndarray) -> Picture:
    """All of the scene moves to the left, so the picture shows the motion relative to the middle distance."""
    return flowfields.to_color(flow + np.array([30, 0]), 25)
