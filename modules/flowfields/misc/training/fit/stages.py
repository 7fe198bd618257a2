# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The library's own stages around the network, through the functions of stages.cpp."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch
from textures import Image
from torch import Tensor

# As in fit_network.hpp.
SCALES, ROUNDS = 3, 3
FIELD_CLUES, PRIOR_CLUES, ROUND_CLUES, WIDE_ROUND_CLUES = 20, 8, 10, 2


@dataclass
class Settings:
    """The parameters of FlowFields that a lesson varies."""

    pyramid_level: int
    coarser_levels: int
    search_passes: int = 2
    random_seed: int = 0


@dataclass
class FitInput:
    """Clues are 1 x C x H x W, and flows 2 x H x W."""

    field_clues: list[Tensor]
    fields: list[Tensor]
    prior_clues: Tensor
    prior: Tensor | None


class Stages:
    """Runs the cascade of one pair at a time, up to the fit of its finest level."""

    def __init__(self, library: Path) -> None:
        self.library = ctypes.CDLL(str(library))
        self.library.newLesson.restype = ctypes.c_void_p
        self.lesson = ctypes.c_void_p(self.library.newLesson())
        self.size = 0, 0

    def call(self, name: str, *arguments: Any) -> None:
        """Tensors are passed by their address."""
        getattr(self.library, name)(
            *(ctypes.c_void_p(a.data_ptr()) if isinstance(a, Tensor) else a for a in arguments)
        )

    def set_weights(self, weights: bytes) -> None:
        """Those of the coarser levels."""
        self.call("setWeights", self.lesson, weights, len(weights))

    def _cells(self, scale: int) -> tuple[int, int]:
        return -(-self.size[0] // (2 << scale)), -(-self.size[1] // (2 << scale))

    def _clues(self, scale: int, channels: int) -> Tensor:
        return torch.empty(1, *self._cells(scale), channels).permute(0, 3, 1, 2)

    def start(self, first: Image, second: Image, settings: Settings) -> FitInput:
        height, width = first.shape[:2]
        frames = [torch.from_numpy(frame).contiguous() for frame in (first, second)]
        self.call("startPair", self.lesson, *frames, width, height, *vars(settings).values())
        self.size = -(-height >> settings.pyramid_level), -(-width >> settings.pyramid_level)
        clues = [self._clues(scale, FIELD_CLUES) for scale in range(SCALES)]
        fields = [torch.empty(2, *self._cells(scale)) for scale in range(SCALES)]
        for scale in range(SCALES):
            self.call("readScale", self.lesson, scale, clues[scale], fields[scale])
        prior_clues, prior = self._clues(0, PRIOR_CLUES), torch.empty_like(fields[0])
        self.call("readPrior", self.lesson, prior_clues, prior)
        return FitInput(clues, fields, prior_clues, prior if settings.coarser_levels else None)

    def round_clues(self, flow: Tensor, support: Tensor) -> tuple[Tensor, Tensor]:
        fine, wide = self._clues(0, ROUND_CLUES), self._clues(1, WIDE_ROUND_CLUES)
        self.call(
            "readRoundClues", self.lesson, torch.cat([flow.detach(), support.detach()[None]]), fine, wide
        )
        return fine, wide

    def refined(self, flow: Tensor, ratings: Tensor, keeps_all: bool) -> Tensor:
        """The flow of the level's pixels."""
        result = torch.empty(2, *self.size)
        self.call(
            "refineFit",
            self.lesson,
            flow.detach().contiguous(),
            ratings.detach().contiguous(),
            int(keeps_all),
            result,
        )
        return result
