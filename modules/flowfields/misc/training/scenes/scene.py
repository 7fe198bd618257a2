# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""A scene of layers that move, bend and hide each other, as a camera films it."""

from __future__ import annotations

import cv2
import numpy as np
from bodies import Skeleton, layers_of_body, shadows_of
from camera import as_bytes, photographed, with_vignette
from layers import MARGIN, Canvas, Conditions, Layer, Truth, shift, with_wobble
from textures import (
    Image,
    RandomGenerator,
    caption,
    inked,
    outline,
    particles,
    partly_textured,
    plain,
    regular,
    road,
    stars,
    texture,
    view,
)

# One scene in so many has turning discs.
DISC_PERIOD = 13


class Scene:
    sizes: tuple[tuple[int, int], ...] = (
        (512, 320),
        (512, 320),
        (640, 256),
        (704, 320),
        (384, 384),
        (384, 256),
        (192, 128),
    )
    # The share of the streets that are filmed through a windscreen.
    glass_share = 0.2
    # The shares of the scenes with a rolling shutter that vibrates, and of the shots with dark corners.
    wobble_share, vignette_share = 0.02, 0.15

    def __init__(self, seed: int) -> None:
        self.rng = rng = RandomGenerator(seed)
        self.width, self.height = self.sizes[rng.below(len(self.sizes))]
        self.size = np.array([self.width, self.height])
        self.speed = (rng.scale(1.5, 12) if rng.bernoulli(0.35) else rng.scale(10, 90)) * self.height / 320
        self.palette = rng.between(35, 170) + 12 * rng.normal(3)
        self.variety = rng.between(0.3, 1.2)
        self.layers: list[Layer] = []
        # A screen recording: its layers move by whole pixels, and no camera comes between.
        self.is_screen = rng.bernoulli(0.08)
        # Ordinary video of people and animals, in which the camera is slower than they are.
        self.is_filmed = rng.bernoulli(0.4) and not self.is_screen
        kind = rng.between(0.1, 0.75) if self.is_filmed else rng.between(0, 1)
        if self.is_filmed:
            self.speed = rng.scale(1, 30)
        is_still = kind < 0.2
        # The share of the surfaces that have no texture.
        self.plain_share = rng.between(0.5, 1) if rng.bernoulli(0.25 if is_still else 0.03) else 0.03
        self.is_drawn = self.plain_share > 0.5 and rng.bernoulli(0.5)
        # A still pattern that shows through all layers, as the bed of a river does.
        self.bed: Image | None = None
        self.has_stars = False
        self.is_street = kind > 0.6
        self.camera = np.eye(3) if is_still else self._motion(self.size / 2, self.speed * rng.scale(0.1, 1))
        self.vanishing = self.size * (0.5 + 0.1 * rng.normal(2).clip(-2, 2))
        if rng.bernoulli(0.6) and not self.is_filmed:
            self.travel = np.array([*(0.1 * self.speed * rng.normal(2)), -rng.between(0.04, 0.33)])
        else:
            self.travel = self.speed * rng.normal(3) * np.array([1, rng.scale(0.05, 1), 0])
        # The share of the objects that stand still while the camera passes them.
        self.still_share = (0.7, 1)[rng.below(2)] if kind > 0.55 else 0
        # Whether each surface draws its own amount of texture, from none to full.
        self.has_mixed_textures = rng.bernoulli(0.15)
        self._populate(seed, kind, is_still)

    def _populate(self, seed: int, kind: float, is_still: bool) -> None:
        rng = self.rng
        if rng.bernoulli(0.035) and not self.is_screen:
            self._add_pad()
        elif kind < 0.085:
            (self._add_fluid, self._add_sheet)[kind < 0.045]()
        else:
            self._add_world(is_still)
            for _ in range((1 + rng.below(3)) if seed % DISC_PERIOD == 0 and not self.is_screen else 0):
                self._add_disc()

    def _add_world(self, is_still: bool) -> None:
        rng = self.rng
        self._add_background(self.camera, None, 0 if is_still else rng.scale(0.01, 0.12) * self.speed)
        if self.plain_share < 0.5 and rng.bernoulli(0.65 if self.is_filmed else 0.35):
            self.layers[0].colours = view(rng, *(self.size + 2 * MARGIN))
        if self.is_street:
            self._add_street()
        has_few = self.is_filmed or rng.bernoulli(0.3 if is_still else 0.12)
        for _ in range(rng.below(3) if has_few else 3 + rng.below(10)):
            self._add_object()
        if self.is_filmed or (self.still_share < 1 and not self.is_screen and rng.bernoulli(0.25)):
            size = rng.scale(35, 400)
            for _ in range(1 + rng.below(2 + round(400 / size))):
                self._add_body(size * rng.scale(0.6, 1.4))
            if rng.bernoulli(0.2):
                self._add_object()
        for _ in range(
            rng.below(4) * rng.bernoulli(0.15 if self.is_filmed else 0.4) * (self.still_share < 1)
        ):
            self._add_dart()
        if rng.bernoulli(0.08):
            self.layers.append(Layer(*caption(rng, self.width, self.height), np.zeros(2), np.eye(3)))

    def _colour(self) -> Image:
        spread = 40 * self.rng.normal(1) + 14 * self.rng.normal(3)
        return np.asarray(np.clip(self.palette + self.variety * spread, 12, 240))

    def _surface(self, width: int, height: int, colour: Image) -> Image:
        if self.has_mixed_textures:
            return partly_textured(self.rng, width, height, colour)
        return (plain if self.rng.bernoulli(self.plain_share) else texture)(self.rng, width, height, colour)

    def _motion(self, centre: Image, length: float, reach: float = 300) -> Image:
        """A shift, with a turn, zoom, shear and tilt that move points `reach` away by a part of it."""
        rng = self.rng
        change = min(0.15, rng.scale(0.05, 0.7) * length / reach)
        zoom, turn = change * rng.normal(2)
        shape = np.eye(3)
        shape[:2, :2] += np.array([[zoom, -turn], [turn, zoom]]) + 0.3 * change * rng.normal(2, 2)
        shape[2, :2] = 0.2 * change / max(reach, 150) * rng.normal(2)
        return np.asarray(shift(centre + 0.7 * length * rng.normal(2)) @ shape @ shift(-centre))

    def _add_background(self, motion: Image, opacity: Image | None, bending: float) -> None:
        colours = self._surface(self.width + 2 * MARGIN, self.height + 2 * MARGIN, self._colour())
        relief = bending * self.rng.bernoulli(0.75), self.rng.scale(40, 200)
        distance = 1 if opacity is None else 0.6
        is_still = opacity is not None or self.rng.bernoulli(0.85)
        self.layers.append(Layer(colours, opacity, np.full(2, -MARGIN), motion, relief, distance, is_still))

    def _add_fluid(self) -> None:
        rng, canvas = self.rng, (self.width + 2 * MARGIN, self.height + 2 * MARGIN)
        has_tracers = rng.bernoulli(0.7)
        colours = particles(rng, *canvas) if has_tracers else texture(rng, *canvas, self._colour())
        length = rng.scale(10, 60)
        self.speed = rng.scale(0.5, 4)
        bending = length * rng.scale(0.01, 0.07), length
        if has_tracers and rng.bernoulli(0.45):
            self.bed = rng.between(0.3, 0.9) * texture(rng, self.width, self.height, self._colour())
            self.speed, bending = rng.scale(2, 10), (rng.scale(0.1, 1.5), rng.scale(60, 200))
        self.layers.append(
            Layer(colours, None, np.full(2, -MARGIN), shift(self.speed * rng.normal(2)), bending)
        )

    def _add_sheet(self) -> None:
        """Stars on an empty sky, a regular pattern, or speckle that barely moves."""
        rng, canvas = self.rng, (self.width + 2 * MARGIN, self.height + 2 * MARGIN)
        kind = rng.between(0, 1)
        if kind < 0.35:
            colours, self.speed = stars(rng, *canvas), rng.scale(1, 12)
        elif kind < 0.75:
            # Of the motions that explain it, the shortest is right.
            period = rng.scale(7, 48)
            colours, self.speed = regular(rng, *canvas, period), period * rng.between(0.03, 0.2)
        else:
            colours, self.speed = (
                128 + 40 * rng.waves(*canvas, rng.scale(2.5, 6)).repeat(3, 2),
                rng.scale(0.01, 1),
            )
        motion = self._motion(self.size / 2, self.speed, 3000)
        self.layers.append(Layer(colours, None, np.full(2, -MARGIN), motion))
        self.has_stars = kind < 0.35

    def _add_pad(self) -> None:
        """A regular pattern that bends, as cloth or the markers of a touch sensor do."""
        rng, canvas = self.rng, (self.width + 2 * MARGIN, self.height + 2 * MARGIN)
        period = rng.scale(7, 40)
        self.speed = period * rng.scale(0.005, 0.12)
        bending = period * rng.scale(0.015, 0.1), rng.scale(50, 200)
        motion = self._motion(self.size / 2, self.speed, 3000)
        self.layers.append(Layer(regular(rng, *canvas, period), None, np.full(2, -MARGIN), motion, bending))

    def _add_body(self, size: float) -> None:
        rng = self.rng
        centre, behind = self.size * rng.random.uniform(0.1, 0.9, 2), self.layers[0].colours
        speed = size * rng.scale(0.006, 0.13)
        # The camera may follow it.
        motion = self._motion(centre, speed * rng.scale(0.1, 1) if rng.bernoulli(0.3) else speed, size)
        motion = motion if rng.bernoulli(0.35) else self.camera @ motion
        camouflage = rng.between(0, 1) * rng.bernoulli(0.6)

        def colour() -> Image:
            if rng.bernoulli(camouflage):
                x, y = np.clip(centre + MARGIN + 0.2 * size * rng.normal(2), 0, self.size).astype(int)
                return np.asarray(
                    np.clip(behind[y : y + 9, x : x + 9].mean((0, 1)) + 10 * rng.normal(3), 5, 250)
                )
            return np.asarray(np.clip(self._colour() + 15 * rng.normal(3), 5, 250))

        swing = min(0.35, speed / size * rng.scale(0.7, 5))
        body = layers_of_body(rng, Skeleton(rng, centre, size, motion, swing), colour, rng.between(0, 0.5))
        self.layers += (shadows_of(rng, body) if rng.bernoulli(0.25) else []) + body

    def _parallax(self, nearness: Image) -> Image:
        """The motion of a plane whose inverse depth is nearness . (x, y, 1), around the vanishing point."""
        plane = np.eye(3) + np.outer(self.travel, nearness)
        return np.asarray(self.camera @ shift(self.vanishing) @ plane @ shift(-self.vanishing))

    def _add_street(self, missing_share: float = 0.2) -> None:
        """The camera drives or slides past a ground and walls."""
        rng = self.rng
        for direction in ((-1, 0), (1, 0), (0, 1)):
            if rng.bernoulli(missing_share):
                continue
            along, across = np.array(direction) * self.size, np.array(direction[::-1]) * self.size
            ends = [3 * along + side * rng.between(2, 4) * across for side in (-1, 1)]
            corners = self.vanishing + MARGIN + np.array([np.zeros(2), *ends])
            mask = np.zeros((self.height + 2 * MARGIN, self.width + 2 * MARGIN), np.uint8)
            cv2.fillPoly(mask, [corners.astype(np.int32)], 255, cv2.LINE_AA)
            motion = self._parallax(np.array([*(2 * np.array(direction) / self.size), 0]))
            self._add_background(motion, mask.astype(np.float32) / np.float32(255), 0.01 * self.speed)
            if direction[1] and rng.bernoulli(0.5):
                self.layers[-1].colours = road(rng, *mask.shape[::-1], self.vanishing + MARGIN)
            elif rng.bernoulli(0.15):
                self.layers[-1].colours = regular(rng, *mask.shape[::-1], rng.scale(6, 40))
            elif rng.bernoulli(0.15):
                self.layers[-1].colours = plain(rng, *mask.shape[::-1], np.full(3, rng.between(150, 255)))

    def _add_object(self) -> None:
        """A body, and limbs of its colour that move in their own ways."""
        rng = self.rng
        side = round(self.height * rng.scale(0.2, 1.7))
        centre, colour, distance = self.size * rng.random.random(2), self._colour(), rng.between(0, 0.6)
        speed = self.speed * rng.scale(0.15, 1.3)
        if rng.bernoulli(self.still_share):
            nearness = np.array([*(0.0005 * rng.normal(2)), rng.between(0.1, 0.8)])
            self._add_shape(
                round(0.7 * side), centre, colour, self._parallax(nearness), 0.3 * speed, distance
            )
            self.layers[-1].is_still = True
            return
        motion = self.camera @ self._motion(centre, speed, side / 2)
        self._add_shape(side, centre, colour, motion, speed, distance)
        for _ in range(rng.below(4) * rng.bernoulli(0.5)):
            limb, joint = max(16, round(side * rng.between(0.2, 0.6))), centre + 0.2 * side * rng.normal(2)
            swing = motion @ self._motion(joint, speed * rng.scale(0.1, 0.7), limb / 2)
            self._add_shape(limb, joint, colour + 8 * rng.normal(1), swing, speed, distance)

    def _add_disc(self) -> None:
        """A wheel or a plate that turns. Its outline stands still, and says nothing of that."""
        rng = self.rng
        side, centre = round(rng.scale(40, 200)), self.size * rng.random.uniform(0.15, 0.85, 2)
        away = np.hypot(*np.meshgrid(*[np.arange(side) - (side - 1) / 2] * 2))
        opacity = np.clip(side / 2 - 1 - away, 0, 1).astype(np.float32)
        part = max(16, round(side / rng.scale(1, 3)))
        colours = cv2.resize(view(rng, part, part), (side, side), interpolation=cv2.INTER_CUBIC)
        turn = np.vstack([cv2.getRotationMatrix2D((0, 0), 5 * float(rng.normal()), 1), (0, 0, 1)])
        motion = shift(centre) @ turn @ shift(rng.scale(0.05, 5) * rng.normal(2) - centre)
        self.layers.append(Layer(colours, opacity, centre - side / 2, self.camera @ motion, is_subject=True))

    def _add_dart(self) -> None:
        """A small, distinct object that flies further than it is wide."""
        rng = self.rng
        start, end = self.size * rng.random.random((2, 2))
        end = start + (end - start) * rng.between(0.1, 0.6)
        colour = np.clip(128 + 50 * rng.normal(3), 30, 230)
        self._add_shape(round(rng.scale(30, 90)), end, colour, shift(end - start), 0, 0)

    def _add_shape(
        self, side: int, centre: Image, colour: Image, motion: Image, speed: float, distance: float
    ) -> None:
        rng = self.rng
        length = side * rng.scale(0.2, 0.6)
        bending = min(0.08 * length, 0.1 + speed * rng.scale(0.03, 0.4)) * rng.bernoulli(0.75), length
        colours, opacity = self._surface(side, side, colour), outline(rng, side)
        colours = inked(rng, colours, opacity) if self.is_drawn else colours
        gloss = rng.between(0.15, 0.55) * rng.bernoulli(0.1) * (not self.is_screen)
        self.layers.append(Layer(colours, opacity, centre - side / 2, motion, bending, distance, gloss=gloss))

    def _behind_glass(self, frames: list[Image]) -> list[Image]:
        """A windscreen or a lens adds its reflections and its dirt, which stand still, to both frames."""
        rng, size = self.rng, (self.width, self.height)
        glare = texture(rng, *size, np.full(3, 128.0))
        glare = cv2.GaussianBlur(glare, (0, 0), rng.scale(0.7, 6))
        share = rng.scale(0.08, 0.5) * np.clip(0.6 + 0.5 * rng.waves(*size, rng.scale(60, 250)), 0, 1.5)
        return [frame + share * (glare - frame) for frame in frames]

    def render(self) -> tuple[list[Image], Truth]:
        """The two frames before the camera."""
        rng, has_lens = self.rng, not self.is_screen
        conditions = Conditions(
            shutter=rng.between(0.1, 0.6) * rng.bernoulli(0.55 if self.is_filmed else 0.25) * has_lens,
            fog=rng.between(0.3, 0.93) * rng.bernoulli(0.05 if self.is_filmed else 0.2),
            air=self._colour().astype(np.float32) + 40,
            defocus=rng.scale(0.7, 4) * rng.bernoulli(0.2),
            focus=rng.between(0, 1),
            relighting=rng.scale(0.005, 0.12) * rng.bernoulli(0.6) * has_lens,
            glide=0.2 * self.speed,
            epipole=self.camera @ shift(self.vanishing) @ self.travel,
            is_screen=self.is_screen,
        )
        canvas = Canvas(rng, self.size, conditions)
        for layer in self.layers:
            canvas.draw(layer)
        frames, truth = canvas.frames, canvas.truth()
        if self.has_stars:
            truth.subject = cv2.dilate(frames[0][..., 1], np.ones((5, 5))) > np.median(frames[0][..., 1]) + 15
        for frame in frames if conditions.fog and rng.bernoulli(0.5) else []:
            frame += (
                0.04 * rng.waves(self.width, self.height, rng.scale(20, 90)) * (conditions.air - frame + 20)
            )
        if self.bed is not None:
            frames = [frame + self.bed for frame in frames]
        elif has_lens and rng.bernoulli(self.glass_share if self.is_street and not self.is_filmed else 0.03):
            frames = self._behind_glass(frames)
        if has_lens and rng.bernoulli(self.wobble_share):
            frames[0], truth = with_wobble(rng, frames[0], truth)
        return frames, truth

    def shot(self, frames: list[Image]) -> list[Image]:
        """The rendered frames in 8 bits, through another camera each time."""
        is_exact = self.is_screen or (self.is_drawn and self.rng.bernoulli(0.5))
        if not is_exact and self.rng.bernoulli(self.vignette_share):
            frames = with_vignette(self.rng, frames)
        return as_bytes(frames) if is_exact else photographed(self.rng, frames, self.is_filmed)
