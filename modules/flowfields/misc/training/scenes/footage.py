# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Generates pairs of frames with exact flow: layers that move, bend and hide each other, through a camera.

    python footage.py FOLDER COUNT [--seed N]

writes FOLDER/NUMBER/{first.png,second.png,truth.flo,visible.png}, which flowfields_eval reads too.
"""

from __future__ import annotations

import argparse
import multiprocessing
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from camera import as_bytes, photographed
from photographs import fetch_photographs
from textures import Dice, Image, caption, inked, outline, particles, plain, road, texture, view

SIZES = ((512, 320), (512, 320), (640, 256), (704, 320), (384, 384), (384, 256), (192, 128))
# Backgrounds reach this far beyond the frame, and continue by reflection.
MARGIN = 64
# One scene in so many ends with a cut to another, whose seed is that much higher. No flow is right there.
CUT_PERIOD, CUT_SEEDS = 50, 10_000_000


@dataclass
class Layer:
    """A picture as it lies in the second frame, so that any flow into it is exact."""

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


def shift(offset: Image) -> Image:
    return np.array([[1, 0, offset[0]], [0, 1, offset[1]], [0, 0, 1]])


class Scene:
    def __init__(self, seed: int) -> None:
        self.dice = dice = Dice(seed)
        self.width, self.height = SIZES[dice.below(len(SIZES))]
        self.size = np.array([self.width, self.height])
        self.pixels = np.dstack(np.meshgrid(np.arange(self.width), np.arange(self.height))).astype(np.float32)
        self.speed = (dice.scale(1.5, 12) if dice.chance(0.35) else dice.scale(10, 90)) * self.height / 320
        self.palette = dice.between(35, 170) + 12 * dice.normal(3)
        self.variety = dice.between(0.3, 1.2)
        self.layers: list[Layer] = []
        # A screen recording: its layers move by whole pixels, and no camera comes between.
        self.is_screen = dice.chance(0.08)
        kind = dice.between(0, 1)
        is_still = kind < 0.17
        # The share of the surfaces that have no texture.
        self.plain_share = dice.between(0.5, 1) if dice.chance(0.3 if is_still else 0.03) else 0.03
        self.is_drawn = self.plain_share > 0.5 and dice.chance(0.5)
        # A still pattern that shows through all layers, as the bed of a river does.
        self.bed: Image | None = None
        if kind < 0.04:
            self._add_fluid()
            return
        self.camera = np.eye(3) if is_still else self._motion(self.size / 2, self.speed * dice.scale(0.1, 1))
        self.vanishing = self.size * (0.5 + 0.1 * dice.normal(2).clip(-2, 2))
        if dice.chance(0.6):
            self.travel = np.array([*(0.1 * self.speed * dice.normal(2)), -dice.between(0.04, 0.33)])
        else:
            self.travel = self.speed * dice.normal(3) * np.array([1, dice.scale(0.05, 1), 0])
        self._add_background(self.camera, None, 0 if is_still else dice.scale(0.01, 0.12) * self.speed)
        if self.plain_share < 0.5 and dice.chance(0.35):
            self.layers[0].colours = view(dice, *(self.size + 2 * MARGIN))
        if kind > 0.6:
            self._add_street()
        # The share of the objects that stand still while the camera passes them.
        self.still_share = (0.7, 1)[dice.below(2)] if kind > 0.55 else 0
        for _ in range(dice.below(3) if dice.chance(0.3 if is_still else 0.12) else 3 + dice.below(10)):
            self._add_object()
        for _ in range(dice.below(4) * dice.chance(0.4) * (self.still_share < 1)):
            self._add_dart()
        if dice.chance(0.1):
            self.layers.append(Layer(*caption(dice, self.width, self.height), np.zeros(2), np.eye(3)))

    def _colour(self) -> Image:
        spread = 40 * self.dice.normal(1) + 14 * self.dice.normal(3)
        return np.asarray(np.clip(self.palette + self.variety * spread, 12, 240))

    def _surface(self, width: int, height: int, colour: Image) -> Image:
        return (plain if self.dice.chance(self.plain_share) else texture)(self.dice, width, height, colour)

    def _motion(self, centre: Image, length: float, reach: float = 300) -> Image:
        """A shift, with a turn, zoom, shear and tilt that move points `reach` away by a part of it."""
        dice = self.dice
        change = min(0.15, dice.scale(0.05, 0.7) * length / reach)
        zoom, turn = change * dice.normal(2)
        shape = np.eye(3)
        shape[:2, :2] += np.array([[zoom, -turn], [turn, zoom]]) + 0.3 * change * dice.normal(2, 2)
        shape[2, :2] = 0.2 * change / max(reach, 150) * dice.normal(2)
        return np.asarray(shift(centre + 0.7 * length * dice.normal(2)) @ shape @ shift(-centre))

    def _add_background(self, motion: Image, opacity: Image | None, bending: float) -> None:
        colours = self._surface(self.width + 2 * MARGIN, self.height + 2 * MARGIN, self._colour())
        relief = bending * self.dice.chance(0.75), self.dice.scale(40, 200)
        distance = 1 if opacity is None else 0.6
        is_still = opacity is not None or self.dice.chance(0.85)
        self.layers.append(Layer(colours, opacity, np.full(2, -MARGIN), motion, relief, distance, is_still))

    def _add_fluid(self) -> None:
        dice, canvas = self.dice, (self.width + 2 * MARGIN, self.height + 2 * MARGIN)
        has_tracers = dice.chance(0.7)
        colours = particles(dice, *canvas) if has_tracers else texture(dice, *canvas, self._colour())
        length = dice.scale(10, 60)
        self.speed = dice.scale(0.5, 4)
        bending = length * dice.scale(0.01, 0.07), length
        if has_tracers and dice.chance(0.45):
            self.bed = dice.between(0.3, 0.9) * texture(dice, self.width, self.height, self._colour())
            self.speed, bending = dice.scale(2, 10), (dice.scale(0.1, 1.5), dice.scale(60, 200))
        self.layers.append(
            Layer(colours, None, np.full(2, -MARGIN), shift(self.speed * dice.normal(2)), bending)
        )

    def _parallax(self, nearness: Image) -> Image:
        """The motion of a plane whose inverse depth is nearness . (x, y, 1), around the vanishing point."""
        plane = np.eye(3) + np.outer(self.travel, nearness)
        return np.asarray(self.camera @ shift(self.vanishing) @ plane @ shift(-self.vanishing))

    def _add_street(self) -> None:
        """The camera drives or slides past a ground and walls."""
        dice = self.dice
        for direction in ((-1, 0), (1, 0), (0, 1)):
            if dice.chance(0.2):
                continue
            along, across = np.array(direction) * self.size, np.array(direction[::-1]) * self.size
            ends = [3 * along + side * dice.between(2, 4) * across for side in (-1, 1)]
            corners = self.vanishing + MARGIN + np.array([np.zeros(2), *ends])
            mask = np.zeros((self.height + 2 * MARGIN, self.width + 2 * MARGIN), np.uint8)
            cv2.fillPoly(mask, [corners.astype(np.int32)], 255, cv2.LINE_AA)
            motion = self._parallax(np.array([*(2 * np.array(direction) / self.size), 0]))
            self._add_background(motion, mask.astype(np.float32) / np.float32(255), 0.01 * self.speed)
            if direction[1] and dice.chance(0.5):
                self.layers[-1].colours = road(dice, *mask.shape[::-1], self.vanishing + MARGIN)

    def _add_object(self) -> None:
        """A body, and limbs of its colour that move in their own ways."""
        dice = self.dice
        side = round(self.height * dice.scale(0.2, 1.7))
        centre, colour, distance = self.size * dice.random.random(2), self._colour(), dice.between(0, 0.6)
        speed = self.speed * dice.scale(0.15, 1.3)
        if dice.chance(self.still_share):
            nearness = np.array([*(0.0005 * dice.normal(2)), dice.between(0.1, 0.8)])
            self._add_shape(
                round(0.7 * side), centre, colour, self._parallax(nearness), 0.3 * speed, distance
            )
            self.layers[-1].is_still = True
            return
        motion = self.camera @ self._motion(centre, speed, side / 2)
        self._add_shape(side, centre, colour, motion, speed, distance)
        for _ in range(dice.below(4) * dice.chance(0.5)):
            limb, joint = max(16, round(side * dice.between(0.2, 0.6))), centre + 0.2 * side * dice.normal(2)
            swing = motion @ self._motion(joint, speed * dice.scale(0.1, 0.7), limb / 2)
            self._add_shape(limb, joint, colour + 8 * dice.normal(1), swing, speed, distance)

    def _add_dart(self) -> None:
        """A small, distinct object that flies further than it is wide."""
        dice = self.dice
        start, end = self.size * dice.random.random((2, 2))
        end = start + (end - start) * dice.between(0.1, 0.6)
        colour = np.clip(128 + 50 * dice.normal(3), 30, 230)
        self._add_shape(round(dice.scale(30, 90)), end, colour, shift(end - start), 0, 0)

    def _add_shape(
        self, side: int, centre: Image, colour: Image, motion: Image, speed: float, distance: float
    ) -> None:
        dice = self.dice
        length = side * dice.scale(0.2, 0.6)
        bending = min(0.08 * length, 0.1 + speed * dice.scale(0.03, 0.4)) * dice.chance(0.75), length
        colours, opacity = self._surface(side, side, colour), outline(dice, side)
        colours = inked(dice, colours, opacity) if self.is_drawn else colours
        gloss = dice.between(0.15, 0.55) * dice.chance(0.1) * (not self.is_screen)
        self.layers.append(Layer(colours, opacity, centre - side / 2, motion, bending, distance, gloss=gloss))

    def _flow(self, layer: Layer) -> Image:
        flow = cv2.perspectiveTransform(self.pixels, layer.motion) - self.pixels
        if self.is_screen:
            return np.asarray(np.full_like(flow, np.rint(flow[self.height // 2, self.width // 2])))
        deviation, length = layer.bending
        if deviation:
            waves = [self.dice.waves(self.width, self.height, length / n, 2) / n**1.5 for n in (1, 2)]
            bending = deviation * (waves[0] + waves[1])
            flow += bending[..., :1] * self._towards_epipole(flow) if layer.is_still else bending
        return np.asarray(flow)

    def _towards_epipole(self, flow: Image) -> Image:
        """The direction in which each target moves if its point comes nearer. Its mean length is 1."""
        epipole = self.camera @ shift(self.vanishing) @ self.travel
        directions = (epipole[:2] - epipole[2] * (self.pixels + flow)).astype(np.float32)
        return np.asarray(directions / np.linalg.norm(directions[::8, ::8], axis=2).mean())

    def _behind_glass(self, frames: list[Image]) -> list[Image]:
        """A windscreen or a lens adds its reflections and its dirt, which stand still, to both frames."""
        dice, size = self.dice, (self.width, self.height)
        glare = texture(dice, *size, np.full(3, 128.0))
        glare = cv2.GaussianBlur(glare, (0, 0), dice.scale(1, 6))
        share = dice.scale(0.08, 0.5) * np.clip(0.6 + 0.5 * dice.waves(*size, dice.scale(60, 250)), 0, 1.5)
        return [frame + share * (glare - frame) for frame in frames]

    def _seen(
        self, layer: Layer, flow: Image, time: int, shutter: float
    ) -> tuple[tuple[slice, slice], Image, Image]:
        """The part of a frame that a layer covers, its premultiplied colours and opacity, and its shape.

        The shape is not blurred, so a thin limb keeps its flow however fast it moves.
        """
        # The fraction blurs both frames alike.
        places = self.pixels + (flow if time == 0 else 0) - np.asarray(layer.corner + 0.3, np.float32)
        is_object = layer.opacity is not None and layer.corner[0] != -MARGIN
        part: tuple[slice, slice] = np.s_[:, :]
        if is_object:
            x, y, width, height = cv2.boundingRect(cv2.inRange(places, (0, 0), layer.colours.shape[1::-1]))
            pad = 2 + round(shutter * float(np.abs(flow[min(y, self.height - 1), x]).max()))
            part = np.s_[max(y - pad, 0) : y + height + pad, max(x - pad, 0) : x + width + pad]
        places = np.ascontiguousarray(places[part])
        opacity = np.ones(layer.colours.shape[:2], np.float32) if layer.opacity is None else layer.opacity
        border = cv2.BORDER_CONSTANT if is_object else cv2.BORDER_REPLICATE
        cover = cv2.remap(opacity, places, None, cv2.INTER_LINEAR, borderMode=border)[..., None]
        colours = cv2.remap(layer.colours, places, None, cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)
        picture = np.dstack([colours * cover, cover])
        streak = flow[part] * shutter / 4
        here = self.pixels[: picture.shape[0], : picture.shape[1]]
        # Each round averages two shifted copies, half as far apart as the last two.
        while np.abs(streak[::8, ::8]).mean() > 0.3:
            ends = [
                cv2.remap(picture, here + end, None, 1, borderMode=cv2.BORDER_REPLICATE)
                for end in (streak, -streak)
            ]
            picture, streak = cv2.addWeighted(ends[0], 0.5, ends[1], 0.5, 0), streak / 2
        return part, picture, cover[..., 0] > 0.5

    def render(self) -> tuple[list[Image], Image, Image]:
        """The two frames before the camera, the flow, and where a pixel is seen in both."""
        dice, shape = self.dice, (self.height, self.width)
        shutter = dice.between(0.1, 0.6) * dice.chance(0.25) * (not self.is_screen)
        fog = dice.between(0.3, 0.93) * dice.chance(0.2)
        defocus = dice.scale(0.7, 4) * dice.chance(0.2)
        relighting = dice.scale(0.005, 0.12) * dice.chance(0.6) * (not self.is_screen)
        air, focus = self._colour().astype(np.float32) + 40, dice.between(0, 1)
        frames = [np.zeros((*shape, 3), np.float32) for _ in range(2)]
        tops, truth = np.zeros((2, *shape), np.uint8), np.zeros((*shape, 2), np.float32)
        for number, layer in enumerate(self.layers):
            flow = self._flow(layer)
            layer.colours = layer.colours + fog * layer.distance**0.5 * (air - layer.colours)
            mirrored = texture(dice, self.width, self.height, self._colour()) if layer.gloss else frames[0]
            for time, frame in enumerate(frames):
                part, picture, covered = self._seen(layer, flow, time, shutter * dice.between(0.7, 1.3))
                if layer.gloss:
                    reflection = np.roll(mirrored, time * round(0.2 * self.speed * dice.between(-1, 1)), 1)[
                        part
                    ]
                    picture[..., :3] += layer.gloss * (reflection * picture[..., 3:] - picture[..., :3])
                if (sigma := defocus * abs(layer.distance - focus)) > 0.4:
                    picture = cv2.GaussianBlur(picture, (0, 0), sigma)
                if time == 1 and relighting:
                    shading = dice.waves(picture.shape[1], picture.shape[0], dice.scale(15, 150))
                    picture[..., :3] *= 1 + relighting * shading
                frame[part] = frame[part] * (1 - picture[..., 3:]) + picture[..., :3]
                tops[time][part][covered] = number
            np.copyto(truth, flow, where=(tops[0] == number)[..., None])
        for frame in frames if fog and dice.chance(0.5) else []:
            frame += 0.04 * dice.waves(self.width, self.height, dice.scale(20, 90)) * (air - frame + 20)
        if self.bed is not None:
            frames = [frame + self.bed for frame in frames]
        elif dice.chance(0.07) and not self.is_screen:
            frames = self._behind_glass(frames)
        targets = self.pixels + truth
        visible = cv2.remap(tops[1], targets, None, cv2.INTER_NEAREST, borderValue=255) == tops[0]
        return frames, truth, visible

    def shot(self, frames: list[Image]) -> list[Image]:
        """The rendered frames in 8 bits, through another camera each time."""
        is_exact = self.is_screen or (self.is_drawn and self.dice.chance(0.5))
        return as_bytes(frames) if is_exact else photographed(self.dice, frames)


def shots_of(seed: int, count: int) -> tuple[list[list[Image]], Image, Image]:
    """The two frames of a scene through `count` cameras, the flow, and where a pixel is seen in both."""
    scene = Scene(seed)
    frames, truth, visible = scene.render()
    if seed % CUT_PERIOD == CUT_PERIOD - 1:
        frames[1] = cv2.resize(Scene(seed + CUT_SEEDS).render()[0][1], frames[0].shape[1::-1])
        truth, visible = truth + np.float32(50), np.zeros_like(visible)
    return [scene.shot(list(frames)) for _ in range(count)], truth, visible


def write_scene(folder: Path, seed: int) -> None:
    cv2.setNumThreads(1)
    (frames,), truth, visible = shots_of(seed, 1)
    folder.mkdir(parents=True, exist_ok=True)
    for name, picture in (("first", frames[0]), ("second", frames[1]), ("visible", visible * np.uint8(255))):
        cv2.imwrite(str(folder / f"{name}.png"), picture)
    cv2.writeOpticalFlow(str(folder / "truth.flo"), truth)


def write_scenes(folder: Path, count: int, first_seed: int) -> list[Path]:
    """Keeps the scenes that are there already."""
    fetch_photographs()
    scenes = {folder / f"{seed:07d}": seed for seed in range(first_seed, first_seed + count)}
    with multiprocessing.get_context("spawn").Pool() as pool:
        pool.starmap(write_scene, [s for s in scenes.items() if not (s[0] / "truth.flo").exists()], 4)
    return list(scenes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("count", type=int)
    parser.add_argument("--seed", type=int, default=0, help="that of the first scene")
    options = parser.parse_args()
    write_scenes(options.folder, options.count, options.seed)
