# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Draws flat images that move, bend, roll and age into the frames of a clip, with exact tracks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np
from layers import shift
from textures import Image

# From the number of a frame to the homography that takes the first frame's pixels there.
Motion = Callable[[int], Image]


@dataclass
class Sprite:
    """An image as it lies in the first frame."""

    colours: Image
    # None covers everything.
    opacity: Image | None
    corner: Image
    motion: Motion
    # Two smooth flows of the image's size, which come and go at these rates, in radians a frame.
    bending: tuple[Image, Image] | None = None
    rates: tuple[float, float] = (0.1, 0.17)
    # How far the colours slide through the outline in each frame, as on a round thing that turns.
    rolling: tuple[float, float] = (0, 0)
    # The colours of a later frame.
    later: Callable[[int], Image] | None = None

    def bend(self, places: Image, time: int) -> Image:
        if self.bending is None:
            return np.zeros_like(places)
        flow = cv2.addWeighted(
            self.bending[0], np.sin(self.rates[0] * time), self.bending[1], np.sin(self.rates[1] * time), 0
        )
        return _sampled(flow, places, cv2.INTER_LINEAR)

    def places_of(self, pixels: Image, time: int) -> Image:
        """Where pixels of the first frame lie, as 1 x N x 2."""
        own = goal = cv2.transform(pixels, shift(-self.corner - np.multiply(self.rolling, time))[:2])
        for _ in range(5 * (self.bending is not None)):
            own = goal - self.bend(own, time)
        return np.asarray(cv2.perspectiveTransform(own, self.motion(time) @ shift(self.corner)))


def _sampled(image: Image, places: Image, method: int, border: int = cv2.BORDER_REFLECT) -> Image:
    return np.asarray(cv2.remap(image, places, None, method, borderMode=border))


def _streaked(image: Image, streak: Image) -> Image:
    if (length := float(np.linalg.norm(streak))) < 1:
        return image
    reach = min(int(length / 2) + 1, 6)
    y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    along, across = (x * streak[0] + y * streak[1]) / length, (y * streak[0] - x * streak[1]) / length
    kernel = np.clip(length / 2 + 0.5 - np.abs(along), 0, 1) * np.clip(1 - np.abs(across), 0, 1)
    return np.asarray(cv2.filter2D(image, -1, kernel / kernel.sum()))


class Stage:
    """Sprites from the back to the front. `shutter` is the share of the time for which that is open."""

    def __init__(self, sprites: list[Sprite], size: tuple[int, int], shutter: float) -> None:
        self.sprites, self.size, self.shutter = sprites, size, shutter
        self.pixels = np.dstack(np.meshgrid(np.arange(size[0]), np.arange(size[1]))).astype(np.float32)
        self.owners = self._drawn(0)[1]
        owned = [np.flatnonzero(self.owners == number) for number in range(len(sprites))]
        self.parts = [
            (sprite, own, self.pixels.reshape(-1, 2)[own][None])
            for sprite, own in zip(sprites, owned, strict=True)
            if own.size
        ]

    def _drawn(self, time: int) -> tuple[Image, Image]:
        """A frame, and the sprite that each of its pixels shows."""
        frame, tops = np.zeros((*self.size[::-1], 3), np.float32), np.zeros(self.size[::-1], np.int16)
        for number, sprite in enumerate(self.sprites):
            box = (
                sprite.corner
                + np.array([[(0, 0), (1, 0), (0, 1), (1, 1)]], float) * sprite.colours.shape[1::-1]
            )
            ends, before = (cv2.perspectiveTransform(box, sprite.motion(t))[0] for t in (time, time - 1))
            low, high = (np.clip(end, 0, self.size).astype(int) for end in (ends.min(0) - 6, ends.max(0) + 6))
            part = np.s_[:, :] if sprite.opacity is None else np.s_[low[1] : high[1], low[0] : high[0]]
            if not (pixels := np.ascontiguousarray(self.pixels[part])).size:
                continue
            own = cv2.perspectiveTransform(pixels, shift(-sprite.corner) @ np.linalg.inv(sprite.motion(time)))
            # The fraction blurs the first frame as much as the others.
            own += sprite.bend(own, time) + np.float32(0.3)
            colours = sprite.later(time) if sprite.later else sprite.colours
            colours = _sampled(
                colours, cv2.transform(own, shift(np.multiply(sprite.rolling, time))[:2]), cv2.INTER_CUBIC
            )
            cover = (
                np.ones(own.shape[:2], np.float32)
                if sprite.opacity is None
                else _sampled(sprite.opacity, own, cv2.INTER_LINEAR, cv2.BORDER_CONSTANT)
            )
            tops[part][cover > 0.5] = number
            streak, cover = self.shutter * (ends - before).mean(0), cv2.merge([cover] * 3)
            frame[part] = _streaked(colours * cover, streak) + (
                0 if sprite.opacity is None else frame[part] * (1 - _streaked(cover, streak))
            )
        return frame, tops

    def shot(self, time: int) -> tuple[Image, Image, Image]:
        """A frame, the flow from the first frame to it, and where it shows the first frame's pixels."""
        frame, tops = self._drawn(time)
        places = np.empty_like(self.pixels)
        for sprite, own, pixels in self.parts:
            places.reshape(-1, 2)[own] = sprite.places_of(pixels, time)[0]
        return (
            frame,
            places - self.pixels,
            cv2.remap(tops, places, None, cv2.INTER_NEAREST, borderValue=-1) == self.owners,
        )
