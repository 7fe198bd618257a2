# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Writes what the trained network makes of one pair, for the test that the library computes the same."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np
import torch
from footage import Scene
from network import FitNetwork
from stages import Settings, Stages

# A scene that is not trained on, and the part of it that is kept.
SEED, PART = 1_000_004, np.s_[:160, :224]
# The test has the same.
SETTINGS = Settings(pyramid_level=1, coarser_levels=1)


def write_expected(network: FitNetwork, stages: Stages, folder: Path) -> None:
    """The flow and the confidence are those of every fourth pixel, where the cells lie."""
    first, second = (np.clip(frame[PART], 0, 255).astype(np.uint8) for frame in Scene(SEED).render()[0])
    stages.set_weights(network.packed())
    with torch.no_grad():
        flows, ratings = network(stages.start(first, second, SETTINGS), stages)
    chances = ratings[-1].sigmoid()
    flow = 2 * stages.refined(flows[-1], chances, keeps_all=False)[:, ::2, ::2]
    folder.mkdir(parents=True, exist_ok=True)
    cv2.imwrite(str(folder / "first.png"), first)
    cv2.imwrite(str(folder / "second.png"), second)
    cv2.imwrite(
        str(folder / "confidence.png"), (255 * chances[2 + SETTINGS.pyramid_level]).round().byte().numpy()
    )
    cv2.writeOpticalFlow(str(folder / "flow.flo"), flow.permute(1, 2, 0).contiguous().numpy())
