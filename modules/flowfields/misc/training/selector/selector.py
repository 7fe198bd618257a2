# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The twin of src/track/selector.cpp, and what it is asked to learn."""

from __future__ import annotations

import numpy as np
import torch
from comparisons import names_of_cues
from network import Layer
from torch import Tensor, nn
from torch.nn import functional
from weights_file import ACTIVATION_BITS, packed_layers, unpack_layers

FINE, COARSE, SCORES = 24, 16, 8
LINES_OF_HEADER = 4
# As in selector.cpp.
AGREEMENT = 2
# A pixel counts as found within this many pixels of the size that the preset works on.
FOUND = 8


class Selector(nn.Module):  # type: ignore[misc]
    def __init__(self, header: bytes) -> None:
        super().__init__()
        self.header = header
        self.layers = [
            Layer(names_of_cues(header), FINE),
            Layer(FINE, COARSE, 3),
            Layer(COARSE, COARSE, 3),
            Layer(COARSE, COARSE, gain=0.3),
            Layer(COARSE, FINE, gain=0.3),
            Layer(FINE, FINE),
            Layer(FINE, SCORES, gain=0.1),
        ]
        self.registered = nn.ModuleList(self.layers)

    def forward(self, cues: Tensor) -> Tensor:
        """The logarithms of the odds, from cues as the library's 16 bits."""
        fine, middle, wide, lift_wide, lift_middle, mix, scores = self.layers
        of_pixels = fine(
            cues.float().contiguous(memory_format=torch.channels_last) / 2**ACTIVATION_BITS
        ).relu()
        of_cells = middle(functional.max_pool2d(of_pixels, 2)).relu()
        of_cells = of_cells + functional.interpolate(
            lift_wide(wide(functional.max_pool2d(of_cells, 2)).relu()), scale_factor=2
        )
        found: Tensor = scores(
            mix(of_pixels + functional.interpolate(lift_middle(of_cells), scale_factor=2)).relu()
        )[:, :5].contiguous()
        return found * (3 * float(np.log(2))) * torch.rsqrt(1 + found.square() / 25)

    def packed(self) -> bytes:
        return self.header + packed_layers(self.layers)


def unpacked(file: bytes) -> Selector:
    values = file.split(b"\n", LINES_OF_HEADER)[-1]
    selector = Selector(file.removesuffix(values))
    unpack_layers(values, selector.layers)
    return selector


def _cost(squares: Tensor) -> Tensor:
    """Of a squared error. Each halving is worth the same, from a tenth of a pixel up."""
    return 0.5 * torch.log(squares + 0.01)


def loss_of(odds: Tensor, misses: Tensor, visible: Tensor, texture: Tensor) -> Tensor:
    """`misses` is N x 2 x H x W x 2, and `texture` is the cue of that name."""
    entropy = functional.binary_cross_entropy_with_logits
    (held_x, held_y), (other_x, other_y) = misses.permute(1, 4, 0, 2, 3).float().contiguous()
    squares = torch.stack([held_x.square() + held_y.square(), other_x.square() + other_y.square()], 1)
    costs, apart_x, apart_y = _cost(squares), other_x - held_x, other_y - held_y
    weight, gain = odds[:, 4].sigmoid(), costs[:, 0] - costs[:, 1]
    choice = torch.where(
        apart_x.square() + apart_y.square() < AGREEMENT**2,
        2 * _cost((held_x + weight * apart_x).square() + (held_y + weight * apart_y).square()),
        gain.abs() * entropy(odds[:, 4], (gain > 0).float(), reduction="none"),
    )
    # A hidden pixel's position matters less, but it is where the pixel will be looked for.
    importance = 0.25 + 0.75 * visible
    probabilities = entropy(
        odds[:, :2], (visible[:, None] & (squares < FOUND**2)).float(), reduction="none"
    ).mean(1)
    errors = functional.smooth_l1_loss(odds[:, 2:4], costs, reduction="none").mean(1)
    # People pick points that can be told from their neighbours.
    distinctness = 0.15 + (texture.float() / 2**ACTIVATION_BITS).clamp(max=1.2)
    return (distinctness * (1.5 * importance * choice + probabilities + 0.2 * errors)).mean()
