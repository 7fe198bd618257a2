# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Trains the network of the learned fit on generated scenes. train.sh prepares and calls this.

It saves its state in the work folder every few hundred steps, and goes on from there when it is run again.
As it goes, it prints the errors of each preset on the validation scenes: of all pixels, and of the subjects'.
Beside them stand the numbers of scenes in which it is confidently wrong, and in which it loses to DIS.
"""

from __future__ import annotations

import argparse
import time
from collections import deque
from collections.abc import Iterable
from functools import cache
from multiprocessing.pool import AsyncResult, Pool
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from command import parser_of, prepare_process, save_state, workers
from data_set import generated_scenes
from expected import write_expected
from footage import FIRST_TURNING_SEED, seeds_of_all_kinds
from network import FitNetwork
from optimiser import LayerOptimiser
from stages import PRESETS, Stages
from textures import Image, RandomGenerator
from validation import SEEDS, validated
from weights_file import limit_weights, packed, take_over, unpacked

from samples import STEPS_WITHOUT_TROUBLES, loss_of_sample

SCENES, STEPS, SAMPLES_PER_STEP = 4000, 66000, 4
RATE, DECAY, WARM_UP_STEPS = 2.2e-3, 0.02, 100
# The rate stays level, and falls to 0 over this last share of the steps.
COOLING = 0.6
# In a run from nothing, the turning discs join at this step.
STEPS_WITHOUT_DISCS = 41250
# The name of the run whose weights go into the module.
SHIPPED = "fit"
STEPS_PER_SAVE, STEPS_PER_VALIDATION = 250, 10000
# A sample's gradient is cut to this many times the usual length.
LONGEST_GRADIENT = 2.0

# A scene is drawn up to this many times as often, in proportion to the share of its cells that were
# confidently wrong.
MOST_EMPHASIS, SHARE_FOR_MOST = 2, 0.15


class Outcome(NamedTuple):
    scene: int
    # Of all weights, in a row.
    gradient: Image
    log_error: float
    misled_share: float


@cache
def _worker_state(library: Path) -> tuple[FitNetwork, Stages]:
    """Those of one worker process."""
    stages = Stages(library)
    return FitNetwork(stages.cues), stages


def _validate(library: Path, weights: bytes, scenes: list[Path], preset: str) -> str:
    stages = _worker_state(library)[1]
    stages.set_weights(weights)
    return validated(stages, scenes, preset)


def _gradient_of_sample(
    library: Path, weights: tuple[Image, bytes], scene: tuple[int, Path], seed: int, step: int
) -> Outcome:
    network, stages = _worker_state(library)
    for parameter, values in zip(network.tensors, _shaped(weights[0], network), strict=True):
        parameter.data.copy_(values)
    stages.set_weights(weights[1])
    loss, log_error, misled_share = loss_of_sample(network, stages, scene[1], RandomGenerator(seed), step)
    return Outcome(scene[0], _in_a_row(torch.autograd.grad(loss, network.tensors)), log_error, misled_share)


def _in_a_row(tensors: Iterable[torch.Tensor]) -> Image:
    return np.concatenate([tensor.detach().reshape(-1).numpy() for tensor in tensors])


def _shaped(row: Image, network: FitNetwork) -> list[torch.Tensor]:
    shapes = [parameter.shape for parameter in network.tensors]
    parts = torch.from_numpy(row).split([shape.numel() for shape in shapes])
    return [part.view(shape) for part, shape in zip(parts, shapes, strict=True)]


class Training:
    def __init__(self, library: Path, seed: int, start: Path | None) -> None:
        torch.manual_seed(seed)
        self.seed, self.steps = seed, 0
        self.network = FitNetwork(Stages(library).cues)
        # A network that has been trained needs no easy samples first.
        self.head_start = STEPS_WITHOUT_TROUBLES if start else 0
        if start:
            take_over(unpacked(start.read_bytes()).layers, self.network.layers)
        self.optimisers = [LayerOptimiser(layer) for layer in self.network.layers]
        self.usual_length = 3.0
        # A running mean for each scene that has been shown.
        self.misled_shares: dict[int, float] = {}

    def submit(self, step: int, pool: Pool, library: Path, scenes: list[Path]) -> list[AsyncResult[Outcome]]:
        rng, weights = (
            RandomGenerator(self.seed << 32 | step),
            (_in_a_row(self.network.tensors), packed(self.network)),
        )
        if step < STEPS_WITHOUT_DISCS and not self.head_start:
            scenes = [scene for scene in scenes if int(scene.stem) < FIRST_TURNING_SEED]
        shares = np.array(
            [self.misled_shares.get(number, SHARE_FOR_MOST / 4) for number in range(len(scenes))]
        )
        emphasis = 1 + (MOST_EMPHASIS - 1) * np.minimum(shares / SHARE_FOR_MOST, 1)
        drawn = rng.random.choice(len(scenes), SAMPLES_PER_STEP, p=emphasis / emphasis.sum()).tolist()
        samples = [((number, scenes[number]), rng.below(1 << 60)) for number in drawn]
        return [
            pool.apply_async(_gradient_of_sample, (library, weights, *sample, step + self.head_start))
            for sample in samples
        ]

    def learn(self, outcomes: list[Outcome], rate: float) -> None:
        self.steps += 1
        total = np.zeros_like(outcomes[0].gradient)
        for scene, gradient, _, misled_share in outcomes:
            before = self.misled_shares.get(scene, misled_share)
            self.misled_shares[scene] = before + 0.25 * (misled_share - before)
            if np.isfinite(length := float(np.linalg.norm(gradient))):
                share = min(1, LONGEST_GRADIENT * self.usual_length / (length + 1e-9))
                self.usual_length += 0.01 * (share * length - self.usual_length)
                total += share * gradient
        for parameter, summed in zip(self.network.tensors, _shaped(total, self.network), strict=True):
            parameter.grad = torch.empty_like(parameter).copy_(summed)
        for optimiser in self.optimisers:
            optimiser.step(self.steps, rate, DECAY)
            limit_weights(optimiser.layer)


def _share_of_rate(done: int, steps: int) -> float:
    return min((done + 1) / WARM_UP_STEPS, 1, (1 - done / steps) / COOLING)


def train(options: argparse.Namespace) -> FitNetwork:
    """The workers are one step ahead of the optimiser, so none waits. Their number changes nothing."""
    library, work, steps = options.library, options.work, options.steps
    scenes, unseen = (
        generated_scenes(work / "scenes", seeds) for seeds in (seeds_of_all_kinds(0, options.scenes), SEEDS)
    )
    state = work / f"{options.name}.pt"
    training: Training = (
        torch.load(state, weights_only=False)
        if state.exists()
        else Training(library, options.seed, options.start)
    )
    start = time.monotonic()
    with workers(2 * SAMPLES_PER_STEP) as pool:
        while training.steps < steps:
            errors, last = [], min(training.steps + STEPS_PER_SAVE, steps)
            waiting = deque([training.submit(training.steps, pool, library, scenes)])
            while (done := training.steps) < last:
                if done + 1 < last:
                    waiting.append(training.submit(done + 1, pool, library, scenes))
                outcomes = [sample.get() for sample in waiting.popleft()]
                training.learn(outcomes, options.rate * _share_of_rate(done, steps))
                errors += [outcome.log_error for outcome in outcomes]
            save_state(training, state)
            state.with_suffix(".bin").write_bytes(weights := packed(training.network))
            minutes = (time.monotonic() - start) / 60
            print(f"step {last}: error {np.exp(np.nanmean(errors)):.3f} after {minutes:.1f} min", flush=True)
            if last % STEPS_PER_VALIDATION == 0 or last == steps:
                print(
                    *pool.starmap(_validate, [(library, weights, unseen, preset) for preset in PRESETS]),
                    sep="\n",
                    flush=True,
                )
    return training.network


def main() -> None:
    parser = parser_of(__doc__, SHIPPED)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--steps", type=int, default=STEPS)
    parser.add_argument("--scenes", type=int, default=SCENES)
    parser.add_argument("--rate", type=float, default=RATE)
    options = parser.parse_args()
    prepare_process()
    network = train(options)
    if options.name != SHIPPED:
        return
    (options.module / "src/learned/network/fit.bin").write_bytes(packed(network))
    write_expected(network, Stages(options.library), options.module / "test/data/trained_fit")


if __name__ == "__main__":
    main()
