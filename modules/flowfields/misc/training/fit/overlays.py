# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Small and thin things that are pasted into a lesson, since the scenes have too few of them."""

from __future__ import annotations

import cv2
import numpy as np
from stock import Pair
from textures import Dice, Image, caption, outline, texture


def _pasted(pair: Pair, colours: Image, opacity: Image, motion: tuple[int, int]) -> Pair:
    """`colours` and `opacity` have the frames' size, and lie as in the first frame."""
    height, width = opacity.shape
    layer = np.dstack([colours * opacity[..., None], opacity])
    moved = cv2.warpAffine(
        layer, np.array([[1, 0, motion[0]], [0, 1, motion[1]]], np.float32), (width, height)
    )
    first, second = pair.first.copy(), pair.second.copy()
    for frame, over in ((first, layer), (second, moved)):
        covered = over[..., 3] > 0
        frame[covered] = np.clip(
            frame[covered] * (1 - over[covered][:, 3:]) + over[covered][:, :3] + 0.5, 0, 255
        )
    targets = pair.truth + np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)
    is_hidden, is_own = cv2.remap(moved[..., 3], targets, None, cv2.INTER_NEAREST) > 0.5, opacity > 0.5
    truth = np.where(is_own[..., None], np.array(motion, np.float32), pair.truth)
    return Pair(first, second, truth, is_own | (pair.visible & ~is_hidden), is_own | pair.subject)


def _with_dart(pair: Pair, dice: Dice, level: int) -> Pair:
    height, width = pair.visible.shape
    side = min(round(dice.scale(12, 30)) << level, height // 2, width // 2)
    start, end = dice.random.integers((width - side, height - side), size=(2, 2))
    colours, opacity = np.zeros((height, width, 3), np.float32), np.zeros((height, width), np.float32)
    place = np.s_[start[1] : start[1] + side, start[0] : start[0] + side]
    colours[place] = texture(dice, side, side, np.clip(128 + 45 * dice.normal(3), 30, 230)).clip(0, 255)
    opacity[place] = outline(dice, side) if dice.chance(0.5) else 1
    x, y = (end - start) * dice.between(0.3, 1)
    return _pasted(pair, colours, opacity, (round(x), round(y)))


def with_overlays(pair: Pair, dice: Dice, level: int) -> Pair:
    """Sometimes adds an object that flies further than it is wide, or subtitles that stand still."""
    if not pair.visible.any():
        return pair
    if dice.chance(0.08) and level < 3:
        pair = _with_dart(pair, dice, level)
    for _ in range(dice.chance((0.12, 0.04, 0, 0)[level]) * (1 + dice.below(3))):
        pair = _pasted(pair, *caption(dice, *pair.visible.shape[::-1]), (0, 0))
    return pair
