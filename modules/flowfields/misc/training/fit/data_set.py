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
    # Where it belongs to a body, or to something else that the camera was pointed at.
    subject: Image


def _write(path: Path, seed: int) -> None:
    cv2.setNumThreads(1)
    shots, truth = shots_of(seed, SHOTS)
    partial = path.with_suffix(".partial")
    with partial.open("wb") as file:
        for array in (truth.flow.clip(-4000, 4000), truth.visible, truth.subject, *map(np.array, shots)):
            np.save(file, array)
    partial.replace(path)


def generated_scenes(folder: Path, seeds: list[int]) -> list[Path]:
    """The files of the scenes with these seeds. Those that are there already are kept."""
    fetch_photographs()
    folder.mkdir(parents=True, exist_ok=True)
    paths = [folder / f"{seed:07d}.arrays" for seed in seeds]
    if lacking := [(path, seed) for seed, path in zip(seeds, paths, strict=True) if not path.exists()]:
        with multiprocessing.get_context("spawn").Pool() as pool:
            pool.starmap(_write, lacking, 4)
    return paths


def read_pair(path: Path, shot: int) -> Pair:
    """Its arrays are mapped from the file, so a sample reads only its window."""
    arrays = []
    with path.open("rb") as file:
        for _ in range(4 + shot):
            np.lib.format.read_magic(file)
            shape, _, kind = np.lib.format.read_array_header_1_0(file)
            start = file.tell()
            arrays.append(np.asarray(np.memmap(file, kind, "r", start, shape)))
            file.seek(start + arrays[-1].nbytes)
    return Pair(*arrays[-1], *arrays[:3])
