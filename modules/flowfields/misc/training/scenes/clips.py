# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Clips with the exact track of each pixel: bodies, twins, posts, patterns and tissue."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache

import cv2
import numpy as np
from bodies import Bone, Skeleton, layers_of_body
from layers import shift
from sprites import Motion, Sprite, Stage
from textures import Image, RandomGenerator, outline, particles, plain, regular, texture, view

SIZE = 192, 128
CENTRE = np.divide(SIZE, 2)


def _about(centre: Image, angle: float, scales: Image | tuple[float, float]) -> Image:
    linear = np.eye(3)
    linear[:2, :2] = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]]) * scales
    return np.asarray(shift(centre) @ linear @ shift(-centre))


def _detailed(rng: RandomGenerator, draw: Callable[[int, int], Image], width: int, height: int) -> Image:
    """The tracker mostly sees halved frames, whose detail is finer than a photograph's."""
    zoom = rng.between(1, 2)
    images: list[Image] = [
        cv2.resize(
            draw(round(zoom * width), round(zoom * height)).astype(np.float32),
            (width, height),
            interpolation=cv2.INTER_AREA,
        )
        for _ in range(1 + rng.below(3))
    ]
    return max(images, key=lambda image: np.abs(np.diff(image[::4], axis=1)).mean())


