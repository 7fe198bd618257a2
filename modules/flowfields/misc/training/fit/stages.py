# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The library's own stages around the network, through the functions of stages.cpp."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import torch
from textures import Image
from torch import Tensor

# As in fit_network.hpp.
SCALES, ROUNDS = 3, 3
# As in FlowFields::Preset.
PRESETS = {"accurate": 5, "ultrafast": 6, "realtime": 7}
PAPER_PRESET = 3
# The names of the cues of each kind: field, prior, round and wide.
Cues = dict[str, list[str]]


def parsed_cues(lines: list[str]) -> Cues:
    return {kind: names for kind, *names in map(str.split, lines)}


@dataclass
class Settings:
    """Which fit of a preset's cascade a sample teaches."""

    preset: str
    # 0 is the finest.
    level: int = 0
    has_coarser_levels: bool = True
    may_stand_still: bool = True
    random_seed: int = 0


@dataclass
class FitInput:
    """Cues are 1 x C x H x W, and flows 2 x H x W."""

    field_cues: list[Tensor]
    fields: list[Tensor]
    prior_cues: Tensor
    prior: Tensor
    has_zero_candidate: bool


class Stages:
    """Runs the cascade of one pair at a time, up to the fit of one level."""

    def __init__(self, library: Path) -> None:
        self.library = ctypes.CDLL(str(library))
        self.library.newSample.restype = ctypes.c_void_p
        self.sample = ctypes.c_void_p(self.library.newSample())
        self.library.cueLines.restype = ctypes.c_char_p
        self.cues = parsed_cues(self.library.cueLines().decode().splitlines())
        self.size = 0, 0

    def call(self, name: str, *arguments: Any) -> int:
        """Tensors are passed by their address."""
        addresses = (ctypes.c_void_p(a.data_ptr()) if isinstance(a, Tensor) else a for a in arguments)
        return int(getattr(self.library, name)(*addresses))

    def halvings(self, settings: Settings) -> int:
        """How often the frames are halved on the way to the level that is taught."""
        return self.call("pyramidLevelOf", PRESETS[settings.preset]) + settings.level

    def filled(self, frame: Image, missing: Image) -> Image:
        pixels = torch.tensor(frame.copy())
        self.call("fillMissing", pixels, torch.tensor(missing.copy()), *missing.shape[::-1])
        return np.asarray(pixels)

    def flow(self, first: Image, second: Image, preset: int) -> tuple[Image, Image]:
        """The flow and the confidence that a whole call gives."""
        flow, confidence = torch.empty(*first.shape[:2], 2), torch.empty(*first.shape[:2])
        frames = (torch.from_numpy(frame.copy()) for frame in (first, second))
        self.call("calcFlow", self.sample, *frames, *first.shape[1::-1], preset, flow, confidence)
        return np.asarray(flow), np.asarray(confidence)

    def set_weights(self, weights: bytes) -> None:
        """Those of the coarser levels."""
        self.call("setWeights", self.sample, weights, len(weights))

    def _cells(self, scale: int) -> tuple[int, int]:
        return -(-self.size[0] // (2 << scale)), -(-self.size[1] // (2 << scale))

    def _cues(self, scale: int, kind: str) -> Tensor:
        return torch.empty(1, *self._cells(scale), len(self.cues[kind])).permute(0, 3, 1, 2)

    def start(
        self, first: Image, second: Image, settings: Settings, missing: list[Image] | None = None
    ) -> FitInput:
        """`missing` has a mask of bytes for each frame."""
        height, width = first.shape[:2]
        arrays = [torch.from_numpy(array.copy()) for array in (first, second, *(missing or []))]
        preset, *others = vars(settings).values()
        self.call(
            "startPair",
            self.sample,
            *[*arrays, None, None][:4],
            width,
            height,
            PRESETS[preset],
            *map(int, others),
        )
        self.size = -(-height >> self.halvings(settings)), -(-width >> self.halvings(settings))
        cues = [self._cues(scale, "field") for scale in range(SCALES)]
        fields = [torch.empty(2, *self._cells(scale)) for scale in range(SCALES)]
        for scale in range(SCALES):
            self.call("readScale", self.sample, scale, cues[scale], fields[scale])
        prior_cues, prior = self._cues(0, "prior"), torch.empty_like(fields[0])
        self.call("readPrior", self.sample, prior_cues, prior)
        return FitInput(cues, fields, prior_cues, prior, settings.may_stand_still)

    def round_cues(self, flow: Tensor, support: Tensor) -> tuple[Tensor, Tensor]:
        fine, wide = self._cues(0, "round"), self._cues(1, "wide")
        self.call(
            "readRoundCues", self.sample, torch.cat([flow.detach(), support.detach()[None]]), fine, wide
        )
        return fine, wide

    def refined(self, flow: Tensor, ratings: Tensor, keeps_all: bool) -> Tensor:
        """The flow of the level's pixels."""
        result = torch.empty(2, *self.size)
        self.call(
            "refineFit",
            self.sample,
            flow.detach().contiguous(),
            ratings.detach().contiguous(),
            int(keeps_all),
            result,
        )
        return result
