# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The judge's network and the blend that it steers. src/judge/scores.cpp and verdict.cpp compute the same."""

from __future__ import annotations

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

CHANNELS, HEAD_CHANNELS, DILATIONS = 40, 16, (1, 2, 4, 8)
# Beside a weight per candidate: whether the flow is within 3 px, whether such a pixel is visible, how far
# it is moved to its epipolar line, and the logarithm of its error.
OTHER_SCORES = 4
# Candidates within about this many pixels of each other are averaged.
BLEND_SOFTNESS, BLEND_ROUNDS = 0.5, 2


class Judge(nn.Module):  # type: ignore[misc]
    def __init__(self, mean: Tensor, deviation: Tensor, candidates: int) -> None:
        """`mean` and `deviation` are those of each clue."""
        super().__init__()
        self.mean, self.deviation = mean, deviation
        self.entry = nn.Conv2d(len(mean), CHANNELS, 1)
        self.frame = nn.Conv2d(CHANNELS, CHANNELS, 1)
        self.context = nn.ModuleList(
            nn.Conv2d(CHANNELS, CHANNELS, 3, padding=d, dilation=d) for d in DILATIONS
        )
        self.head = nn.Conv2d(CHANNELS, HEAD_CHANNELS, 3, padding=1)
        self.exit = nn.Conv2d(HEAD_CHANNELS, candidates + OTHER_SCORES, 1)

    def _entry_values(self) -> tuple[Tensor, Tensor]:
        """The first layer, with the clues' standardisation folded in."""
        weight = self.entry.weight / self.deviation[:, None, None]
        return weight, self.entry.bias - weight[:, :, 0, 0] @ self.mean

    def forward(self, clues: Tensor) -> Tensor:
        fine = functional.relu(functional.conv2d(clues, *self._entry_values()))
        coarse = functional.avg_pool2d(fine, 2, ceil_mode=True)
        coarse = coarse + self.frame(coarse.mean((2, 3), keepdim=True))
        for layer in self.context:
            coarse = coarse + layer(functional.relu(coarse))
        coarse = functional.interpolate(coarse, scale_factor=2)[..., : fine.shape[2], : fine.shape[3]]
        return self.exit(functional.relu(self.head(functional.relu(fine + coarse))))

    def stored(self) -> bytes:
        """Each layer's weights and then its biases, as little-endian 16-bit floats."""
        values = [*self._entry_values()]
        for layer in (self.frame, *self.context, self.head, self.exit):
            values += [layer.weight, layer.bias]
        return b"".join(np.asarray(value.detach().numpy(), "<f2").tobytes() for value in values)


def blended(weights: Tensor, flows: Tensor) -> Tensor:
    """From N x K x H x W weights and N x K x 2 x H x W flows, nearly their weighted geometric median."""
    flow = (weights[:, :, None] * flows).sum(1)
    for _ in range(BLEND_ROUNDS):
        pulls = weights * torch.rsqrt((flows - flow[:, None]).square().sum(2) + BLEND_SOFTNESS**2)
        flow = (pulls[:, :, None] * flows).sum(1) / pulls.sum(1, keepdim=True)
    return flow
