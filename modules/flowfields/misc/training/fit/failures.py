# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Searches for scenes in which a preset is confidently wrong, or loses to DIS or to the paper's method.

It prints their numbers and the worst scenes' seeds, and draws those into failures-PRESET.png in the work
folder. Each row shows the first frame, the true flow, the preset's flow, and its confidence, which is red
where the flow is wrong.
`train.sh WORK failures` prepares and calls this.
"""

from __future__ import annotations

import argparse
from functools import cache
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
from command import prepare_process, workers
from data_set import Pair
from footage import seeds_of_all_kinds, shots_of
from photographs import fetch_photographs
from stages import PAPER_PRESET, PRESETS, Stages
from textures import Image
from validation import MOST_MISLED, Score, score_of_dis, scored

# No training and no validation uses the seeds from here on.
FIRST_SEED = 2_000_000
SHOWN, COLUMNS, TILE = 50, 2, (224, 126)


class Finding(NamedTuple):
    seed: int
    misled_share: float
    loses_to_dis: bool
    loses_to_paper: bool
    row: Image

    def severity(self) -> float:
        return self.misled_share + MOST_MISLED * (self.loses_to_dis + self.loses_to_paper)


@cache
def _stages(library: Path, weights: Path) -> Stages:
    stages = Stages(library)
    stages.set_weights(weights.read_bytes())
    return stages


def _coloured(flow: Image, longest: float) -> Image:
    length, angle = cv2.cartToPolar(flow[..., 0], flow[..., 1], angleInDegrees=True)
    colours = np.dstack([angle, np.minimum(length / longest, 1), np.ones_like(angle)])
    return np.asarray(255 * cv2.cvtColor(colours, cv2.COLOR_HSV2BGR))


def _row(seed: int, pair: Pair, score: Score) -> Image:
    longest = max(3, float(np.percentile(np.linalg.norm(pair.truth, axis=2), 95)))
    is_right = np.linalg.norm(score.flow - pair.truth, axis=2) <= 3
    confidence = 255 * score.confidence[..., None] * np.dstack([is_right, is_right, np.ones_like(is_right)])
    tiles = pair.first, _coloured(pair.truth, longest), _coloured(score.flow, longest), confidence
    row = np.hstack([cv2.resize(tile.astype(np.uint8), TILE, interpolation=cv2.INTER_AREA) for tile in tiles])
    return np.asarray(cv2.putText(row, str(seed), (TILE[0] + 4, 14), cv2.FONT_HERSHEY_PLAIN, 1, (0, 0, 0)))


def _examine(library: Path, weights: Path, preset: str, seed: int) -> Finding | None:
    """A scene across a cut has no answer."""
    (frames,), truth = shots_of(seed, 1)
    if not truth.visible.any():
        return None
    pair, stages = (
        Pair(frames[0], frames[1], truth.flow, truth.visible, truth.subject),
        _stages(library, weights),
    )
    own, paper = (
        scored(pair, *stages.flow(pair.first, pair.second, value))
        for value in (PRESETS[preset], PAPER_PRESET)
    )
    return Finding(
        seed, own.misled_share, own.loses_to(score_of_dis(pair)), own.loses_to(paper), _row(seed, pair, own)
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    for name in ("library", "work", "module"):
        parser.add_argument(name, type=Path)
    parser.add_argument("--weights", type=Path, help="in place of the module's")
    parser.add_argument("--preset", choices=PRESETS, default="accurate")
    parser.add_argument("--scenes", type=int, default=600)
    options = parser.parse_args()
    prepare_process()
    fetch_photographs()
    weights = options.weights or options.module / "src/learned/network/fit.bin"
    jobs = [
        (options.library, weights, options.preset, seed)
        for seed in seeds_of_all_kinds(FIRST_SEED, options.scenes)
    ]
    with workers(len(jobs)) as pool:
        findings = [finding for finding in pool.starmap(_examine, jobs) if finding]
    print(
        f"{options.preset}: of {len(findings)} scenes",
        f"{sum(f.misled_share > MOST_MISLED for f in findings)} misled,",
        f"{sum(f.loses_to_dis for f in findings)} lost to DIS,",
        f"{sum(f.loses_to_paper for f in findings)} lost to the paper's method",
    )
    worst = sorted(findings, key=Finding.severity, reverse=True)[:SHOWN]
    print("The worst:", *(finding.seed for finding in worst))
    rows = [finding.row for finding in worst]
    rows += [np.zeros_like(rows[0])] * (-len(rows) % COLUMNS)
    sheet = np.vstack([np.hstack(rows[first : first + COLUMNS]) for first in range(0, len(rows), COLUMNS)])
    cv2.imwrite(str(options.work / f"failures-{options.preset}.png"), sheet)


if __name__ == "__main__":
    main()
