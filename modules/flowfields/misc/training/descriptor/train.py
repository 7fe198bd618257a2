# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Trains the network of DATA_CNN on generated scenes, and writes it as ONNX.

    pip install -r requirements.txt
    python train.py ../../../src/paper/describe/network.onnx

The loss is the thresholded hinge loss of Bailer, Varanasi and Stricker (CVPR 2017). The network is our own.
"""

from __future__ import annotations

import argparse
import time

import numpy as np
import torch
from scenes import SIDE, Image, SceneGenerator
from torch import Tensor, nn
from torch.nn import functional

# t and m of the loss, for descriptors of length 1.
THRESHOLD, MARGIN = 0.3, 1.0
PAIRS_PER_STEP, POINTS_PER_PAIR = 6, 256
# Points nearer than this to the true match, in pixels, are neither right nor wrong.
NEAREST_MISMATCH = 3


def box_filter(side: int, across_channels: bool) -> nn.Conv2d:
    box = nn.Conv2d(3, 3, side, padding=side // 2, groups=1 if across_channels else 3, bias=False)
    nn.init.constant_(box.weight, 1 / box.weight[0].numel())
    return box.requires_grad_(False)


class Network(nn.Module):  # type: ignore[misc]
    """From RGB in 0..1 to 32 values a pixel, each from a window of 25 x 25 pixels."""

    def __init__(self) -> None:
        super().__init__()
        self.local_mean = box_filter(5, across_channels=False)
        self.local_energy = box_filter(5, across_channels=True)
        layers: list[nn.Module] = []
        for inputs, outputs, dilation in ((6, 24, 1), (24, 24, 2), (24, 32, 2), (32, 32, 3)):
            layers += [nn.Conv2d(inputs, outputs, 3, padding=dilation, dilation=dilation, bias=False)]
            layers += [nn.BatchNorm2d(outputs), nn.ReLU()]
        self.layers = nn.Sequential(*layers, nn.Conv2d(32, 32, 1))

    def forward(self, frames: Tensor) -> Tensor:
        # So small a network cannot span the contrasts from fog to sunlight by itself.
        detail = frames - self.local_mean(frames)
        detail = detail * torch.pow(self.local_energy(detail * detail) + (2 / 255) ** 2, -0.5)
        return self.layers(torch.cat([detail, frames * 4 - 2], 1))


def sample(features: Tensor, points: Tensor) -> Tensor:
    """The descriptors of length 1 at N x P x 2 points."""
    values = functional.grid_sample(features, points[:, None] * (2 / (SIDE - 1)) - 1, align_corners=True)
    return functional.normalize(values[:, :, 0].transpose(1, 2), dim=2)


def draw_batch(scenes: SceneGenerator) -> tuple[Tensor, Tensor, Tensor]:
    """All first frames and then all second ones, and points that match between them."""
    # Nearer to the border, the padding would give the position away.
    inset = 12
    firsts: list[Image] = []
    seconds, sources, targets = [], [], []
    while len(firsts) < PAIRS_PER_STEP:
        pair = scenes.pair()
        usable = pair.visible & np.all((pair.targets > inset) & (pair.targets < SIDE - 1 - inset), axis=2)
        y, x = np.nonzero(usable[inset:-inset, inset:-inset])
        if len(x) < POINTS_PER_PAIR:
            continue
        chosen = scenes.random.choice(len(x), POINTS_PER_PAIR, replace=False)
        x, y = x[chosen] + inset, y[chosen] + inset
        firsts.append(pair.first)
        seconds.append(pair.second)
        sources.append(np.column_stack([x, y]).astype(np.float32))
        targets.append(pair.targets[y, x])
    frames = torch.from_numpy(np.stack(firsts + seconds)).permute(0, 3, 1, 2)
    return frames, torch.from_numpy(np.stack(sources)), torch.from_numpy(np.stack(targets))


def loss_and_share_found(features: Tensor, sources: Tensor, targets: Tensor) -> tuple[Tensor, float]:
    """Each point is compared with all points of its second frame. It is found if its match is the nearest."""
    first, second = sample(features[: len(sources)], sources), sample(features[len(sources) :], targets)
    distances = torch.sqrt(torch.clamp(2 - 2 * first @ second.transpose(1, 2), min=1e-6))
    matching = distances.diagonal(dim1=1, dim2=2)
    # Only the hardest mismatches count: the search, too, is led astray by the best of many.
    others = (
        distances.masked_fill(torch.cdist(targets, targets) < NEAREST_MISMATCH, 2)
        .topk(8, largest=False)
        .values
    )
    loss = functional.relu(matching - THRESHOLD).mean() + functional.relu(MARGIN + THRESHOLD - others).mean()
    return loss, float((matching < others[..., 0]).float().mean())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("model", help="the ONNX file to write")
    parser.add_argument("--steps", type=int, default=2400)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    torch.manual_seed(options.seed)
    # Sums are then taken in one order.
    torch.set_num_threads(1)
    scenes = SceneGenerator(options.seed)
    network = Network().to(memory_format=torch.channels_last)
    optimiser = torch.optim.Adam(network.layers.parameters())
    rates = torch.optim.lr_scheduler.OneCycleLR(optimiser, 1e-2, total_steps=options.steps, pct_start=0.1)

    start, recent = time.monotonic(), []
    for step in range(1, options.steps + 1):
        frames, sources, targets = draw_batch(scenes)
        loss, found = loss_and_share_found(network(frames), sources, targets)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        rates.step()
        recent.append((loss.item(), found))
        if step % 100 == 0:
            mean_loss, mean_found = np.mean(recent[-100:], axis=0)
            seconds = time.monotonic() - start
            print(f"step {step}: loss {mean_loss:.3f}, {mean_found:.1%} found, {seconds:.0f} s", flush=True)

    example = torch.zeros(1, 3, 64, 64)
    torch.onnx.export(
        network.eval(),
        example,
        options.model,
        input_names=["frame"],
        output_names=["features"],
        opset_version=11,
    )


if __name__ == "__main__":
    main()
