# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Small and thin things that are pasted into a sample, since the scenes have too few of them."""

from __future__ import annotations

import cv2
import numpy as np
from data_set import Pair
from textures import Image, RandomGenerator, caption, outline, texture


def _pasted(pair: Pair, colours: Image, opacity: Image, motion: tuple[int, int]) -> Pair:
    """`colours` and `opacity` have the frames' size, and lie as in the first frame. They stay inside."""
    height, width = opacity.shape
    y, x = np.nonzero(opacity > 0)
    first, second, share = pair.first.copy(), pair.second.copy(), opacity[y, x, None]
    for frame, place in ((first, (y, x)), (second, (y + motion[1], x + motion[0]))):
        frame[place] = np.clip(frame[place] * (1 - share) + colours[y, x] * share + 0.5, 0, 255)
    starts = np.meshgrid(
        *(np.arange(size, dtype=np.float32) - by for size, by in zip((width, height), motion, strict=True))
    )
    landed_on = cv2.remap(opacity, pair.truth + cv2.merge(starts), None, cv2.INTER_NEAREST)
    is_hidden, is_own, truth = landed_on > 0.5, opacity > 0.5, pair.truth.copy()
    truth[is_own] = motion
    return Pair(first, second, truth, is_own | (pair.visible & ~is_hidden), is_own | pair.subject)


def _with_dart(pair: Pair, rng: RandomGenerator, level: int) -> Pair:
    height, width = pair.visible.shape
    side = min(round(rng.scale(12, 30)) << level, height // 2, width // 2)
    start, end = rng.random.integers((width - side, height - side), size=(2, 2))
    colours, opacity = np.zeros((height, width, 3), np.float32), np.zeros((height, width), np.float32)
    place = np.s_[start[1] : start[1] + side, start[0] : start[0] + side]
    colours[place] = texture(rng, side, side, np.clip(128 + 45 * rng.normal(3), 30, 230)).clip(0, 255)
    opacity[place] = outline(rng, side) if rng.bernoulli(0.5) else 1
    x, y = (end - start) * rng.between(0.3, 1)
    return _pasted(pair, colours, opacity, (round(x), round(y)))


def with_overlays(pair: Pair, rng: RandomGenerator, level: int) -> Pair:
    """Sometimes adds an object that flies further than it is wide, or subtitles that stand still."""
    if not pair.visible.any():
        return pair
    if rng.bernoulli(0.08) and level < 3:
        pair = _with_dart(pair, rng, level)
    for _ in range(rng.bernoulli((0.12, 0.04, 0, 0)[level]) * (1 + rng.below(3))):
        pair = _pasted(pair, *caption(rng, *pair.visible.shape[::-1]), (0, 0))
    return pair
