# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The errors of whole calls on a fixed set of scenes, which no sample shows."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from data_set import read_pair
from stages import Stages

SEEDS = range(1_000_000, 1_000_060)


def validated(stages: Stages, scenes: list[Path], preset: str) -> str:
    """The geometric means of the endpoint errors of all pixels, and of the subjects'."""
    everywhere, on_subjects = [], []
    for scene in scenes:
        if (pair := read_pair(scene, 0)).visible.any():
            errors = np.linalg.norm(stages.flow(pair.first, pair.second, preset) - pair.truth, axis=2)
            everywhere.append(errors.mean())
            on_subjects += [errors[pair.subject].mean()] if pair.subject.any() else []
    overall, subjects = (np.exp(np.log(np.add(errors, 0.01)).mean()) for errors in (everywhere, on_subjects))
    return f"{preset} {overall:.3f} / {subjects:.3f}"
