# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The twin of src/learned/network/fit_network.cpp, in floats."""

from __future__ import annotations

import torch
from affine_fit import fitted, log_odds
from stages import FIELD_CLUES, PRIOR_CLUES, ROUND_CLUES, ROUNDS, SCALES, WIDE_ROUND_CLUES, FitInput, Stages
from torch import Tensor, nn
from torch.nn import functional

CHANNELS = (16, 24, 32, 32, 32)
SCORES = 8
# As in layer_kernel.hpp.
ACTIVATION_BITS, WEIGHT_BITS = 9, 12
LARGEST_WEIGHT = 7.99


def _layer(inputs: int, outputs: int, side: int = 1, gain: float = 1) -> nn.Conv2d:
    layer = nn.Conv2d(inputs, outputs, side, padding=side // 2)
    nn.init.normal_(layer.weight, std=gain * (1.5 / (inputs * side * side)) ** 0.5)
    nn.init.constant_(layer.bias, 0.05 * gain)
    return layer


def _pooled(values: Tensor) -> Tensor:
    return functional.max_pool2d(values, 2, ceil_mode=True)


def _plus_coarser(fine: Tensor, coarse: Tensor) -> Tensor:
    if coarse.shape[2:] == (1, 1):
        return fine + coarse
    return fine + functional.interpolate(coarse, scale_factor=2)[..., : fine.shape[2], : fine.shape[3]]


class Stage(nn.Module):  # type: ignore[misc]
    def __init__(self, scale: int) -> None:
        super().__init__()
        channels = CHANNELS[scale]
        if scale < SCALES:
            self.mix = _layer(FIELD_CLUES + (CHANNELS[scale - 1] if scale else PRIOR_CLUES), channels)
        self.down = _layer(channels, channels, 3)
        self.lift = _layer(CHANNELS[scale + 1], channels, gain=0.3)
        self.up = _layer(channels, channels, 3)


class Round(nn.Module):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        fine, wide = CHANNELS[:2]
        self.mix_fine = _layer(fine + ROUND_CLUES, fine)
        self.mix_wide = _layer(wide + fine + WIDE_ROUND_CLUES, wide)
        self.wide = _layer(wide, wide, 3, 0.2)
        self.lift = _layer(wide, fine, gain=0.3)
        self.fine = _layer(fine, fine, 3, 0.2)

    def forward(self, state: tuple[Tensor, Tensor], clues: tuple[Tensor, Tensor]) -> tuple[Tensor, Tensor]:
        fine = self.mix_fine(torch.cat([state[0], clues[0]], 1)).relu_()
        wide = self.mix_wide(torch.cat([state[1], _pooled(fine), clues[1]], 1)).relu_()
        wide = (self.wide(wide) + state[1]).relu_()
        return (self.fine(_plus_coarser(fine, self.lift(wide))) + state[0]).relu_(), wide


class FitNetwork(nn.Module):  # type: ignore[misc]
    """Its layers are made in the order in which fit.bin holds them."""

    def __init__(self) -> None:
        super().__init__()
        self.stages = nn.ModuleList(Stage(scale) for scale in range(SCALES + 1))
        self.rounds = nn.ModuleList(Round() for _ in range(ROUNDS - 1))
        self.fine_scores = _layer(CHANNELS[0], SCORES, gain=0.05)
        self.wide_scores = _layer(CHANNELS[1], SCORES, gain=0.05)
        self.ratings = _layer(CHANNELS[0], SCORES, gain=0.05)
        # At first a cell trusts its own match, and no motion least.
        self.fine_scores.bias.data[5:7] = torch.tensor([-0.5, -2.5])
        # And it takes about as much perspective as its slopes imply.
        self.wide_scores.bias.data[7] = -0.4
        self.to(memory_format=torch.channels_last)

    def _first_round(self, given: FitInput) -> tuple[Tensor, Tensor]:
        features: list[Tensor] = []
        for scale, stage in enumerate(self.stages):
            values = _pooled(features[-1]) if scale else given.prior_clues
            if scale < SCALES:
                values = stage.mix(torch.cat([given.field_clues[scale], values], 1)).relu_()
            features.append(stage.down(values).relu_())
        features.append(features[-1].mean((2, 3), keepdim=True))
        for scale in reversed(range(SCALES + 1)):
            stage = self.stages[scale]
            features[scale] = stage.up(
                _plus_coarser(features[scale], stage.lift(features[scale + 1]))
            ).relu_()
        return features[0], features[1]

    def forward(self, given: FitInput, stages: Stages) -> tuple[list[Tensor], list[Tensor]]:
        """The flow of each round, and the log odds of the ratings of each round but the first."""
        state = self._first_round(given)
        flow, support = fitted(self.fine_scores(state[0]), self.wide_scores(state[1]), given, stages)
        flows, ratings = [flow], []
        for later_round in self.rounds:
            state = later_round(state, stages.round_clues(flow, support))
            flow, support = fitted(self.fine_scores(state[0]), self.wide_scores(state[1]), given, stages)
            flows.append(flow)
            ratings.append(log_odds(self.ratings(state[0])[0].contiguous()))
        return flows, ratings

    def layers(self) -> list[nn.Conv2d]:
        return [module for module in self.modules() if isinstance(module, nn.Conv2d)]

    def packed(self) -> bytes:
        """The contents of fit.bin. Half a step in each bias makes the kernel's shift round."""
        parts = []
        for layer in self.layers():
            weights = layer.weight.detach().permute(0, 2, 3, 1) * 2**WEIGHT_BITS
            biases = (layer.bias.detach() * 2**ACTIVATION_BITS + 0.5) * 2**WEIGHT_BITS
            parts += [
                weights.round().numpy().astype("<i2").tobytes(),
                biases.round().numpy().astype("<i4").tobytes(),
            ]
        return b"".join(parts)
