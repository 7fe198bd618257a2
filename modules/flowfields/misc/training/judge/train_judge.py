# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Trains the tracker's judge on generated clips. train.sh prepares and calls this.

Each round follows new clips with the weights so far, and then learns from the contests of the last rounds.
The state is saved in the work folder after each round, and a second run goes on from there.
"""

from __future__ import annotations

import argparse
import multiprocessing
import time
from multiprocessing.pool import AsyncResult
from pathlib import Path

import cv2
import numpy as np
import torch
from contests import Contests, header_of, heard
from judge import Judge, loss_of
from photographs import fetch_photographs
from weights_file import ACTIVATION_BITS, limit_weights

CLIPS_PER_ROUND, STEPS_PER_ROUND, BATCH, REMEMBERED_ROUNDS = 32, 1000, 16, 12
RATE = 4e-3


def _prepare_process() -> None:
    torch.set_num_threads(1)
    cv2.setNumThreads(0)
    torch.set_flush_denormal(True)


def _learn(
    judge: Judge, optimiser: torch.optim.Optimizer, clips: list[Contests], number: int, rounds: int
) -> None:
    random = np.random.default_rng(number)
    for step in range(STEPS_PER_ROUND):
        optimiser.param_groups[0]["lr"] = RATE * min(
            1, 1.5 * (1 - (number + step / STEPS_PER_ROUND) / rounds)
        )
        picks = [
            (clips[i], random.integers(len(clips[i].clues))) for i in random.integers(len(clips), size=BATCH)
        ]
        clues, misses, visible = (
            torch.from_numpy(np.array([clip[part][i] for clip, i in picks])) for part in range(3)
        )
        optimiser.zero_grad()
        torch.autograd.backward(
            loss_of(
                judge(clues),
                misses,
                visible,
                clues[:, judge.header.splitlines()[1].split().index(b"texture") - 1],
            )
        )
        torch.nn.utils.clip_grad_norm_(judge.parameters(), 1)
        optimiser.step()
        for layer in judge.layers:
            limit_weights(layer)


def train(library: Path, work: Path, rounds: int) -> Judge:
    """The next round's clips are followed while this round learns."""
    torch.manual_seed(0)
    judge, state, start = Judge(header_of(library)), work / "state.pt", time.monotonic()
    optimiser, done, weights = torch.optim.AdamW(judge.parameters(), betas=(0.9, 0.98)), 0, judge.packed()
    if state.exists():
        judge, optimiser, done, weights = torch.load(state, weights_only=False)
    clips = [
        clip
        for old in range(max(0, done - REMEMBERED_ROUNDS), done)
        for clip in torch.load(work / f"{old}.pt", weights_only=False)
    ]
    with multiprocessing.get_context("spawn").Pool(None, _prepare_process) as pool:

        def followed(number: int, weights: bytes) -> AsyncResult[list[tuple[Contests, float]]]:
            return pool.starmap_async(
                heard,
                [(library, work, weights, number * CLIPS_PER_ROUND + i) for i in range(CLIPS_PER_ROUND)],
                1,
            )

        coming = followed(done, weights)
        for number in range(done, rounds):
            new, errors = zip(*coming.get(), strict=True)
            coming = followed(number + 1, weights := judge.packed())
            clips = [*clips, *new][-REMEMBERED_ROUNDS * CLIPS_PER_ROUND :]
            _learn(judge, optimiser, clips, number, rounds)
            torch.save(new, work / f"{number}.pt", pickle_protocol=4)
            torch.save((judge, optimiser, number + 1, weights), partial := state.with_suffix(".partial"))
            partial.replace(state)
            (work / f"{number - REMEMBERED_ROUNDS}.pt").unlink(missing_ok=True)
            (work / "judge.bin").write_bytes(judge.packed())
            minutes = (time.monotonic() - start) / 60
            print(
                f"round {number}: error {np.exp(np.nanmean(errors)):.3f} after {minutes:.1f} min", flush=True
            )
    return judge


def _write_expected(judge: Judge, path: Path) -> None:
    """One row of odds for made-up clues, from which a test shows that the library computes the same."""
    channels = judge.layers[0].in_channels
    clues = torch.arange(channels * 8 * 12).mul(7919).remainder(2 << ACTIVATION_BITS).view(1, channels, 8, 12)
    np.savetxt(path, judge(clues)[0, :, 3].detach().numpy(), "%.3f")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path, help="what CMakeLists.txt builds")
    parser.add_argument("work", type=Path)
    parser.add_argument("module", type=Path, help="the folder of the module, which receives the results")
    parser.add_argument("--rounds", type=int, default=26)
    options = parser.parse_args()
    _prepare_process()
    fetch_photographs()
    (work := options.work / "judge").mkdir(exist_ok=True)
    judge = train(options.library, work, options.rounds)
    (options.module / "src/track/judge.bin").write_bytes(judge.packed())
    _write_expected(judge, options.module / "test/data/trained_judge.txt")


if __name__ == "__main__":
    main()
