# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The generated scenes that the fit learns from, stored so that a training step reads one at no cost."""

from __future__ import annotations

import multiprocessing
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from footage import shots_of
from photographs import fetch_photographs
from textures import Image

# Each scene is stored as so many cameras saw it.
SHOTS = 2


@dataclass
class Pair:
    first: Image
    second: Image
    truth: Image
    # Where a pixel of the first frame is seen in the second.
    visible: Image


def _write(path: Path, seed: int) -> None:
    cv2.setNumThreads(1)
    shots, truth, visible = shots_of(seed, SHOTS)
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        for array in (truth.clip(-4000, 4000).astype(np.float32), visible, *map(np.array, shots)):
            np.save(file, array)
    partial.replace(path)


def stocked(folder: Path, count: int) -> list[Path]:
    """The files of the scenes 0 to count - 1. Those that are there already are kept."""
    fetch_photographs()
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{seed:05d}.arrays" for seed in range(count)]
    if lacking := [(path, seed) for seed, path in enumerate(paths) if not path.exists()]:
        with multiprocessing.get_context("spawn").Pool() as pool:
            pool.starmap(_write, lacking, 4)
    return paths


def read_pair(path: Path, shot: int) -> Pair:
    with path.open("rb") as file:
        truth, visible, *shots = (np.load(file) for _ in range(3 + shot))
    return Pair(shots[shot][0], shots[shot][1], truth, visible)
