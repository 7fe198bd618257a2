# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""One stored scene as the network is shown it, and what its answer costs."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import torch
from network import FitNetwork
from overlays import with_overlays
from stages import Settings, Stages
from stock import SHOTS, Pair, read_pair
from textures import Dice, Image
from torch import Tensor
from torch.nn import functional

# A window of a scene has at most this many pixels on the level that is fitted.
MOST_PIXELS = 44_000
# Coarser levels join once the network can serve them, and overlays once it has learned the common cases.
STEPS_WITHOUT_CASCADE, STEPS_WITHOUT_OVERLAYS = 600, 8500
# The network rates the chance of an error below each of these, in pixels of its level.
THRESHOLDS = torch.tensor([3 / 2**level for level in range(5)])[:, None, None]


def _mirrored(pair: Pair, dice: Dice) -> Pair:
    """Most scenes stay upright, as most footage is."""
    arrays = list(vars(pair).values())
    if dice.chance(0.15):
        arrays = [array.swapaxes(0, 1) for array in arrays]
        arrays[2] = arrays[2][..., ::-1]
    for axis, chance in ((0, 0.2), (1, 0.5)):
        if dice.chance(chance):
            arrays = [np.flip(array, axis) for array in arrays]
            arrays[2] = arrays[2] * np.array([(1, -1), (-1, 1)][axis], np.float32)
    return Pair(*arrays)


def _window(pair: Pair, dice: Dice, level: int) -> Pair:
    """A part of both frames. The second's often follows the motion, which a fine level would mostly lose."""
    size = np.array(pair.truth.shape[:2])
    share = min(1, (MOST_PIXELS * 4**level / size.prod()) ** 0.5)
    part = np.minimum(size, -(-size * share // 16) * 16).astype(int)
    start = dice.random.integers(size - part + 1)

    def cut(array: Image, corner: Image) -> Image:
        return array[corner[0] : corner[0] + part[0], corner[1] : corner[1] + part[1]]

    motion = np.median(cut(pair.truth, start)[::16, ::16], axis=(0, 1))[::-1] * dice.chance(0.5)
    moved = np.clip(start + np.rint(motion * dice.between(0.5, 1)).astype(int), 0, size - part)
    truth = cut(pair.truth, start) - (moved - start)[::-1].astype(np.float32)
    return Pair(cut(pair.first, start), cut(pair.second, moved), truth, cut(pair.visible, start))


def loss_of_lesson(
    network: FitNetwork, stages: Stages, scene: Path, dice: Dice, step: int
) -> tuple[Tensor, float]:
    """The loss, and the logarithm of the mean error."""
    level = int(dice.random.choice(3, p=(0.26, 0.54, 0.2)))
    coarser = int(dice.random.choice(3, p=[(0.04, 0.16, 0.8), (0.1, 0.65, 0.25), (0.65, 0.35, 0)][level]))
    settings = Settings(
        level, coarser * (step > STEPS_WITHOUT_CASCADE), 1 + dice.chance(0.5), dice.below(1 << 30)
    )
    pair = _window(read_pair(scene, dice.below(SHOTS)), dice, level)
    pair = _mirrored(pair, dice)
    if step > STEPS_WITHOUT_OVERLAYS:
        pair = with_overlays(pair, dice, level)
    flows, ratings = network(stages.start(pair.first.copy(), pair.second.copy(), settings), stages)

    cell = 2 << level
    truth = pair.truth[::cell, ::cell]
    targets = truth + np.dstack(np.meshgrid(*(np.arange(0, size, cell) for size in pair.truth.shape[1::-1])))
    stays = ((targets > -0.5) & (targets < np.array(pair.truth.shape[1::-1]) - 0.5)).all(axis=2)
    visible = torch.from_numpy(pair.visible[::cell, ::cell] & stays)
    wanted = torch.from_numpy(truth / 2**level).permute(2, 0, 1).contiguous()

    def errors(flow: Tensor) -> Tensor:
        return ((flow - wanted).square().sum(0) + 1e-6).sqrt()

    def cost(error: Tensor) -> Tensor:
        """Errors count relative to the scene's own, so that hard scenes do not drown the easy ones."""
        return (error.mean() + 0.08).log() + 0.5 * (error + 0.15).log().mean()

    # Nothing is right across a cut, so it teaches the ratings alone.
    has_answer = float(pair.visible.any())
    loss = has_answer * sum(
        share * cost(errors(flow)) for share, flow in zip((0.2, 0.4, 1), flows, strict=True)
    )
    refined = stages.refined(flows[-1], ratings[-1].sigmoid(), keeps_all=True)[:, ::2, ::2]
    fit = flows[-1].detach()
    for share, rating in zip((0.3, 1), ratings, strict=True):
        error = errors(fit + rating[1].sigmoid() * (refined - fit))
        is_right = torch.cat([visible[None], visible & (error.detach() < THRESHOLDS)]).float()
        surprise = functional.binary_cross_entropy_with_logits(torch.cat([rating[:1], rating[2:7]]), is_right)
        loss = loss + share * (has_answer * cost(error) + 0.6 * surprise)
    return loss, float((error.detach().mean() + 0.02).log())
