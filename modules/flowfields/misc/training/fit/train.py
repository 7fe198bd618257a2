# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Trains the network of the learned fit on generated scenes. train.sh prepares and calls this.

It saves its state in the work folder every few hundred steps, and goes on from there when it is run again.
"""

from __future__ import annotations

import argparse
import time
from pathlib import Path

import numpy as np
import torch
from expected import write_expected
from lessons import loss_of_lesson
from network import LARGEST_WEIGHT, FitNetwork
from optimiser import LayerOptimiser
from stages import Stages
from stock import stocked
from textures import Dice

SCENES, LESSONS_PER_STEP = 3000, 3
RATE, DECAY, WARM_UP_STEPS = 2.5e-3, 0.02, 100
# The rate stays level, and falls to 0 over this last share of the steps.
COOLING = 0.6
STEPS_WITHOUT_CASCADE, STEPS_PER_SAVE = 600, 250
# A lesson's gradient is cut to this many times the usual length.
LONGEST_GRADIENT = 2.0


class Training:
    def __init__(self, seed: int) -> None:
        torch.manual_seed(seed)
        self.seed, self.steps = seed, 0
        self.network = FitNetwork()
        self.optimisers = [LayerOptimiser(layer) for layer in self.network.layers()]
        self.usual_length = 3.0

    def step(self, stages: Stages, scenes: list[Path], rate: float) -> float:
        """Returns the mean logarithm of the lessons' errors."""
        self.steps += 1
        dice = Dice(self.seed << 32 | self.steps)
        stages.set_weights(self.network.packed())
        parameters = list(self.network.parameters())
        total, errors = [torch.zeros_like(parameter) for parameter in parameters], []
        for _ in range(LESSONS_PER_STEP):
            scene = scenes[dice.below(len(scenes))]
            loss, error = loss_of_lesson(self.network, stages, scene, dice, self.steps > STEPS_WITHOUT_CASCADE)
            gradients = torch.autograd.grad(loss, parameters)
            if np.isfinite(length := float(torch.nn.utils.get_total_norm(gradients))):
                share = min(1, LONGEST_GRADIENT * self.usual_length / (length + 1e-9))
                self.usual_length += 0.01 * (share * length - self.usual_length)
                for summed, gradient in zip(total, gradients, strict=True):
                    summed.add_(gradient, alpha=share)
                errors.append(error)
        for parameter, summed in zip(parameters, total, strict=True):
            parameter.grad = summed
        for optimiser in self.optimisers:
            optimiser.step(self.steps, rate, DECAY)
            optimiser.layer.weight.data.clamp_(-LARGEST_WEIGHT, LARGEST_WEIGHT)
        return float(np.mean(errors))


def train(stages: Stages, work: Path, seed: int, steps: int) -> FitNetwork:
    scenes, state = stocked(work / "scenes", SCENES), work / f"state-{seed}.pt"
    training = torch.load(state, weights_only=False) if state.exists() else Training(seed)
    errors, start = [], time.monotonic()
    while (done := training.steps) < steps:
        rate = RATE * min((done + 1) / WARM_UP_STEPS, 1, (1 - done / steps) / COOLING)
        errors.append(training.step(stages, scenes, rate))
        if training.steps % STEPS_PER_SAVE == 0 or training.steps == steps:
            torch.save(training, partial := state.with_suffix(".partial"))
            partial.replace(state)
            (work / "fit.bin").write_bytes(training.network.packed())
            minutes = (time.monotonic() - start) / 60
            print(f"step {training.steps}: error {np.exp(np.mean(errors)):.3f} after {minutes:.1f} min", flush=True)
            errors = []
    network: FitNetwork = training.network
    return network


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path, help="what CMakeLists.txt builds")
    parser.add_argument("work", type=Path)
    parser.add_argument("module", type=Path, help="the folder of the module, which receives the results")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--steps", type=int, default=22000)
    options = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    stages = Stages(options.library)
    network = train(stages, options.work, options.seed, options.steps)
    (options.module / "src/fit/fit.bin").write_bytes(network.packed())
    write_expected(network, stages, options.module / "test/data/trained_fit")


if __name__ == "__main__":
    main()
