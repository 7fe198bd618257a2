# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""What sensors and lamps do to a lesson's frames, and the holes that frames may have."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from camera import as_bytes
from stages import Stages
from stock import Pair
from textures import Dice, Image


def _fixed_pattern(dice: Dice, frames: list[Image]) -> list[Image]:
    """Each column, row or pixel has an offset of its own."""
    height, width = frames[0].shape[:2]
    strength = dice.scale(0.03, 0.3) * float(frames[0].std())
    shapes = (1, width, 1), (height, 1, 1), (height, width, 1)
    shares = dice.chance(0.65), dice.chance(0.2), dice.between(0.2, 0.8)
    offsets = sum(strength * share * dice.normal(*shape) for shape, share in zip(shapes, shares, strict=True))
    return [frame + offsets for frame in frames]


def _bands(dice: Dice, frames: list[Image]) -> list[Image]:
    waves, depth = np.arange(len(frames[0]))[:, None, None] / dice.scale(20, 200), dice.scale(0.04, 0.25)
    return [frame * (1 - depth * (1 + np.sin(2 * np.pi * (waves + dice.between(0, 1))))) for frame in frames]


def _offset_lines(dice: Dice, frames: list[Image]) -> list[Image]:
    offset = 1 + dice.below(4)
    for frame in frames:
        frame[1::2, :-offset] = frame[1::2, offset:].copy()
    return frames


def _mosaic(dice: Dice, frames: list[Image]) -> list[Image]:
    y, x = np.indices(frames[0].shape[:2])
    channels, gains = np.atleast_3d(y % 2 + x % 2), np.array([dice.between(0.5, 1), 1, dice.between(0.5, 1)])
    return [np.take_along_axis(frame * gains, channels, 2).repeat(3, 2) for frame in frames]


def _static(dice: Dice, shape: tuple[int, ...]) -> list[Image]:
    """Two frames of unrelated, strong noise."""
    strength, channels = dice.between(45, 80), (1, 3)[dice.below(2)]
    return [np.broadcast_to(128 + strength * dice.normal(*shape[:2], channels), shape) for _ in range(2)]


def with_faults(pair: Pair, dice: Dice) -> Pair:
    if dice.chance(0.006):
        first, second = as_bytes(_static(dice, pair.first.shape))
        return replace(pair, first=first, second=second, visible=np.zeros_like(pair.visible))
    if not dice.chance(0.08):
        return pair
    fault = (_fixed_pattern, _bands, _offset_lines, _mosaic)[dice.random.choice(4, p=(0.45, 0.35, 0.1, 0.1))]
    first, second = as_bytes(fault(dice, [frame.astype(np.float32) for frame in (pair.first, pair.second)]))
    return replace(pair, first=first, second=second)


def _holes(dice: Dice, height: int, width: int) -> Image:
    """Speckles, stripes, blots, or all that lies beyond a line or outside a disc."""
    y, x = np.indices((height, width))
    angle = dice.between(0, 7) if dice.chance(0.6) else np.pi / 2
    along = (x - width / 2) * np.cos(angle) + (y - height / 2) * np.sin(angle)
    kinds = (
        lambda: dice.random.random((height, width)) < dice.between(0.03, 0.3),
        lambda: along / dice.scale(8, 60) % 1 < dice.between(0.1, 0.35),
        lambda: dice.waves(width, height, dice.scale(15, 80))[..., 0] > dice.between(0.3, 1.2),
        lambda: along > dice.between(-0.1, 0.35) * min(width, height),
        lambda: np.hypot(x - width / 2, y - height / 2) > dice.between(0.35, 0.6) * min(width, height),
    )
    return np.asarray(kinds[dice.below(len(kinds))]() * np.uint8(255))


def with_holes(pair: Pair, dice: Dice, stages: Stages) -> tuple[Pair, list[Image]]:
    """The pair as the library fills it, and the masks of both frames."""
    masks = [_holes(dice, *pair.visible.shape)] * 2
    if dice.chance(0.3):
        # The second frame was turned back, and has the first's pixels where it shows nothing.
        masks[0] = np.zeros_like(masks[0])
        first, second = pair.first, np.where(masks[1][..., None], pair.first, pair.second)
    else:
        masks[1] = masks[1] if dice.chance(0.7) else _holes(dice, *pair.visible.shape)
        first, second = stages.filled(pair.first, masks[0]), stages.filled(pair.second, masks[1])
    targets = (pair.truth + np.moveaxis(np.indices(masks[0].shape)[::-1], 0, 2)).astype(np.float32)
    is_known = (masks[0] | cv2.remap(masks[1], targets, None, cv2.INTER_NEAREST)) == 0
    return Pair(first, second, pair.truth, pair.visible & is_known, pair.subject & is_known), masks
