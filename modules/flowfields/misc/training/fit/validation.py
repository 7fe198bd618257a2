# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The errors of whole calls on a fixed set of scenes, which no sample shows."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from data_set import Pair, read_pair
from footage import seeds_of_all_kinds
from stages import PRESETS, Stages
from textures import Image

SEEDS = seeds_of_all_kinds(1_000_000, 120)
# A scene counts as misled if this share of what matters in it is over 3 px off with a confidence over a half.
MOST_MISLED = 0.1


@dataclass
class Score:
    """Of one method in one scene. What matters is what is visible of the subjects, or else of the frame."""

    flow: Image
    confidence: Image
    error: float
    error_that_matters: float
    misled_share: float

    def loses_to(self, other: Score) -> bool:
        return self.error_that_matters > 1 + 1.5 * other.error_that_matters


def scored(pair: Pair, flow: Image, confidence: Image) -> Score:
    errors = np.linalg.norm(flow - pair.truth, axis=2)
    matters = subjects if (subjects := pair.subject & pair.visible).any() else pair.visible
    is_misled = (errors > 3) & (confidence > 0.5)
    misled_share = max(is_misled[matters].mean(), is_misled[pair.visible].mean())
    return Score(flow, confidence, float(errors.mean()), float(errors[matters].mean()), float(misled_share))


def score_of_dis(pair: Pair) -> Score:
    grey = (cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in (pair.first, pair.second))
    flow = cv2.DISOpticalFlow_create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM).calc(*grey, None)
    return scored(pair, flow, np.zeros(pair.visible.shape))


def validated(stages: Stages, scenes: list[Path], preset: str) -> str:
    """The geometric means of the errors everywhere and where they matter, and the counts of failures."""
    errors, misled, lost = [], 0, 0
    for scene in scenes:
        if (pair := read_pair(scene, 0)).visible.any():
            score = scored(pair, *stages.flow(pair.first, pair.second, PRESETS[preset]))
            errors.append((score.error, score.error_that_matters))
            misled += score.misled_share > MOST_MISLED
            lost += score.loses_to(score_of_dis(pair))
    overall, subjects = np.exp(np.log(np.add(errors, 0.01)).mean(axis=0))
    counts = f"of {len(errors)} scenes {misled} misled, {lost} lost to DIS"
    return f"{preset} {overall:.3f} / {subjects:.3f}: {counts}"
