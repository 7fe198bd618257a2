# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Generates pairs of frames with exact flow: layers that move, bend and hide each other, through a camera.

    python footage.py FOLDER COUNT [--seed N]

writes FOLDER/NUMBER/{first.png,second.png,truth.flo,visible.png}, which flowfields_eval reads too.
"""

from __future__ import annotations

import argparse
import multiprocessing
from pathlib import Path

import cv2
import numpy as np
from driving import DrivingScene
from everyday import EverydayScene
from layers import Truth
from photographs import fetch_photographs
from scene import Scene
from sparse import SparseScene
from textures import Image
from turning import TurningScene

# One scene in so many ends with a cut to another, whose seed is that much higher. No flow is right there.
CUT_PERIOD, CUT_SEEDS = 50, 10_000_000
# The seeds from these on give sparse scenes, and turning discs. Below, a seed's remainder chooses the kind.
FIRST_SPARSE_SEED, FIRST_TURNING_SEED = 5_000_000, 20_000_000
KINDS = [
    {0: DrivingScene, 6: DrivingScene, 1: EverydayScene, 4: EverydayScene, 7: EverydayScene}.get(i, Scene)
    for i in range(12)
]


def seeds_of_all_kinds(first: int, count: int) -> list[int]:
    """So many seeds from `first` on, then a sixth as many of sparse scenes, and a sixteenth of discs."""
    return [
        *range(first, first + count),
        *range(FIRST_SPARSE_SEED + first, FIRST_SPARSE_SEED + first + count // 6),
        *range(FIRST_TURNING_SEED + first, FIRST_TURNING_SEED + first + count // 16),
    ]


def shots_of(seed: int, count: int) -> tuple[list[list[Image]], Truth]:
    """The two frames of a scene through `count` cameras."""
    kind = SparseScene if seed >= FIRST_SPARSE_SEED else KINDS[seed % len(KINDS)]
    scene = (TurningScene if seed >= FIRST_TURNING_SEED else kind)(seed)
    frames, truth = scene.render()
    if seed % CUT_PERIOD == CUT_PERIOD - 1:
        frames[1] = cv2.resize(Scene(seed + CUT_SEEDS).render()[0][1], frames[0].shape[1::-1])
        truth = Truth(truth.flow + np.float32(50), np.zeros_like(truth.visible), truth.subject)
    return [scene.shot(list(frames)) for _ in range(count)], truth


def write_scene(folder: Path, seed: int) -> None:
    cv2.setNumThreads(1)
    (frames,), truth = shots_of(seed, 1)
    folder.mkdir(parents=True, exist_ok=True)
    for name, image in (
        ("first", frames[0]),
        ("second", frames[1]),
        ("visible", truth.visible * np.uint8(255)),
    ):
        cv2.imwrite(str(folder / f"{name}.png"), image)
    cv2.writeOpticalFlow(str(folder / "truth.flo"), truth.flow)


def write_scenes(folder: Path, count: int, first_seed: int) -> list[Path]:
    """Keeps the scenes that are there already."""
    fetch_photographs()
    scenes = {folder / f"{seed:07d}": seed for seed in range(first_seed, first_seed + count)}
    with multiprocessing.get_context("spawn").Pool() as pool:
        pool.starmap(write_scene, [s for s in scenes.items() if not (s[0] / "truth.flo").exists()], 4)
    return list(scenes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=0, help="that of the first scene")
    options = parser.parse_args()
    write_scenes(options.folder, options.count, options.seed)
