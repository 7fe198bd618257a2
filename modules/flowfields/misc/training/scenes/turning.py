# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Scenes of painted discs that turn on the spot, as wheels, plates and fans do.

Neither the outline nor a patch of paint changes, and yet the patch moves with the marks around it.
"""

from __future__ import annotations

import cv2
import numpy as np
from everyday import EverydayScene
from layers import MARGIN, Layer, shift
from textures import Image, inked, view
from things import any_colour


class TurningScene(EverydayScene):
    def _populate(self, seed: int, kind: float, is_still: bool) -> None:
        rng = self.rng
        self.is_screen, self.is_filmed, self.is_street, self.is_drawn = False, True, False, False
        self.camera = np.eye(3) if rng.bernoulli(0.8) else self._motion(self.size / 2, rng.scale(1, 8), 5000)
        wall = view(rng, *(self.size + 2 * MARGIN))
        self.layers.append(Layer(wall, None, np.full(2, -MARGIN), self.camera, distance=1, is_still=True))
        for _ in range(2 + rng.below(5)):
            side, centre = round(rng.scale(45, 200)), self.size * rng.random.uniform(0.1, 0.9, 2)
            away = np.hypot(*np.meshgrid(*[np.arange(side) - (side - 1) / 2] * 2))
            opacity = np.clip(side / 2 - 1 - away, 0, 1).astype(np.float32)
            # One disc in seven stands still, as the look-alike of the others.
            angle = rng.scale(1, 12) * rng.random.choice([-1, 1]) * rng.bernoulli(0.86)
            turn = np.vstack([cv2.getRotationMatrix2D((0, 0), float(angle), 1), (0, 0, 1)])
            travel = rng.scale(0.3, 8) * rng.normal(2) * rng.bernoulli(0.3)
            motion = self.camera @ shift(centre + travel) @ turn @ shift(-centre)
            self.layers.append(Layer(self._paint(side), opacity, centre - side / 2, motion, is_subject=True))

    def _paint(self, side: int) -> Image:
        """Flat patches of a few colours, with a trace of a photograph."""
        rng = self.rng
        colours = np.zeros((side, side, 3), np.float32) + any_colour(rng).astype(np.float32)
        for _ in range(1 + rng.below(4)):
            waves = rng.waves(side, side, rng.scale(15, 70))
            patch = np.clip(10 * (waves[..., 0] - rng.between(0, 1)), 0, 1).astype(np.float32)
            paint = np.zeros_like(colours) + any_colour(rng).astype(np.float32)
            colours += patch[..., None] * (
                (inked(rng, paint, patch) if rng.bernoulli(0.4) else paint) - colours
            )
        return np.asarray(colours + rng.scale(0.01, 0.6) * (view(rng, side, side) - colours), np.float32)
