# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""From scores to a flow, with gradients. differentiable_fit.cpp does the work."""

from __future__ import annotations

import ctypes
import math
from typing import Any

import torch
from stages import SCALES, FitInput, Stages
from torch import Tensor

# As in affine_fit.hpp and affine_fit.cpp.
FILTER_PASSES, MOMENTS, WITHHELD_SHARE = 4, 12, 1e-6


def log_odds(scores: Tensor) -> Tensor:
    """The natural logarithm of what OddsKernel gives."""
    return 15 * math.log(2) * scores * torch.rsqrt(25 + scores.square())


class Arguments(ctypes.Structure):
    _fields_ = (
        # The odds of both layers, the fields, the prior and the memory.
        ("addresses", ctypes.c_void_p * (SCALES + 4)),
        ("size", ctypes.c_int * 2),
        ("still_share", ctypes.c_float),
    )


class Fit(torch.autograd.Function):  # type: ignore[misc]
    """Its odds are H x W x 8. The third plane of its result has no gradient."""

    @staticmethod
    def forward(context: Any, fine: Tensor, wide: Tensor, given: FitInput, stages: Stages) -> Tensor:
        height, width = fine.shape[:2]
        memory = torch.empty(FILTER_PASSES + 1, height * width + wide.shape[:2].numel(), MOMENTS)
        tensors = fine, wide, *given.fields, given.prior, memory
        still_share = 1 if given.has_zero_candidate else WITHHELD_SHARE
        arguments = Arguments(tuple(tensor.data_ptr() for tensor in tensors), (width, height), still_share)
        stages.call("fitWithOdds", ctypes.byref(arguments), result := torch.empty(3, height, width))
        context.kept = arguments, tensors, stages
        return result

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor, None, None]:
        arguments, tensors, stages = context.kept
        of_fine, of_wide = map(torch.zeros_like, tensors[:2])
        stages.call("gradientsOfOdds", ctypes.byref(arguments), gradient.contiguous(), of_fine, of_wide)
        return of_fine, of_wide, None, None


def fitted(
    fine_scores: Tensor, wide_scores: Tensor, given: FitInput, stages: Stages
) -> tuple[Tensor, Tensor]:
    """The flow of the cells, and the sum of the weights that reach each."""
    odds = (
        log_odds(scores.permute(0, 2, 3, 1).flatten(0, 1)).exp().contiguous()
        for scores in (fine_scores, wide_scores)
    )
    result = Fit.apply(*odds, given, stages)
    return result[:2], result[2].detach()
