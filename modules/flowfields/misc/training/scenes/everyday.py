# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Scenes of few and plain things, as users film them: traffic, skies, moving light and screens.

Each axis is drawn by itself, so every thing occurs beside its look-alike. A plain body moves over a textured
ground and a shadow over the same ground does not, and a plain sky pans with the camera where a plain wall
stands behind a body.
"""

from __future__ import annotations

import cv2
import numpy as np
from camera import as_bytes, with_vignette
from layers import MARGIN, Layer, Truth, shift
from scene import Scene
from textures import Image, grain, texture, view
from things import any_colour, gradient, page, painted_body, patch_of_light


class EverydayScene(Scene):
    wobble_share, vignette_share = 0.07, 0.45

    def _populate(self, seed: int, kind: float, is_still: bool) -> None:
        rng = self.rng
        self.is_screen, self.is_filmed, self.is_street, self.is_drawn = (
            rng.bernoulli(0.24),
            True,
            False,
            False,
        )
        self.has_mixed_textures, self.still_share = True, 0
        self.speed = rng.scale(2, 30)
        self.canvas = self.width + 2 * MARGIN, self.height + 2 * MARGIN
        if self.is_screen:
            self._add_desktop()
            return
        has_sky = rng.bernoulli(0.38)
        is_still = rng.bernoulli(0.3 if has_sky else 0.7)
        self.camera = (
            np.eye(3) if is_still else self._motion(self.size / 2, self.speed, rng.scale(300, 20000))
        )
        has_light = rng.bernoulli(0.15 if has_sky else 0.45)
        self._add_ground(has_sky, has_light)
        for _ in range((1 + rng.below(2)) * has_light):
            self._add_light()
        for _ in range(
            (1 + rng.below(2)) * rng.bernoulli(0.35 if has_light or (has_sky and not is_still) else 0.92)
        ):
            self._add_painted_body()
        if rng.bernoulli(0.15):
            self._add_body(rng.scale(60, 300))
        # Something large and fast may hold most of the distinct matches, and the sky does not move with it.
        if has_sky and rng.bernoulli(0.35):
            side, centre = (
                round(self.height * rng.between(0.9, 2)),
                self.size * rng.random.uniform(0.2, 0.8, 2),
            )
            self.has_mixed_textures, speed = False, rng.scale(15, 100)
            self._add_shape(side, centre, self._colour(), self._motion(centre, speed, side / 2), speed, 0)

    def _add_ground(self, has_sky: bool, has_light: bool) -> None:
        rng, base = self.rng, np.clip(any_colour(self.rng), 45, 200)
        kind = rng.random.choice(4, p=(0.6, 0.2, 0, 0.2) if has_light else (0.12, 0.28, 0.1, 0.5))
        colours = (
            (grain, texture, gradient)[kind](rng, *self.canvas, base) if kind < 3 else view(rng, *self.canvas)
        )
        if has_sky:
            skyline = (
                self.height * rng.between(0.3, 0.88)
                + rng.scale(0.3, 25) * rng.waves(self.canvas[0], 1, rng.scale(8, 200))[0, :, 0]
            )
            above = np.clip(MARGIN + skyline - np.arange(self.canvas[1])[:, None], 0, 1)[..., None]
            above = above[::-1] if rng.bernoulli(0.12) else above
            sky = gradient(rng, *self.canvas, np.clip(any_colour(rng) + 50, 0, 240))
            sky += rng.scale(0.5, 20) * rng.bernoulli(0.45) * rng.waves(*self.canvas, rng.scale(15, 120))
            colours = np.asarray(colours + above * (sky - colours), np.float32)
        self.layers.append(Layer(colours, None, np.full(2, -MARGIN), self.camera, distance=1, is_still=True))

    def _step(self) -> Image:
        """Things mostly move along the rows."""
        rng = self.rng
        direction = rng.normal(2) * (1, rng.scale(0.03, 1.5))
        return np.asarray(self.speed * rng.scale(0.6, 1.6) * direction / np.linalg.norm(direction))

    def _add_light(self) -> None:
        side = round(self.rng.scale(70, 380))
        corner, opacity = (
            self.size * self.rng.random.uniform(0.15, 0.85, 2) - side / 2,
            patch_of_light(self.rng, side),
        )
        motion = self.camera @ shift(self._step())
        self.layers.append(
            Layer(
                np.zeros((side, side, 3), np.float32),
                opacity,
                corner,
                motion,
                is_subject=True,
                is_shadow=True,
            )
        )

    def _add_painted_body(self) -> None:
        rng = self.rng
        width = round(self.width * rng.scale(0.22, 0.85))
        colours, opacity = painted_body(
            rng, width, max(30, min(round(width * rng.scale(0.25, 1)), self.height))
        )
        centre = self.size * rng.random.uniform(0.25, 0.75, 2)
        motion = shift(self._step()) if rng.bernoulli(0.65) else self._motion(centre, self.speed, 3 * width)
        # It may be parked, or the camera may follow it.
        choice = rng.between(0, 1)
        motion = (
            self.camera
            if choice < 0.07
            else shift(0.1 * self._step())
            if choice < 0.14
            else self.camera @ motion
        )
        self.layers.append(
            Layer(colours, opacity, centre - np.array(opacity.shape[::-1]) / 2, motion, is_subject=True)
        )

    def _add_panel(self, corner: Image, size: Image, motion: Image) -> None:
        """A window with a bar at its top, or a toolbar."""
        rng, (width, height) = self.rng, size.astype(int).tolist()
        colours = page(rng, width, height, rng.scale(0.05, 0.9))
        if rng.bernoulli(0.7):
            colours[: 14 + rng.below(20)] += any_colour(rng).astype(np.float32) - colours[0, 0]
        if rng.bernoulli(0.4):
            colours = cv2.copyMakeBorder(
                colours, 1, 1, 1, 1, cv2.BORDER_CONSTANT, value=any_colour(rng).tolist()
            )
        opacity = np.ones(colours.shape[:2], np.float32)
        # A layer is sampled 0.3 px off its corner, and a screen's must lie on whole pixels.
        self.layers.append(
            Layer(colours, opacity, np.rint(corner) - 0.3, motion, is_subject=bool(motion[:2, 2].any()))
        )

    def _add_desktop(self) -> None:
        rng, still = self.rng, np.eye(3)
        scrolls = rng.bernoulli(0.5)
        if scrolls:
            length = (
                rng.scale(6, 0.45 * self.height)
                if rng.bernoulli(0.4)
                else rng.between(0.08, 0.4) * self.height
            )
            motion = shift(np.roll([0, length * (1, -1)[rng.below(2)]], rng.bernoulli(0.1)))
            colours = page(rng, self.canvas[0], self.canvas[1] + 2 * self.height, rng.between(0.6, 1.2))
            self.layers.append(Layer(colours, None, np.array([-MARGIN, -MARGIN - self.height]) - 0.3, motion))
        else:
            colours = (
                view(rng, *self.canvas),
                page(rng, *self.canvas, 0.8),
                gradient(rng, *self.canvas, any_colour(rng)),
            )[rng.random.choice(3, p=(0.6, 0.25, 0.15))]
            self.layers.append(Layer(colours, None, np.full(2, -MARGIN), still))
        for axis in range(2):
            if rng.bernoulli(0.6 if scrolls else 0.2):
                size = self.size + 4
                size[axis] = max(14, size[axis] * rng.between(0.05, 0.25))
                self._add_panel((self.size - size + 2) * rng.bernoulli(0.3) - 1, size, still)
        for number in range(rng.bernoulli(0.15) if scrolls else 1 + rng.below(2)):
            size = self.size * rng.random.uniform(0.25, 0.7, 2)
            is_dragged = not scrolls and (number == 0 or rng.bernoulli(0.3))
            self._add_panel(
                (self.size - size) * rng.random.random(2), size, shift(self._step()) if is_dragged else still
            )

    def render(self) -> tuple[list[Image], Truth]:
        frames, truth = super().render()
        if self.is_screen:
            # What counts on a page is its text.
            truth.subject |= cv2.morphologyEx(frames[0][..., 1], cv2.MORPH_GRADIENT, np.ones((3, 3))) > 60
        return frames, truth

    def shot(self, frames: list[Image]) -> list[Image]:
        """Many of these come from a good camera, with nothing but a little noise."""
        if self.is_screen or self.rng.bernoulli(0.5):
            return super().shot(frames)
        if self.rng.bernoulli(self.vignette_share):
            frames = with_vignette(self.rng, frames)
        strength = self.rng.scale(0.4, 4)
        return as_bytes([frame + strength * self.rng.normal(*frame.shape) for frame in frames])
