# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Draws flat layers that move, bend and hide each other into two frames, with their exact flow."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
from textures import Image, RandomGenerator, texture

# Backgrounds reach this far beyond the frame, and continue by reflection.
MARGIN = 64
Part = tuple[slice, slice]


@dataclass
class Layer:
    """An image as it lies in the second frame, so that any flow into it is exact."""

    colours: Image
    # None covers the whole frame.
    opacity: Image | None
    corner: Image
    # Takes the first frame's pixels to the second's, before the bending.
    motion: Image
    # The deviation and the length of a smooth flow on top of the motion, in pixels.
    bending: tuple[float, float] = (0, 100)
    # From 0 (near) to 1 (far), for the fog.
    distance: float = 0
    # Whether the layer is part of the still world, so that its bending is the parallax of a relief.
    is_still: bool = False
    # The share of its colour that is a reflection, which does not move with it.
    gloss: float = 0
    # Whether it is what the camera was pointed at, such as a person. Its errors count more.
    is_subject: bool = False
    # A shadow only darkens, or brightens if its opacity is negative. What it falls on keeps its own flow.
    is_shadow: bool = False
    # How much its shading changes between the frames, beside that of the scene.
    shimmer: float = 0

    @property
    def is_background(self) -> bool:
        return self.opacity is None or bool((self.corner == -MARGIN).all())


@dataclass
class Conditions:
    """What holds for all layers of a scene."""

    # The share of the time between the frames for which the shutter is open.
    shutter: float
    fog: float
    air: Image
    defocus: float
    # The distance that is sharp.
    focus: float
    relighting: float
    # How far reflections move, in pixels.
    glide: float
    # The point that the camera moves towards, in homogeneous coordinates.
    epipole: Image
    # Whether layers move by whole pixels, as on a screen.
    is_screen: bool


@dataclass
class Truth:
    """Of the first frame's pixels."""

    flow: Image
    # Where the second frame shows them too, and where they belong to a subject.
    visible: Image
    subject: Image


def shift(offset: Image) -> Image:
    return np.array([[1, 0, offset[0]], [0, 1, offset[1]], [0, 0, 1]])


