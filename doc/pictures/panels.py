"""Images side by side, for the scripts that draw the manual's."""

from collections.abc import Mapping
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

Image = NDArray[np.uint8]


def titled(image: Image, title: str) -> Image:
    framed = np.pad(image, ((40, 4), (4, 4), (0, 0)), constant_values=255)
    cv2.putText(framed, title, (6, 28), cv2.FONT_HERSHEY_SIMPLEX, 0.8, (0, 0, 0), 1, cv2.LINE_AA)
    return framed


def write_panels(path: Path, images: Mapping[str, Image], columns: int) -> None:
    """The images have one size, and their keys are their titles."""
    panels = [titled(image, title) for title, image in images.items()]
    rows = [np.hstack(panels[start : start + columns]) for start in range(0, len(panels), columns)]
    cv2.imwrite(str(path), np.vstack(rows), [cv2.IMWRITE_JPEG_QUALITY, 80])