class Clip:
    def __init__(self, seed: int) -> None:
        self.rng = rng = RandomGenerator(seed)
        self.length = round(rng.scale(14, 44))
        # Tissue and patterns bend more, and little passes in front of them.
        self.is_specimen = rng.bernoulli(0.2)
        self.pace = rng.scale(0.5, 2)
        speed = rng.scale(0.05, 1) if self.is_specimen or rng.bernoulli(0.3) else rng.scale(0.5, 7)
        self.pan, shake = (
            self._path(speed),
            rng.scale(0.1, 2.5) * rng.bernoulli(0.6) * rng.normal(self.length + 1, 2),
        )
        shake[0] = 0
        lens = self._turning(
            CENTRE, rng.scale(0.001, 0.02) * rng.bernoulli(0.6), rng.scale(0.001, 0.02) * rng.bernoulli(0.7)
        )
        self.camera: Motion = cache(lambda t: shift(shake[t]) @ lens(t))
        self.sprites = [self._ground()]
        for _ in range(rng.bernoulli(0.2) if self.is_specimen else 1 + rng.below(3) + rng.bernoulli(0.3)):
            self.sprites += self._with_twin(self._body() if rng.bernoulli(0.6) else [self._thing()])
        self.sprites += [self._post() for _ in range(rng.bernoulli(0.4) * (1 + rng.below(2)))]

    def _wandering(self, speed: float, count: int) -> Callable[[int], Image]:
        """Numbers that start at 0, and change smoothly by about `speed` a frame."""
        rng = self.rng
        steady, rates, phases = (
            rng.normal(count) * rng.bernoulli(0.7),
            rng.scale(0.05, 0.4) * np.exp(0.4 * rng.normal(count)),
            3 * rng.normal(count),
        )
        swing = rng.normal(count) / rates
        return lambda t: np.asarray(
            0.7 * speed * (steady * t + swing * (np.sin(rates * t + phases) - np.sin(phases)))
        )

    def _path(self, speed: float) -> Callable[[int], Image]:
        path, flatness = self._wandering(speed, 2), self.rng.scale(0.2, 1)
        return lambda t: path(t) * (1, flatness)

    def _turning(self, centre: Image, turn: float, zoom: float) -> Motion:
        change, squeeze = self._wandering(1, 3), self.rng.between(0, 1.2)
        return lambda t: _about(
            centre,
            turn * change(t)[0],
            np.exp(np.clip(zoom * (change(t)[1] + squeeze * change(t)[2] * np.array([1, -1])), -1, 1)),
        )

    def _colour(self) -> Image:
        rng = self.rng
        if rng.bernoulli(0.4):
            ground = self.sprites[0].colours
            return np.asarray(
                ground[rng.below(len(ground)), rng.below(ground.shape[1])] + 12 * rng.normal(3)
            ).clip(10, 245)
        return np.asarray(rng.between(30, 210) + rng.scale(5, 45) * rng.normal(3)).clip(10, 245)

    def _texture(self, width: int, height: int) -> Image:
        colour = self._colour()
        return _detailed(self.rng, lambda w, h: texture(self.rng, w, h, colour), width, height)

    def _alive(self, sprite: Sprite, strength: float) -> Sprite:
        """It bends, and its look changes. `strength` is 1 for cloth and fur."""
        rng, (height, width) = self.rng, sprite.colours.shape[:2]
        if rng.bernoulli(0.7):
            length = rng.between(15, 50) if sprite.opacity is None else 5 + min(width, height) / 3
            one, other = (
                min(0.14, strength * rng.scale(0.02, 0.14)) * length * rng.waves(width, height, length, 2)
                for _ in range(2)
            )
            sprite.bending, sprite.rates = (
                (one, other),
                (self.pace * rng.scale(0.03, 0.15), self.pace * rng.scale(0.05, 0.3)),
            )
        if rng.bernoulli(0.75 * strength):
            young, years = sprite.colours, rng.scale(6, 80) / strength
            old = texture(rng, width, height, young.mean((0, 1)) * rng.scale(0.55, 1.7)).astype(np.float32)
            folds, rate = (
                rng.scale(0.03, 0.3) * strength * rng.waves(width, height, rng.scale(3, 25)),
                rng.scale(0.1, 0.7),
            )
            shading = cv2.merge([folds] * 3)
            sprite.later = lambda t: cv2.multiply(
                cv2.addWeighted(young, max(0, 1 - t / years), old, min(1, t / years), 0),
                1 + shading * np.float32(np.sin(rate * t)),
            )
        return sprite

    def _ground(self) -> Sprite:
        rng, ends = self.rng, np.array([-self.pan(t) for t in range(self.length)])
        corner = np.floor(ends.min(0)) - 40
        width, height = (np.ptp(ends, axis=0) + SIZE + 80).astype(int)
        kind, base = (
            rng.between(0, 1) * (0.45 if self.is_specimen else 1),
            rng.between(50, 190) + 15 * rng.normal(3),
        )
        if kind < 0.12:
            colours = regular(rng, width, height, rng.scale(6, 24))
        elif kind < 0.18:
            colours = particles(rng, width, height)
        else:
            colours = _detailed(
                rng,
                lambda w, h: (
                    (texture if kind < 0.62 else plain)(rng, w, h, base) if kind < 0.65 else view(rng, w, h)
                ),
                width,
                height,
            )
        ground = Sprite(
            colours.astype(np.float32), None, corner, lambda t: self.camera(t) @ shift(self.pan(t))
        )
        ground = self._alive(
            ground, 1.2 if self.is_specimen and rng.bernoulli(0.6) else 0.35 + 0.65 * rng.bernoulli(0.3)
        )
        return self._blinking(ground) if self.is_specimen and kind > 0.18 and rng.bernoulli(0.7) else ground

    def _blinking(self, ground: Sprite) -> Sprite:
        """Spots that look alike light up in turns."""
        rng, dim = self.rng, ground.colours * np.float32(self.rng.scale(0.2, 0.8))
        spots = rng.random.integers(dim.shape[:2], size=(round(rng.scale(15, 90)), 2))
        lit, sigma, light = (
            rng.random.random((self.length, len(spots))) < rng.between(0.1, 0.5),
            rng.scale(1.2, 5),
            rng.between(70, 250),
        )

        def later(time: int) -> Image:
            peaks = np.zeros(dim.shape[:2], np.float32)
            peaks[tuple(spots[lit[time]].T)] = light * 2 * np.pi * sigma**2
            return np.asarray(dim + cv2.GaussianBlur(peaks, (0, 0), sigma)[..., None])

        return replace(ground, later=later)

    def _travelling(self, centre: Image, turn: float) -> Motion:
        """The camera follows it, or it moves through the world."""
        rng = self.rng
        path, own = (
            self._path(self.pace * rng.scale(0.3, 3)),
            self._turning(centre, turn, rng.scale(0.002, 0.025)),
        )
        parallax = 0 if rng.bernoulli(0.5) else rng.between(1, 1.6)
        return cache(lambda t: self.camera(t) @ shift(parallax * self.pan(t) + path(t)) @ own(t))

    def _body(self) -> list[Sprite]:
        rng = self.rng
        centre = CENTRE * (1 + 0.4 * rng.normal(2))
        skeleton, stride = (
            Skeleton(rng, centre, rng.scale(50, 330), np.eye(3), 0),
            self.pace * rng.scale(0.1, 0.4),
        )
        motions = {id(skeleton.root): self._travelling(centre, rng.scale(0.003, 0.03))}

        def motion_of(bone: Bone) -> Motion:
            if bone.parent and id(bone) not in motions:
                parent, phase = motion_of(bone.parent), rng.between(0, 7)
                swing = rng.between(0.1, 0.7) * (0.2 if bone.parent is skeleton.root else 1)
                spin, squeeze = bone.is_wheel * rng.scale(0.03, 0.3), rng.between(-0.25, 0.25)

                def motion(time: int) -> Image:
                    wave = np.sin(stride * time + phase) - np.sin(phase)
                    return np.asarray(
                        parent(time)
                        @ _about(bone.start, swing * wave + spin * time, (1, np.exp(squeeze * swing * wave)))
                    )

                motions[id(bone)] = cache(motion)
            return motions[id(bone)]

        sprites, roll = [], rng.scale(0.005, 0.07) * rng.bernoulli(0.6) * (1 - 2 * rng.below(2))
        print_share = rng.scale(0.3, 1) * rng.bernoulli(0.6)
        for bone, layer in zip(skeleton.bones, layers_of_body(rng, skeleton, self._colour, 0), strict=True):
            rolling = roll * max(bone.radii) * (not bone.is_wheel), 0
            colours = layer.colours
            if print_share and bone.cloth < 2:
                pattern = self._texture(*colours.shape[1::-1])
                colours = colours + np.float32(print_share) * (pattern - pattern.mean((0, 1)))
            sprite = Sprite(colours, layer.opacity, layer.corner, motion_of(bone), rolling=rolling)
            sprites.append(self._alive(sprite, 1) if max(bone.radii) > 3 else sprite)
        return sprites

    def _thing(self) -> Sprite:
        rng = self.rng
        side, centre = (
            round(rng.scale(8, 40) if rng.bernoulli(0.35) else rng.between(35, 130)),
            CENTRE * (1 + 0.6 * rng.normal(2)),
        )
        away = np.hypot(*np.meshgrid(*[np.arange(side) - (side - 1) / 2] * 2))
        opacity = (
            np.clip(side / 2 - 1 - away, 0, 1) if side < 20 or rng.bernoulli(0.4) else outline(rng, side)
        )
        colours = self._texture(side, side)
        thing = Sprite(
            colours,
            opacity.astype(np.float32),
            np.round(centre - side / 2),
            self._travelling(centre, rng.scale(0.003, 0.15)),
        )
        if rng.bernoulli(0.2):
            thing.rolling = side * rng.scale(0.003, 0.04) * (1 - 2 * rng.below(2)), 0
        return self._alive(thing, 1) if rng.bernoulli(0.5) else thing

    def _with_twin(self, sprites: list[Sprite]) -> list[Sprite]:
        rng = self.rng
        if not rng.bernoulli(0.2):
            return sprites
        offset, path = np.round(CENTRE * 0.7 * rng.normal(2)), self._path(rng.scale(0.3, 4))

        def beside(motion: Motion) -> Motion:
            return lambda t: shift(offset + path(t)) @ motion(t) @ shift(-offset)

        return [
            replace(sprite, corner=sprite.corner + offset, motion=beside(sprite.motion)) for sprite in sprites
        ] + sprites

    def _post(self) -> Sprite:
        """A trunk, bars or branches that pass in front of everything. Some stop there for long."""
        rng = self.rng
        width, height = round(rng.scale(6, 70)), SIZE[1] + 60
        opacity = np.pad(np.ones((height, width - 2), np.float32), ((0, 0), (1, 1)))
        if rng.bernoulli(0.35):
            width, opacity = height, outline(rng, height).astype(np.float32)
        speed = rng.scale(2, 16) * (1 - 2 * rng.below(2))
        arrival, stay = rng.between(0, 0.7) * self.length, rng.between(4, 40) * rng.bernoulli(0.35)
        corner = np.round([CENTRE[0] - width / 2 - speed * arrival, -30])
        colours = self._texture(width, height)
        return Sprite(
            cv2.GaussianBlur(colours, (0, 0), rng.scale(0.3, 2)),
            opacity,
            corner,
            lambda t: self.camera(t) @ shift(np.array([speed * (t - np.clip(t - arrival, 0, stay)), 0])),
        )

    def shots(self) -> Iterator[tuple[Image, Image, Image]]:
        """Each frame with 8 bits, the flow to it from the first, and where it shows the first's pixels."""
        rng = self.rng
        stage = Stage(self.sprites, SIZE, rng.between(0.1, 0.8) * rng.bernoulli(0.6))
        gain, flicker = (
            self._wandering(rng.scale(0.002, 0.04) * rng.bernoulli(0.6), 1),
            rng.scale(0.01, 0.08) * rng.bernoulli(0.2),
        )
        shadows, rate = (
            rng.scale(0.05, 0.4) * rng.bernoulli(0.3) * rng.waves(*SIZE, rng.scale(20, 70)),
            rng.scale(0.03, 0.2),
        )
        fade = rng.scale(6, 30) * rng.bernoulli(0.05) * (1 - 2 * rng.below(2))
        noise, softness = rng.scale(0.3, 2.5) if rng.bernoulli(0.8) else rng.scale(2, 9), rng.scale(0.3, 0.9)
        quality, is_grey = (
            round(rng.between(75, 97)) * rng.bernoulli(0.4),
            rng.bernoulli(0.12 + 0.5 * self.is_specimen),
        )
        # These frames show something else.
        cut = range(
            start := 1 + rng.below(self.length), start + rng.bernoulli(0.08) * round(rng.scale(1, 30))
        )
        other = view(rng, *SIZE).astype(np.float32) * rng.bernoulli(0.7) if cut else None
        for time in range(self.length):
            frame, flow, visible = stage.shot(time)
            light = np.exp(
                np.clip(gain(time), -1.2, 0.4) + flicker * rng.normal(1) + shadows * np.sin(rate * time)
            )
            frame = frame * light.astype(np.float32) + np.float32(fade * time)
            if time in cut or frame.min() > 255 or frame.max() < 0:
                frame, visible = frame if other is None else other, np.zeros_like(visible)
            frame = cv2.GaussianBlur(frame, (0, 0), softness * np.exp(0.15 * float(rng.normal())))
            frame = np.clip(frame + noise * rng.normal(*frame.shape) + 0.5, 0, 255).astype(np.uint8)
            if quality:
                frame = cv2.imdecode(
                    cv2.imencode(".jpg", frame, [cv2.IMWRITE_JPEG_QUALITY, quality])[1], cv2.IMREAD_COLOR
                )
            yield (np.dstack([frame[..., 1]] * 3) if is_grey else frame), flow, visible
