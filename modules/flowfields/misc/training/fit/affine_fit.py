# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""From scores to a flow, as in src/learned/fit/affine_fit.hpp, with gradients.

Positions count from the centre.
"""

from __future__ import annotations

import math
from functools import cache
from typing import Any

import torch
from stages import FitInput, Stages
from torch import Tensor
from torch.nn import functional

SWEEPS, UNOFFERED_SHARE = 4, 1e-6
SHORT_FLOW, MOST_ZOOM_CHANGE, MOST_PERSPECTIVE = 2, 0.3, 4


def log_odds(scores: Tensor) -> Tensor:
    """The natural logarithm of what OddsKernel gives."""
    return 3 * math.log(2) * scores * torch.rsqrt(1 + scores * scores / 25)


class Sweeps(torch.autograd.Function):  # type: ignore[misc]
    @staticmethod
    def forward(context: Any, moments: Tensor, links: Tensor, stages: Stages) -> Tensor:
        height, width = moments.shape[1:]
        moments, links = moments.contiguous(), links.contiguous()
        kept, swept = torch.empty(SWEEPS + 1, *moments.shape), torch.empty_like(moments)
        stages.call("sweepMoments", moments, links, width, height, kept, swept)
        context.kept = kept, links, stages
        return swept

    @staticmethod
    def backward(context: Any, gradient: Tensor) -> tuple[Tensor, Tensor, None]:
        kept, links, stages = context.kept
        height, width = gradient.shape[1:]
        of_moments, of_links = torch.empty(gradient.shape), torch.empty_like(links)
        stages.call("sweepGradients", kept, links, width, height, gradient.contiguous(), of_moments, of_links)
        return of_moments, of_links, None


@cache
def _positions(height: int, width: int) -> Tensor:
    """x, y, xx, xy and yy."""
    y, x = torch.meshgrid(torch.arange(height) - height // 2, torch.arange(width) - width // 2, indexing="ij")
    return torch.stack([x, y, x * x, x * y, y * y]).float()


def _spread(values: Tensor, step: int, like: Tensor) -> Tensor:
    """Coarse cells at their places among the fine ones, with zeros between."""
    fine = values.new_zeros(len(values), *like.shape[1:])
    fine[:, ::step, ::step] = values
    return fine


def _weighted(weight: Tensor, flow: Tensor) -> Tensor:
    return weight * functional.pad(flow, (0, 0, 0, 0, 1, 0), value=1)


def _perspective(centre: Tensor, along_x: Tensor, along_y: Tensor, away: Tensor) -> Tensor:
    """As perspectiveOf in sweep_kernel.simd.hpp."""
    u, v = centre
    share = 1 / (u * u + v * v + SHORT_FLOW**2)
    growth = ((v * (v * along_x[0] - u * along_y[0]) - u * (v * along_x[1] - u * along_y[1])) * share).relu()
    gain_along = (centre * (along_x * away[0] + along_y * away[1] - growth * away)).sum(0) * share
    zoom, change = 1 + growth / 2, (growth / 2 * gain_along).clamp(-MOST_ZOOM_CHANGE, MOST_ZOOM_CHANGE)
    return change / (zoom - change) * (centre * gain_along + 2 * zoom * away)


def _solved(moments: Tensor, ridge: Tensor, perspective: Tensor) -> tuple[Tensor, Tensor]:
    total, others = moments.split([1, 11])
    centre, times_x, times_y, places = (others / total).split([2, 2, 2, 5])
    x, y, xx, xy, yy = places.unbind()
    away = _positions(*ridge.shape)[:2] - places[:2]
    xx, xy, yy = xx - x * x, xy - x * y, yy - y * y
    damping = ridge + 0.02 + 1e-4 * (xx + yy + away.square().sum(0)).detach()
    xx, yy = xx + damping, yy + damping
    determinant = (xx * yy - xy * xy).clamp(min=2e-4)
    with_x, with_y = (times_x - x * centre) / determinant, (times_y - y * centre) / determinant
    along_x, along_y = yy * with_x - xy * with_y, xx * with_y - xy * with_x
    with torch.no_grad():
        bend = _perspective(centre, along_x, along_y, away)
    return centre + along_x * away[0] + along_y * away[1] + perspective * bend, total[0]


def fitted(
    fine_scores: Tensor, wide_scores: Tensor, given: FitInput, stages: Stages
) -> tuple[Tensor, Tensor]:
    """The flow of the cells, and the sum of the weights that reach each."""
    fine_links, fine_weights = log_odds(fine_scores[0].contiguous()).split(SWEEPS)
    wide_links, wide_weights = log_odds(wide_scores[0].contiguous()).split(SWEEPS)
    match, prior, still, ridge = fine_weights.exp().unbind()
    scale1, scale2, gate = wide_weights[:3].exp().unbind()
    perspective = functional.interpolate(wide_weights[None, 3:].sigmoid(), scale_factor=2)[0, 0]

    field, still = given.fields[0], still if given.offers_no_motion else UNOFFERED_SHARE * still
    sums = _weighted(match, field) + functional.pad(still[None], (0, 0, 0, 0, 0, 2))
    if given.prior is not None:
        sums = sums + _weighted(prior, given.prior)
    coarse = _weighted(scale1, 2 * given.fields[1])
    coarse = coarse + _spread(_weighted(scale2[::2, ::2], 4 * given.fields[2]), 2, coarse)
    sums = sums + _spread(coarse, 2, sums)
    weight, flow = sums.split([1, 2])
    positions = _positions(*field.shape[1:])
    moments = torch.cat([sums, flow * positions[0], flow * positions[1], weight * positions])

    pooled = functional.avg_pool2d(moments, 2, ceil_mode=True, divisor_override=1)
    wide = Sweeps.apply(pooled, wide_links.sigmoid(), stages)
    moments = moments + _spread(wide * (gate / wide[0]), 2, moments)
    return _solved(
        Sweeps.apply(moments, fine_links.sigmoid(), stages),
        ridge,
        MOST_PERSPECTIVE * perspective[: len(ridge), : ridge.shape[1]],
    )
