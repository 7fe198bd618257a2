# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Scenes in which a few small things decide the flow: a stage, a square with walkers, or shadows.

On a plain stage the figure holds most of the distinct matches, and the wall still does not move with it.
"""

from __future__ import annotations

import cv2
import numpy as np
from camera import as_bytes
from everyday import EverydayScene
from layers import MARGIN, Layer, shift
from textures import Image, inked, outline, plain, view
from things import any_colour, gradient


class SparseScene(EverydayScene):
    wobble_share, vignette_share = 0.15, 0.2

    def _populate(self, seed: int, kind: float, is_still: bool) -> None:
        rng = self.rng
        self.is_screen, self.is_filmed, self.is_street, self.is_drawn = False, True, False, False
        self.still_share, self.speed = 0, rng.scale(2, 30)
        self.canvas = self.width + 2 * MARGIN, self.height + 2 * MARGIN
        is_still = rng.bernoulli(0.8)
        self.camera = np.eye(3) if is_still else self._motion(self.size / 2, 0.5 * self.speed, 5000)
        if (kind := rng.between(0, 1)) < 0.45:
            self._add_stage(is_still)
        elif kind < 0.8:
            self._add_square()
        else:
            self._add_ground(has_sky=False, has_light=True)
            for _ in range(1 + rng.below(3)):
                self._add_light()

    def _add_stage(self, is_still: bool) -> None:
        rng = self.rng
        self.is_drawn, self.wobble_share, self.speed = rng.bernoulli(0.6), 0, rng.scale(3, 50)
        colours = gradient(rng, *self.canvas, any_colour(rng))
        colours = (
            np.zeros_like(colours) + any_colour(rng).astype(np.float32) if rng.bernoulli(0.5) else colours
        )
        self.layers.append(Layer(colours, None, np.full(2, -MARGIN), self.camera, distance=1, is_still=True))
        for _ in range(rng.below(4) if is_still else 3 + rng.below(4)):
            self._add_cutout(rng.scale(0.08, 0.4), self.camera)
        for _ in range((1 + rng.bernoulli(0.25)) * (is_still or rng.bernoulli(0.5))):
            if (kind := rng.between(0, 1)) < 0.6:
                self._add_cutout(rng.scale(0.2, 0.7), self.camera @ shift(self._step()))
                self.layers[-1].is_subject = True
            elif kind < 0.8:
                self._add_painted_body()
            else:
                self._add_body(self.height * rng.scale(0.3, 1))

    def _add_cutout(self, share_of_height: float, motion: Image) -> None:
        rng, side = self.rng, max(16, round(share_of_height * self.height))
        away = np.hypot(*np.meshgrid(*[np.arange(side) - (side - 1) / 2] * 2))
        disc = np.clip(side / 2 - 2 - away, 0, 1).astype(np.float32)
        opacity = disc if rng.bernoulli(0.4) else outline(rng, side)
        colours = (plain, gradient)[rng.below(2)](rng, side, side, any_colour(rng))
        colours = inked(rng, colours, opacity) if rng.bernoulli(0.5) else colours
        self.layers.append(
            Layer(colours, opacity, self.size * rng.random.uniform(0.12, 0.88, 2) - side / 2, motion)
        )

    def _add_square(self) -> None:
        rng = self.rng
        colours = cv2.GaussianBlur(view(rng, *self.canvas), (0, 0), rng.scale(0.3, 2))
        self.layers.append(Layer(colours, None, np.full(2, -MARGIN), self.camera, distance=1, is_still=True))
        size = rng.scale(35, 100)
        for _ in range(3 + rng.below(10)):
            first = len(self.layers)
            self._add_body(size * rng.scale(0.7, 1.4))
            stride = shift(size * rng.scale(0.02, 0.12) * rng.normal(2) * (1, 0.4))
            for layer in self.layers[first:]:
                layer.motion = stride @ layer.motion

    def shot(self, frames: list[Image]) -> list[Image]:
        return as_bytes(frames) if self.is_drawn and self.rng.bernoulli(0.6) else super().shot(frames)
