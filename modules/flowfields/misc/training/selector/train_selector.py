# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Trains the tracker's selector on generated clips. train.sh prepares and calls this.

Each round follows new clips with the weights so far, and then learns from the comparisons of the last rounds.
The state is saved in the work folder after each round, and a second run goes on from there.
"""

from __future__ import annotations

import argparse
import time
from multiprocessing.pool import AsyncResult
from pathlib import Path

import numpy as np
import torch
from command import parser_of, prepare_process, save_state, workers
from comparisons import Comparisons, header_of, recorded
from optimiser import LayerOptimiser
from photographs import fetch_photographs
from selector import Selector, loss_of, unpacked
from weights_file import ACTIVATION_BITS, limit_weights, take_over

ROUNDS, CLIPS_PER_ROUND, STEPS_PER_ROUND, BATCH, REMEMBERED_ROUNDS = 22, 32, 700, 16, 12
RATE, DECAY = 2e-3, 0.01
SHIPPED = "selector"


class Training:
    def __init__(self, header: bytes, start: Path | None) -> None:
        torch.manual_seed(0)
        self.selector, self.rounds = Selector(header), 0
        if start:
            take_over(unpacked(start.read_bytes()).layers, self.selector.layers)
        self.optimisers = [LayerOptimiser(layer) for layer in self.selector.layers]
        # The next round's clips are followed with these weights.
        self.weights = self.selector.packed()

    def learn(self, clips: list[Comparisons], all_rounds: int) -> None:
        selector, random = self.selector, np.random.default_rng(self.rounds)
        texture = selector.layers[0].inputs.index("texture")
        for step in range(self.rounds * STEPS_PER_ROUND, (self.rounds + 1) * STEPS_PER_ROUND):
            picks = [
                (clips[i], random.integers(len(clips[i].cues)))
                for i in random.integers(len(clips), size=BATCH)
            ]
            cues, misses, visible = (
                torch.from_numpy(np.array([clip[part][i] for clip, i in picks])) for part in range(3)
            )
            selector.zero_grad()
            torch.autograd.backward(loss_of(selector(cues), misses, visible, cues[:, texture]))
            torch.nn.utils.clip_grad_norm_(selector.parameters(), 1)
            rate = RATE * min((step + 1) / 100, 1, 1.5 * (1 - step / STEPS_PER_ROUND / all_rounds))
            for optimiser in self.optimisers:
                optimiser.step(step + 1, rate, DECAY)
                limit_weights(optimiser.layer)
        self.rounds += 1


def train(options: argparse.Namespace) -> Selector:
    """The next round's clips are followed while this round learns."""
    library, start, state = options.library, time.monotonic(), options.work / f"{options.name}.pt"
    folder: Path = options.work / "clips"
    folder.mkdir(exist_ok=True)
    training: Training = (
        torch.load(state, weights_only=False)
        if state.exists()
        else Training(header_of(library), options.start)
    )

    def file_of(number: int) -> Path:
        return folder / f"{options.name} {number}.pt"

    clips = [
        clip
        for old in range(max(0, training.rounds - REMEMBERED_ROUNDS), training.rounds)
        for clip in torch.load(file_of(old), weights_only=False)
    ]
    with workers(CLIPS_PER_ROUND) as pool:

        def followed(number: int) -> AsyncResult[list[tuple[Comparisons, float]]]:
            seeds = range(number * CLIPS_PER_ROUND, min(number + 1, options.rounds) * CLIPS_PER_ROUND)
            return pool.starmap_async(
                recorded, [(library, folder, training.weights, seed) for seed in seeds], 1
            )

        coming = followed(training.rounds)
        for number in range(training.rounds, options.rounds):
            new, errors = zip(*coming.get(), strict=True)
            training.weights = training.selector.packed()
            coming = followed(number + 1)
            clips = [*clips, *new][-REMEMBERED_ROUNDS * CLIPS_PER_ROUND :]
            training.learn(clips, options.rounds)
            torch.save(new, file_of(number), pickle_protocol=4)
            save_state(training, state)
            file_of(number - REMEMBERED_ROUNDS).unlink(missing_ok=True)
            state.with_suffix(".bin").write_bytes(training.selector.packed())
            minutes = (time.monotonic() - start) / 60
            print(
                f"round {number}: error {np.exp(np.nanmean(errors)):.3f} after {minutes:.1f} min", flush=True
            )
    return training.selector


def _write_expected(selector: Selector, path: Path) -> None:
    """One row of odds for made-up cues, from which a test shows that the library computes the same."""
    channels = selector.layers[0].in_channels
    cues = torch.arange(channels * 8 * 12).mul(7919).remainder(2 << ACTIVATION_BITS).view(1, channels, 8, 12)
    np.savetxt(path, selector(cues)[0, :, 3].detach().numpy(), "%.3f")


def main() -> None:
    parser = parser_of(__doc__, SHIPPED)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    options = parser.parse_args()
    prepare_process()
    fetch_photographs()
    selector = train(options)
    if options.name != SHIPPED:
        return
    (options.module / "src/track/selector.bin").write_bytes(selector.packed())
    _write_expected(selector, options.module / "test/data/trained_selector.txt")


if __name__ == "__main__":
    main()
