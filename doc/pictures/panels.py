"""Pictures side by side, for the scripts that draw the manual's."""

from collections.abc import Mapping
from pathlib import Path

import cv2
import numpy as np
from numpy.typing import NDArray

Picture = NDArray[np.uint8]


def titled(picture: Picture, title: str) -> Picture:
    framed = np.pad(picture, ((40, 4), (4, 4), (0, 0)), constant_values=255)
    cv2.putText(framed, title, (6, 28), cv2.FONT_HERSHEY_SIMPLEX, 0.8, (0, 0, 0), 1, cv2.LINE_AA)
    return framed


def write_panels(path: Path, pictures: Mapping[str, Picture], columns: int) -> None:
    """The pictures have one size, and their keys are their titles."""
    panels = [titled(picture, title) for title, picture in pictures.items()]
    rows = [np.hstack(panels[start : start + columns]) for start in range(0, len(panels), columns)]
    cv2.imwrite(str(path), np.vstack(rows), [cv2.IMWRITE_JPEG_QUALITY, 80])
