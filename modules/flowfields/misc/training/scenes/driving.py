# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Scenes that a camera films from a moving vehicle.

Nothing in them stands still but what the windscreen and the sensor add, and on a plain road that is often all
there is to match. They are the look-alike of a shadow that moves over faint grain before a fixed camera.
"""

from __future__ import annotations

import numpy as np
from layers import MARGIN, Layer, Truth, shift
from scene import Scene
from textures import Image, view
from things import painted_body


class DrivingScene(Scene):
    sizes = ((640, 256), (832, 256), (704, 320), (512, 320))
    glass_share = 0.35

    def _populate(self, seed: int, kind: float, is_still: bool) -> None:
        rng = self.rng
        self.is_screen, self.is_filmed, self.is_street, self.is_drawn = False, False, True, False
        self.speed, self.still_share, self.plain_share = rng.scale(3, 30), 1, 0.05
        self.camera = self._motion(self.size / 2, self.speed * rng.scale(0.05, 1), 3000)
        self.travel = np.array([*(0.05 * self.speed * rng.normal(2)), -rng.between(0.04, 0.36)])
        self._add_background(self.camera, None, 0)
        if rng.bernoulli(0.6):
            self.layers[0].colours = view(rng, *(self.size + 2 * MARGIN))
        self._add_street(missing_share=0.05)
        for _ in range(rng.below(6)):
            self._add_object()
        for _ in range(rng.below(3)):
            self._add_vehicle()

    def _add_vehicle(self) -> None:
        """It is parked, comes towards the camera or drives ahead of it."""
        rng = self.rng
        width = round(rng.scale(60, 260))
        colours, opacity = painted_body(rng, width, max(30, round(width * rng.between(0.35, 0.9))))
        centre = self.vanishing + self.size * (rng.between(-0.42, 0.42), rng.between(0.05, 0.25))
        nearness = width / 260 * (1, rng.between(1, 1.6), rng.between(-0.2, 0.4))[rng.below(3)]
        motion = shift(np.array([0.2 * self.speed * rng.normal(), 0])) @ self._parallax(
            np.array([0, 0, min(nearness, 1)])
        )
        corner, gloss = centre - np.array(opacity.shape[::-1]) / 2, rng.between(0.1, 0.5) * rng.bernoulli(0.6)
        self.layers.append(Layer(colours, opacity, corner, motion, gloss=gloss, is_subject=True))

    def render(self) -> tuple[list[Image], Truth]:
        frames, truth = super().render()
        rng = self.rng
        # Sunlit walls burn out, and a sensor's pixels differ a little.
        gain = rng.scale(1, 2.2) if rng.bernoulli(0.35) else 1
        offsets = (
            rng.scale(0.3, 2.5) * rng.bernoulli(0.4) * rng.waves(self.width, self.height, rng.scale(1, 4))
        )
        return [np.minimum(gain * frame + offsets, 255).astype(np.float32) for frame in frames], truth