class Canvas:
    """Takes layers from the back to the front."""

    def __init__(self, rng: RandomGenerator, size: Image, conditions: Conditions) -> None:
        self.rng, self.size, self.conditions = rng, size, conditions
        shape = size[1], size[0]
        self.pixels = np.dstack(np.meshgrid(np.arange(size[0]), np.arange(size[1]))).astype(np.float32)
        self.frames = [np.zeros((*shape, 3), np.float32) for _ in range(2)]
        # The number of the layer that each pixel of each frame shows.
        self.tops, self.count = np.zeros((2, *shape), np.int16), 0
        self.flow, self.subject = np.zeros((*shape, 2), np.float32), np.zeros(shape, bool)

    def _part(self, layer: Layer, time: int) -> Part:
        """The pixels of a frame that the layer may reach."""
        if layer.is_background:
            return np.s_[:, :]
        ends = layer.corner + np.array([[(0, 0), (1, 0), (0, 1), (1, 1)]]) * layer.colours.shape[1::-1]
        starts = cv2.perspectiveTransform(ends.astype(float), np.linalg.inv(layer.motion))
        pad = 8 + 3 * layer.bending[0] + 0.7 * self.conditions.shutter * np.abs(ends - starts).max()
        corners = (starts, ends)[time][0]
        low, high = (
            np.clip(end, 0, self.size).astype(int) for end in (corners.min(0) - pad, corners.max(0) + pad)
        )
        return np.s_[low[1] : high[1], low[0] : high[0]]

    def _flow(self, layer: Layer, pixels: Image, is_bent: bool) -> Image:
        if self.conditions.is_screen:
            centre = cv2.perspectiveTransform(self.size[None, None] / 2, layer.motion)[0, 0]
            return np.asarray(np.full_like(pixels, np.rint(centre - self.size / 2)))
        flow = cv2.perspectiveTransform(pixels, layer.motion) - pixels
        deviation, length = layer.bending
        if deviation and is_bent:
            waves = [self.rng.waves(pixels.shape[1], len(pixels), length / n, 2) / n**1.5 for n in (1, 2)]
            bending = deviation * (waves[0] + waves[1])
            flow += bending[..., :1] * self._towards_epipole(pixels + flow) if layer.is_still else bending
        return np.asarray(flow)

    def _towards_epipole(self, targets: Image) -> Image:
        """The direction in which each target moves if its point comes nearer. Its mean length is 1."""
        epipole = self.conditions.epipole
        directions = (epipole[:2] - epipole[2] * targets).astype(np.float32)
        return np.asarray(directions / (np.linalg.norm(directions[::8, ::8], axis=2).mean() + 1e-9))

    def _sampled(self, layer: Layer, places: Image) -> Image:
        """The layer's premultiplied colours and its opacity."""
        # The fraction blurs both frames alike.
        places = places - np.asarray(layer.corner + 0.3, np.float32)
        opacity = np.ones(layer.colours.shape[:2], np.float32) if layer.opacity is None else layer.opacity
        border = cv2.BORDER_REPLICATE if layer.is_background else cv2.BORDER_CONSTANT
        cover = cv2.remap(opacity, places, None, cv2.INTER_LINEAR, borderMode=border)[..., None]
        colours = cv2.remap(layer.colours, places, None, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)
        return np.dstack([colours * cover, cover])

    def _streaked(self, image: Image, flow: Image) -> Image:
        """Each round averages two shifted copies, half as far apart as the last two."""
        streak: Image = flow * np.float32(self.conditions.shutter * self.rng.between(0.7, 1.3) / 4)
        here = self.pixels[: image.shape[0], : image.shape[1]]
        while np.abs(streak[::8, ::8]).mean() > 0.3:
            ends = [
                cv2.remap(image, here + end, None, 1, borderMode=cv2.BORDER_REPLICATE)
                for end in (streak, -streak)
            ]
            image, streak = cv2.addWeighted(ends[0], 0.5, ends[1], 0.5, 0), streak / 2
        return image

    def draw(self, layer: Layer) -> None:
        rng, given = self.rng, self.conditions
        self.count += 1
        if given.fog and not layer.is_shadow:
            layer.colours = layer.colours + np.float32(given.fog * layer.distance**0.5) * (
                given.air - layer.colours
            )
        mirrored = texture(rng, self.size[0], self.size[1], given.air - 40) if layer.gloss else None
        for time, frame in enumerate(self.frames):
            part = self._part(layer, time)
            if not (pixels := np.ascontiguousarray(self.pixels[part])).size:
                continue
            flow = self._flow(layer, pixels, is_bent=time == 0)
            image = self._sampled(layer, pixels if time else pixels + flow)
            # The shape is not blurred, so a thin limb keeps its flow however fast it moves.
            covered = (image[..., 3] > 0.5) & (not layer.is_shadow)
            image = self._streaked(image, flow)
            if mirrored is not None:
                reflection = np.roll(mirrored, time * round(given.glide * rng.between(-1, 1)), 1)[part]
                image[..., :3] += layer.gloss * (reflection * image[..., 3:] - image[..., :3])
            if (sigma := given.defocus * abs(layer.distance - given.focus)) > 0.4:
                image = cv2.GaussianBlur(image, (0, 0), sigma)
            for strength, lengths in ((given.relighting, (15, 150)), (layer.shimmer, (4, 30))):
                if time == 1 and strength:
                    waves = rng.waves(image.shape[1], len(image), rng.scale(*lengths))
                    image[..., :3] *= 1 + strength * waves
            frame[part] = frame[part] * (1 - image[..., 3:]) + image[..., :3]
            self.tops[time][part][covered] = self.count
            if time == 0:
                np.copyto(self.flow[part], flow, where=covered[..., None])
                self.subject[part][covered] = layer.is_subject
            if layer.is_shadow and layer.is_subject:
                self.subject[part] |= np.abs(image[..., 3]) > 0.03

    def truth(self) -> Truth:
        landed_on = cv2.remap(self.tops[1], self.pixels + self.flow, None, cv2.INTER_NEAREST, borderValue=-1)
        return Truth(self.flow, landed_on == self.tops[0], self.subject)


def with_wobble(rng: RandomGenerator, first: Image, truth: Truth) -> tuple[Image, Truth]:
    """The first frame with its rows shifted in waves, as by a vibrating rolling shutter or hot air."""
    height, width = first.shape[:2]
    pixels = np.dstack(np.meshgrid(np.arange(width), np.arange(height))).astype(np.float32)
    angle = np.pi / 2 if rng.bernoulli(0.75) else rng.between(0, np.pi)
    along, period = pixels @ np.array([np.cos(angle), np.sin(angle)], np.float32), rng.scale(35, 220)
    phases = 2 * np.pi * (along[..., None] / period + rng.random.random(2))
    sway = (
        min(rng.scale(0.6, 4), period / 20) * np.sin(phases) * rng.random.permutation([1, rng.between(0, 1)])
    ).astype(np.float32)

    def moved(values: Image, interpolation: int) -> Image:
        return np.asarray(
            cv2.remap(values, pixels + sway, None, interpolation, borderMode=cv2.BORDER_REFLECT)
        )

    visible, subject = (
        moved(mask.view(np.uint8), cv2.INTER_NEAREST) > 0 for mask in (truth.visible, truth.subject)
    )
    return moved(first, cv2.INTER_CUBIC), Truth(moved(truth.flow, cv2.INTER_NEAREST) + sway, visible, subject)
