# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Writes what the trained network makes of one pair, for the test that the library computes the same."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np
import torch
from network import FitNetwork
from stages import Settings, Stages
from textures import Image, dead_leaves
from weights_file import packed

# The test has the same.
SETTINGS = Settings("ultrafast")


def _frames() -> list[Image]:
    """A background that comes nearer, and a square that crosses it."""
    frames = []
    for time in range(2):
        nearer = np.array([[1, 0, -40 - 3 * time], [0, 1, -40], [0, -0.0005 * time, 1]])
        frame = cv2.warpPerspective(dead_leaves(1), nearer, (224, 160), flags=cv2.INTER_CUBIC)
        frame[30 + 7 * time :, 40 + 25 * time :][:60, :60] = dead_leaves(2)[:60, :60]
        frames.append(frame.clip(0, 255).astype(np.uint8))
    return frames


def write_expected(network: FitNetwork, stages: Stages, folder: Path) -> None:
    """The flow and the confidence are those of every fourth pixel, where the cells lie."""
    first, second = _frames()
    stages.set_weights(packed(network))
    with torch.no_grad():
        flows, ratings = network(stages.start(first, second, SETTINGS), stages)
    probabilities = ratings[-1].sigmoid()
    flow = 2 * stages.refined(flows[-1], probabilities, keeps_all=False)[:, ::2, ::2]
    folder.mkdir(parents=True, exist_ok=True)
    cv2.imwrite(str(folder / "first.png"), first)
    cv2.imwrite(str(folder / "second.png"), second)
    cv2.imwrite(
        str(folder / "confidence.png"),
        (255 * probabilities[2 + stages.halvings(SETTINGS)]).round().byte().numpy(),
    )
    cv2.writeOpticalFlow(str(folder / "flow.flo"), flow.permute(1, 2, 0).contiguous().numpy())
