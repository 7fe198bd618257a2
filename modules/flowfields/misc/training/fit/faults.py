# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""What sensors and lamps do to a sample's frames, and the holes that frames may have."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from camera import as_bytes
from data_set import Pair
from stages import Stages
from textures import Image, RandomGenerator


def _fixed_pattern(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    """Each column, row or pixel has an offset of its own."""
    height, width = frames[0].shape[:2]
    strength = rng.scale(0.03, 0.3) * float(frames[0].std())
    shapes = (1, width, 1), (height, 1, 1), (height, width, 1)
    shares = rng.bernoulli(0.65), rng.bernoulli(0.2), rng.between(0.2, 0.8)
    offsets = sum(strength * share * rng.normal(*shape) for shape, share in zip(shapes, shares, strict=True))
    return [frame + offsets for frame in frames]


def _bands(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    waves, depth = np.arange(len(frames[0]))[:, None, None] / rng.scale(20, 200), rng.scale(0.04, 0.25)
    return [frame * (1 - depth * (1 + np.sin(2 * np.pi * (waves + rng.between(0, 1))))) for frame in frames]


def _offset_lines(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    offset = 1 + rng.below(4)
    for frame in frames:
        frame[1::2, :-offset] = frame[1::2, offset:].copy()
    return frames


def _mosaic(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    y, x = np.indices(frames[0].shape[:2])
    channels, gains = np.atleast_3d(y % 2 + x % 2), np.array([rng.between(0.5, 1), 1, rng.between(0.5, 1)])
    return [np.take_along_axis(frame * gains, channels, 2).repeat(3, 2) for frame in frames]


def _static(rng: RandomGenerator, shape: tuple[int, ...]) -> list[Image]:
    """Two frames of unrelated, strong noise."""
    strength, channels = rng.between(45, 80), (1, 3)[rng.below(2)]
    return [np.broadcast_to(128 + strength * rng.normal(*shape[:2], channels), shape) for _ in range(2)]


def with_faults(pair: Pair, rng: RandomGenerator) -> Pair:
    if rng.bernoulli(0.006):
        first, second = as_bytes(_static(rng, pair.first.shape))
        return replace(pair, first=first, second=second, visible=np.zeros_like(pair.visible))
    if not rng.bernoulli(0.08):
        return pair
    fault = (_fixed_pattern, _bands, _offset_lines, _mosaic)[rng.random.choice(4, p=(0.45, 0.35, 0.1, 0.1))]
    first, second = as_bytes(fault(rng, [frame.astype(np.float32) for frame in (pair.first, pair.second)]))
    return replace(pair, first=first, second=second)


def _holes(rng: RandomGenerator, height: int, width: int) -> Image:
    """Speckles, stripes, blots, or all that lies beyond a line or outside a disc."""
    y, x = np.indices((height, width))
    angle = rng.between(0, 7) if rng.bernoulli(0.6) else np.pi / 2
    along = (x - width / 2) * np.cos(angle) + (y - height / 2) * np.sin(angle)
    kinds = (
        lambda: rng.random.random((height, width)) < rng.between(0.03, 0.3),
        lambda: along / rng.scale(8, 60) % 1 < rng.between(0.1, 0.35),
        lambda: rng.waves(width, height, rng.scale(15, 80))[..., 0] > rng.between(0.3, 1.2),
        lambda: along > rng.between(-0.1, 0.35) * min(width, height),
        lambda: np.hypot(x - width / 2, y - height / 2) > rng.between(0.35, 0.6) * min(width, height),
    )
    return np.asarray(kinds[rng.below(len(kinds))]() * np.uint8(255))


def with_holes(pair: Pair, rng: RandomGenerator, stages: Stages) -> tuple[Pair, list[Image]]:
    """The pair as the library fills it, and the masks of both frames."""
    masks = [_holes(rng, *pair.visible.shape)] * 2
    if rng.bernoulli(0.3):
        # The second frame was turned back, and has the first's pixels where it shows nothing.
        masks[0] = np.zeros_like(masks[0])
        first, second = pair.first, np.where(masks[1][..., None], pair.first, pair.second)
    else:
        masks[1] = masks[1] if rng.bernoulli(0.7) else _holes(rng, *pair.visible.shape)
        first, second = stages.filled(pair.first, masks[0]), stages.filled(pair.second, masks[1])
    targets = (pair.truth + np.moveaxis(np.indices(masks[0].shape)[::-1], 0, 2)).astype(np.float32)
    is_known = (masks[0] | cv2.remap(masks[1], targets, None, cv2.INTER_NEAREST)) == 0
    return Pair(first, second, pair.truth, pair.visible & is_known, pair.subject & is_known), masks
