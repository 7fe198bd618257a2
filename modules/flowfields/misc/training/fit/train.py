# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Trains the network of the learned fit on generated scenes. train.sh prepares and calls this.

It saves its state in the work folder every few hundred steps, and goes on from there when it is run again.
"""

from __future__ import annotations

import argparse
import multiprocessing
import os
import time
from collections import deque
from collections.abc import Iterable
from functools import cache
from multiprocessing.pool import AsyncResult, Pool
from pathlib import Path

import numpy as np
import torch
from expected import write_expected
from lessons import loss_of_lesson
from network import LARGEST_WEIGHT, FitNetwork
from optimiser import LayerOptimiser
from stages import Stages
from stock import stocked
from textures import Dice, Image

SCENES, LESSONS_PER_STEP = 3000, 3
RATE, DECAY, WARM_UP_STEPS = 2.2e-3, 0.02, 100
# The rate stays level, and falls to 0 over this last share of the steps.
COOLING = 0.6
STEPS_PER_SAVE = 250
# A lesson's gradient is cut to this many times the usual length.
LONGEST_GRADIENT = 2.0

# The gradient of all weights in a row, and the logarithm of the mean error.
Outcome = tuple[Image, float]


def _prepare_process() -> None:
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)


@cache
def _classroom(library: Path) -> tuple[FitNetwork, Stages]:
    """Those of one worker process."""
    return FitNetwork(), Stages(library)


def _give_lesson(library: Path, weights: Image, scene: Path, seed: int, step: int) -> Outcome:
    network, stages = _classroom(library)
    parameters = list(network.parameters())
    for parameter, values in zip(parameters, _shaped(weights, network), strict=True):
        parameter.data.copy_(values)
    stages.set_weights(network.packed())
    loss, error = loss_of_lesson(network, stages, scene, Dice(seed), step)
    return _in_a_row(torch.autograd.grad(loss, parameters)), error


def _in_a_row(tensors: Iterable[torch.Tensor]) -> Image:
    return np.concatenate([tensor.detach().reshape(-1).numpy() for tensor in tensors])


def _shaped(row: Image, network: FitNetwork) -> list[torch.Tensor]:
    shapes = [parameter.shape for parameter in network.parameters()]
    parts = torch.from_numpy(row).split([shape.numel() for shape in shapes])
    return [part.view(shape) for part, shape in zip(parts, shapes, strict=True)]


class Training:
    def __init__(self, seed: int) -> None:
        torch.manual_seed(seed)
        self.seed, self.steps = seed, 0
        self.network = FitNetwork()
        self.optimisers = [LayerOptimiser(layer) for layer in self.network.layers()]
        self.usual_length = 3.0

    def hand_out(
        self, step: int, pool: Pool, library: Path, scenes: list[Path]
    ) -> list[AsyncResult[Outcome]]:
        dice, weights = Dice(self.seed << 32 | step), _in_a_row(self.network.parameters())
        lessons = [(scenes[dice.below(len(scenes))], dice.below(1 << 60)) for _ in range(LESSONS_PER_STEP)]
        return [pool.apply_async(_give_lesson, (library, weights, *lesson, step)) for lesson in lessons]

    def learn(self, outcomes: list[Outcome], rate: float) -> None:
        self.steps += 1
        total = np.zeros_like(outcomes[0][0])
        for gradient, _ in outcomes:
            if np.isfinite(length := float(np.linalg.norm(gradient))):
                share = min(1, LONGEST_GRADIENT * self.usual_length / (length + 1e-9))
                self.usual_length += 0.01 * (share * length - self.usual_length)
                total += share * gradient
        for parameter, summed in zip(self.network.parameters(), _shaped(total, self.network), strict=True):
            parameter.grad = torch.empty_like(parameter).copy_(summed)
        for optimiser in self.optimisers:
            optimiser.step(self.steps, rate, DECAY)
            optimiser.layer.weight.data.clamp_(-LARGEST_WEIGHT, LARGEST_WEIGHT)


def train(library: Path, work: Path, seed: int, steps: int) -> FitNetwork:
    """The workers are one step ahead of the optimiser, so none waits. Their number changes nothing."""
    scenes, state = stocked(work / "scenes", SCENES), work / f"state-{seed}.pt"
    training: Training = torch.load(state, weights_only=False) if state.exists() else Training(seed)
    start = time.monotonic()
    with multiprocessing.get_context("spawn").Pool(
        min(os.cpu_count() or 1, 2 * LESSONS_PER_STEP), _prepare_process
    ) as pool:
        while training.steps < steps:
            errors, last = [], min(training.steps + STEPS_PER_SAVE, steps)
            waiting = deque([training.hand_out(training.steps, pool, library, scenes)])
            while (done := training.steps) < last:
                if done + 1 < last:
                    waiting.append(training.hand_out(done + 1, pool, library, scenes))
                outcomes = [lesson.get() for lesson in waiting.popleft()]
                training.learn(
                    outcomes, RATE * min((done + 1) / WARM_UP_STEPS, 1, (1 - done / steps) / COOLING)
                )
                errors += [error for _, error in outcomes]
            torch.save(training, partial := state.with_suffix(".partial"))
            partial.replace(state)
            (work / "fit.bin").write_bytes(training.network.packed())
            minutes = (time.monotonic() - start) / 60
            print(f"step {last}: error {np.exp(np.nanmean(errors)):.3f} after {minutes:.1f} min", flush=True)
    return training.network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path, help="what CMakeLists.txt builds")
    parser.add_argument("work", type=Path)
    parser.add_argument("module", type=Path, help="the folder of the module, which receives the results")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--steps", type=int, default=24000)
    options = parser.parse_args()
    _prepare_process()
    network = train(options.library, options.work, options.seed, options.steps)
    (options.module / "src/learned/network/fit.bin").write_bytes(network.packed())
    write_expected(network, Stages(options.library), options.module / "test/data/trained_fit")


if __name__ == "__main__":
    main()
