# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Checks the calibration of the confidence of the paper's method, on scenes that footage.py has written.

    python calibrate.py FOLDER

It fits the log odds that a pixel is visible and within 3 px as a line in the log odds of its confidence, and
needs the package flowfields. A calibrated confidence gives a slope of 1 and an offset of 0. Otherwise,
multiply both constants in src/paper/confidence.cpp by the slope, and add the offset to the second.
"""

from __future__ import annotations

import sys
from pathlib import Path

import cv2
import flowfields
import numpy as np
from numpy.typing import NDArray


def samples_of(scene: Path) -> NDArray[np.float64]:
    """Rows of a confidence's log odds, and of whether the flow is right there."""
    first, second, visible = (
        cv2.imread(str(scene / f"{name}.png")) for name in ("first", "second", "visible")
    )
    flow, confidence = flowfields.FlowFields("plus-fast").calc_with_confidence(first, second)
    errors = np.linalg.norm(flow - cv2.readOpticalFlow(str(scene / "truth.flo")), axis=2)
    rows = (
        np.dstack([confidence, (errors < 3) & (visible[..., 0] > 0)])[::7, ::7].reshape(-1, 2).astype(float)
    )
    # A pixel that leaves the frame has no confidence by rule.
    rows = rows[(rows[:, 0] > 0) & (rows[:, 0] < 1)]
    return np.column_stack([np.log(rows[:, 0] / (1 - rows[:, 0])), rows[:, 1]])


def main() -> None:
    odds, is_right = np.concatenate([samples_of(scene) for scene in sorted(Path(sys.argv[1]).iterdir())]).T
    terms, line = np.column_stack([odds, np.ones_like(odds)]), np.zeros(2)
    for _ in range(25):
        probability = 1 / (1 + np.exp(-terms @ line))
        curvature = terms.T * (probability * (1 - probability)) @ terms
        line += np.linalg.solve(curvature, terms.T @ (is_right - probability))
    print(f"slope {line[0]:.3f}, offset {line[1]:.3f}")


if __name__ == "__main__":
    main()
