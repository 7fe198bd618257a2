# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The twin of src/learned/network/fit_network.cpp, in floats."""

from __future__ import annotations

import torch
from affine_fit import fitted, log_odds
from stages import ROUNDS, SCALES, Cues, FitInput, Stages
from torch import Tensor, nn
from torch.nn import functional

# Of the four stages, from fine to coarse.
CHANNELS = (16, 32, 40, 40)
SCORES = 8


class Layer(nn.Conv2d):  # type: ignore[misc]
    """Its inputs have names, by which it can take over the weights of a network of another shape."""

    def __init__(self, inputs: int | list[str], outputs: int, side: int = 1, gain: float = 1) -> None:
        self.inputs = _numbered("own", inputs) if isinstance(inputs, int) else inputs
        # A dilation changes nothing in a layer of 1 x 1, but makes PyTorch choose its faster code.
        super().__init__(len(self.inputs), outputs, side, padding=side // 2, dilation=2 if side == 1 else 1)
        nn.init.normal_(self.weight, std=gain * (1.5 / (len(self.inputs) * side * side)) ** 0.5)
        nn.init.constant_(self.bias, 0.05 * gain)


def _numbered(name: str, count: int) -> list[str]:
    return [f"{name} {i}" for i in range(count)]


def _pooled(values: Tensor) -> Tensor:
    return functional.max_pool2d(values, 2, ceil_mode=True)


def _plus_coarser(fine: Tensor, coarse: Tensor) -> Tensor:
    if coarse.shape[2:] == (1, 1):
        return fine + coarse
    return fine + functional.interpolate(coarse, scale_factor=2)[..., : fine.shape[2], : fine.shape[3]]


class Stage(nn.Module):  # type: ignore[misc]
    def __init__(self, scale: int, cues: Cues, widths: tuple[int, ...]) -> None:
        super().__init__()
        channels = widths[scale]
        if scale < SCALES:
            finer = (
                _numbered("finer", widths[scale - 1])
                if scale
                else [f"prior {name}" for name in cues["prior"]]
            )
            self.mix = Layer(cues["field"] + finer, channels)
        self.down = Layer(widths[scale if scale < SCALES else scale - 1], channels, 3)
        self.lift = Layer(widths[min(scale + 1, SCALES)], channels, gain=0.3)
        self.up = Layer(channels, channels, 3)


class Round(nn.Module):  # type: ignore[misc]
    def __init__(self, cues: Cues, fine: int, wide: int) -> None:
        super().__init__()
        self.mix_fine = Layer(_numbered("fine", fine) + cues["round"], fine)
        self.mix_wide = Layer(_numbered("wide", wide) + _numbered("fine", fine) + cues["wide"], wide)
        self.wide = Layer(wide, wide, 3, 0.2)
        self.lift = Layer(wide, fine, gain=0.3)
        self.fine = Layer(fine, fine, 3, 0.2)

    def forward(self, state: tuple[Tensor, Tensor], cues: tuple[Tensor, Tensor]) -> tuple[Tensor, Tensor]:
        fine = self.mix_fine(torch.cat([state[0], cues[0]], 1)).relu_()
        wide = self.mix_wide(torch.cat([state[1], _pooled(fine), cues[1]], 1)).relu_()
        wide = (self.wide(wide) + state[1]).relu_()
        return (self.fine(_plus_coarser(fine, self.lift(wide))) + state[0]).relu_(), wide


class FitNetwork(nn.Module):  # type: ignore[misc]
    """Its layers are made in the order in which fit.bin holds them."""

    def __init__(self, cues: Cues, channels: tuple[int, ...] = CHANNELS) -> None:
        super().__init__()
        self.cues, self.channels = cues, channels
        self.stages = nn.ModuleList(Stage(scale, cues, channels) for scale in range(SCALES + 1))
        self.rounds = nn.ModuleList(Round(cues, *channels[:2]) for _ in range(ROUNDS - 1))
        self.fine_scores = Layer(channels[0], SCORES, gain=0.05)
        self.wide_scores = Layer(channels[1], SCORES, gain=0.05)
        self.ratings = Layer(channels[0], SCORES, gain=0.05)
        # At first a cell trusts its own match, and no motion least.
        self.fine_scores.bias.data[5:7] = torch.tensor([-0.5, -2.5])
        # And it takes about as much perspective as its slopes imply.
        self.wide_scores.bias.data[7] = -0.4
        self.to(memory_format=torch.channels_last)
        self.layers = [module for module in self.modules() if isinstance(module, Layer)]
        self.tensors = list(self.parameters())

    def _first_round(self, given: FitInput) -> tuple[Tensor, Tensor]:
        features: list[Tensor] = []
        for scale, stage in enumerate(self.stages):
            values = _pooled(features[-1]) if scale else given.prior_cues
            if scale < SCALES:
                values = stage.mix(torch.cat([given.field_cues[scale], values], 1)).relu_()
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
            state = later_round(state, stages.round_cues(flow, support))
            flow, support = fitted(self.fine_scores(state[0]), self.wide_scores(state[1]), given, stages)
            flows.append(flow)
            ratings.append(log_odds(self.ratings(state[0])[0].contiguous()))
        return flows, ratings
