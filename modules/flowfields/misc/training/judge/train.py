# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Trains the judge of PRESET_ACCURATE on generated scenes alone. train.sh prepares and calls it."""

from __future__ import annotations

import argparse
import subprocess
import time
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

import cv2
import numpy as np
import torch
from footage import write_scenes
from network import OTHER_SCORES, Judge, blended
from torch import Tensor
from torch.nn import functional

TRAINING_SCENES, UNSEEN_SCENES, UNSEEN_SEED = 1200, 80, 1_000_000
SCENES_PER_STEP = 4

# The planes of examples.cpp, and the number of clues among them.
Example = tuple[Tensor, int]


def read_example(scene: Path) -> Example:
    data = np.fromfile(scene / "example.bin", np.uint8)
    clues, _, rows, columns = data[:16].view(np.int32)
    planes = torch.from_numpy(data[16:].view(np.float16).reshape(-1, rows, columns))
    return planes.permute(1, 2, 0).contiguous(), int(clues)


class Parts(NamedTuple):
    """The planes of N examples. Vectors lie along the third axis from the end."""

    clues: Tensor
    # N x candidates x 2 x H x W.
    errors: Tensor
    normal: Tensor
    # Of the truth from the epipolar line.
    distance: Tensor
    visible: Tensor


def parts_of(planes: Tensor, clues: int) -> Parts:
    """From N x H x W x planes."""
    planes = planes.float().permute(0, 3, 1, 2)
    errors, rest = planes[:, clues:-4].contiguous().unflatten(1, (-1, 2)), planes[:, -4:].contiguous()
    return Parts(planes[:, :clues], errors, rest[:, :2], rest[:, 2], rest[:, 3])


def length(vectors: Tensor) -> Tensor:
    return torch.sqrt(vectors.square().sum(-3) + 1e-6)


def error_of(scores: Tensor, parts: Parts) -> Tensor:
    """The endpoint error of the blend, after its move towards the epipolar line."""
    miss = blended(scores[:, :-OTHER_SCORES].softmax(1), parts.errors)
    across = parts.distance + (miss * parts.normal).sum(1)
    return length(miss - parts.normal * (scores[:, -2].sigmoid() * across)[:, None])


def loss_of(scores: Tensor, parts: Parts) -> Tensor:
    scores = scores.contiguous()
    choice, (right, visible, _, expected) = scores[:, :-OTHER_SCORES], scores[:, -OTHER_SCORES:].unbind(1)
    error = error_of(scores, parts)
    # The first term is the logarithm of gEPE. The second keeps a few gross errors from hiding the rest.
    accuracy = torch.log(error.mean((1, 2)) + 0.05).mean() + 0.4 * torch.log(error + 0.1).mean()
    # On its own the error would let the weight of a candidate that is rarely right die out.
    lengths = length(parts.errors)
    near_best = torch.softmax(-4 * lengths / (lengths.amin(1, keepdim=True) + 0.2), 1)
    guidance = functional.cross_entropy(choice, near_best)
    is_right = (error < 3).float()
    calibration = (
        functional.binary_cross_entropy_with_logits(right, is_right)
        + functional.binary_cross_entropy_with_logits(visible, parts.visible, is_right)
        + 0.1 * functional.mse_loss(expected, torch.log(error.detach() + 0.05))
    )
    return accuracy + 0.03 * guidance + calibration


def geometric_errors(judge: Judge, examples: list[Example]) -> str:
    """gEPE of the blend, and of each candidate alone."""
    rows = []
    with torch.no_grad():
        for planes, count in examples:
            parts = parts_of(planes[None], count)
            errors = [error_of(judge(parts.clues), parts), length(parts.errors)[0]]
            rows.append(torch.cat(errors).nanmean((1, 2)))
    return " ".join(f"{value:.3f}" for value in torch.stack(rows).log().mean(0).exp())


def train(examples: list[Example], unseen: list[Example], epochs: int, seed: int) -> Judge:
    torch.manual_seed(seed)
    random = np.random.default_rng(seed)
    count = examples[0][1]
    sample = torch.cat([planes[::7, ::7, :count].flatten(0, 1) for planes, _ in examples]).float()
    judge = Judge(sample.mean(0), sample.std(0), parts_of(examples[0][0][None], count).errors.shape[1])
    judge.to(memory_format=torch.channels_last)
    by_size = defaultdict(list)
    for planes, _ in examples:
        by_size[planes.shape].append(planes)
    steps = sum(len(group) // SCENES_PER_STEP for group in by_size.values())
    optimiser = torch.optim.AdamW(judge.parameters(), weight_decay=0.05)
    rates = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, total_steps=epochs * steps, pct_start=0.1)
    start = time.monotonic()
    for epoch in range(1, epochs + 1):
        batches = []
        for group in by_size.values():
            order = random.permutation(len(group))[: len(group) // SCENES_PER_STEP * SCENES_PER_STEP]
            batches += [[group[i] for i in batch] for batch in order.reshape(-1, SCENES_PER_STEP)]
        for index in random.permutation(len(batches)):
            # No clue has a direction, so a mirrored or transposed scene is another one.
            planes = torch.stack(batches[index]).flip([axis for axis in (1, 2) if random.random() < 0.5])
            planes = planes.transpose(1, 2).contiguous() if random.random() < 0.5 else planes
            parts = parts_of(planes, count)
            optimiser.zero_grad()
            loss_of(judge(parts.clues), parts).backward()
            torch.nn.utils.clip_grad_norm_(judge.parameters(), 1)
            optimiser.step()
            rates.step()
        print(
            f"epoch {epoch}, {time.monotonic() - start:.0f} s: {geometric_errors(judge, unseen)}", flush=True
        )
    return judge


def save(judge: Judge, module: Path) -> None:
    """Writes the weights, and the scores of some made-up clues for test/judge/test_judge.cpp."""
    (module / "src/judge/judge.bin").write_bytes(judge.stored())
    clue, y, x = np.mgrid[: len(judge.mean), :19, :21]
    clues = torch.from_numpy((7 * clue + 3 * y + 5 * x) % 11 / 5 - 1).float()
    with torch.no_grad():
        diagonal = judge(clues[None])[0].diagonal(2, 1, 2)
    storage = cv2.FileStorage(str(module / "test/data/judge_scores.yml"), cv2.FILE_STORAGE_WRITE)
    storage.write("clues", len(judge.mean))
    storage.write("diagonal", np.ascontiguousarray(diagonal.numpy()))
    storage.release()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", help="flowfields_judge_examples")
    parser.add_argument("work", type=Path, help="a folder for the scenes, about 4 GB")
    parser.add_argument("module", type=Path, help="the module's folder, which gets the weights")
    parser.add_argument("--epochs", type=int, default=14)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    training = write_scenes(options.work / "training", TRAINING_SCENES, options.seed * TRAINING_SCENES)
    unseen = write_scenes(options.work / "unseen", UNSEEN_SCENES, UNSEEN_SEED)
    subprocess.run([options.program, *training, *unseen], check=True)
    # Sums are then taken in one order.
    torch.set_num_threads(2)
    print("gEPE on the unseen scenes, of the blend and of each candidate:")
    examples = [[read_example(scene) for scene in scenes] for scenes in (training, unseen)]
    save(train(examples[0], examples[1], options.epochs, options.seed), options.module)


if __name__ == "__main__":
    main()
