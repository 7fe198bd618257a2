# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""People, animals and wheels: jointed bodies, of which every bone is a layer that turns about its joint."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import cv2
import numpy as np
from layers import Layer, shift
from textures import Image, RandomGenerator, texture


@dataclass
class Bone:
    """It lies as in the second frame, in pixels."""

    start: Image
    end: Image
    # Half its width at both ends.
    radii: tuple[float, float]
    # From the first frame to the second.
    motion: Image
    # Bones with the same number wear the same.
    cloth: int
    # A wheel has its hub at the start, and its rim at the end.
    is_wheel: bool = False
    # The bone that it hangs on.
    parent: Bone | None = None


def _direction(angle: float) -> Image:
    """0 points down."""
    return np.array([np.sin(angle), np.cos(angle)])


class Skeleton:
    """The bones of one body, from the back to the front. Lengths are shares of its size."""

    def __init__(self, rng: RandomGenerator, centre: Image, size: float, motion: Image, swing: float) -> None:
        """`swing` is about how far a joint turns between the frames, in radians."""
        self.rng, self.size, self.swing = rng, size, swing
        self.build = rng.scale(0.65, 1.5)
        self.root = Bone(centre, centre, (0, 0), motion, 0)
        self.bones: list[Bone] = []
        (self._person, self._animal, self._rider)[rng.random.choice(3, p=(0.55, 0.3, 0.15))]()

    def _bone(
        self,
        parent: Bone,
        along: float,
        angle: float,
        shape: tuple[float, float, float],
        cloth: int,
        swing: float = 1,
    ) -> Bone:
        """A bone that hangs on its parent. `shape` is its length, and its radii at both ends."""
        joint = parent.start + along * (parent.end - parent.start)
        length, axis = self.size * shape[0] * self.rng.between(0.7, 1.15), _direction(angle)
        turn, stretch = np.clip(self.swing * swing * self.rng.normal(2) * (1, 0.25), -0.6, 0.6)
        own = np.eye(3)
        # A bone that swings towards the camera grows shorter.
        own[:2, :2] = np.array([[np.cos(turn), -np.sin(turn)], [np.sin(turn), np.cos(turn)]])
        own[:2, :2] = (np.eye(2) + stretch * np.outer(axis, axis)) @ own[:2, :2]
        start, end = (max(0.8, self.size * self.build * radius) for radius in shape[1:])
        motion = shift(joint) @ own @ shift(-joint) @ parent.motion
        return Bone(joint, joint + length * axis, (start, end), motion, cloth, parent=parent)

    def _limb(
        self,
        parent: Bone,
        along: float,
        angle: float,
        shapes: list[tuple[float, float, float]],
        cloths: list[int],
    ) -> list[Bone]:
        bones = []
        for shape, cloth in zip(shapes, cloths, strict=True):
            parent, along = self._bone(parent, along, angle, shape, cloth), 1
            bones.append(parent)
            angle += self.rng.between(-0.9, 0.9)
        return bones

    def _person(self) -> None:
        rng = self.rng
        compact = rng.between(-3, 3) if rng.bernoulli(0.12) else rng.between(-0.4, 0.4)
        trunk = self._bone(self.root, 0, np.pi + compact, (0.3, 0.075, 0.085), 0, 0.25)
        head = self._bone(trunk, 1.3, np.pi + compact, (0.05, 0.05, 0.055), 2 + rng.below(2), 0.5)
        sleeves = [2 * rng.bernoulli(0.2), 2 * rng.bernoulli(0.6), 2]
        trousers = [1, 1 + rng.bernoulli(0.35), 3]
        arm = [(0.18, 0.033, 0.027), (0.16, 0.026, 0.018), (0.06, 0.02, 0.016)]
        leg = [(0.25, 0.052, 0.037), (0.24, 0.035, 0.022), (0.08, 0.024, 0.018)]
        sides = []
        for _ in range(2):
            side = self._limb(trunk, 0, compact + 0.5 * float(rng.normal()), leg, trousers)
            side += self._limb(trunk, 0.95, compact + 1.1 * float(rng.normal()), arm, sleeves)
            if rng.bernoulli(0.15):
                # A racket, a stick or a strap.
                side.append(
                    self._bone(side[-1], 1, rng.between(0, 7), (0.35, 0.006, rng.scale(0.005, 0.04)), 3)
                )
            sides.append(side)
        self.bones += [*sides[0], trunk, head, *sides[1]]

    def _animal(self) -> None:
        rng = self.rng
        ahead = rng.between(1.2, 1.9) * (1 - 2 * rng.below(2))
        girth, shank = rng.between(0.1, 0.17), rng.scale(0.012, 0.04)
        trunk = self._bone(self.root, 0, ahead, (rng.between(0.25, 0.65), girth, girth), 0, 0.15)
        coat = [0, rng.bernoulli(0.3), 3 * rng.bernoulli(0.3)]
        leg = [(0.28, 2.2 * shank, 1.1 * shank), (0.24, shank, 0.8 * shank), (0.06, shank, shank)]
        legs = [self._limb(trunk, i % 2, 0.4 * float(rng.normal()), leg, coat) for i in range(4)]
        neck = [(rng.scale(0.15, 0.4), rng.scale(0.025, 0.09), rng.scale(0.02, 0.06)), (0.17, 0.06, 0.03)]
        head = self._limb(trunk, 1.05, ahead * rng.between(0.7, 1.8), neck, coat[:2])
        tail = self._limb(trunk, -0.15, -ahead * rng.between(0.2, 1.5), [(0.16, 0.02, 0.015)] * 2, coat[1:])
        self.bones += [*legs[0], *legs[1], *tail, trunk, *head, *legs[2], *legs[3]]

    def _rider(self) -> None:
        radius, spin = self.rng.between(0.12, 0.24), self.rng.scale(0.3, 2)
        for side in (-1, 1):
            fork = self._bone(self.root, 0, side * self.rng.between(0.6, 1), (0.48, 0.012, 0.01), 4, 0.1)
            wheel = self._bone(fork, 1, 0, (radius, 0, self.rng.scale(0.008, 0.045)), 5, spin)
            self.bones += [replace(wheel, is_wheel=True), fork]
        self._person()


def _depths(rng: RandomGenerator, bone: Bone, offsets: Image) -> tuple[Image, Image]:
    """How far inside the bone each offset from its start lies, and that as a share of its radius."""
    axis = (bone.end - bone.start).astype(np.float32)
    if bone.is_wheel:
        away, rim = np.linalg.norm(offsets, axis=2), np.linalg.norm(axis)
        depth = bone.radii[1] - np.abs(away - rim)
        if spokes := rng.below(8) * rng.bernoulli(0.6):
            across = away * np.abs(np.sin(spokes * np.arctan2(offsets[..., 0], offsets[..., 1]))) / spokes
            depth = np.maximum(depth, np.minimum(rng.scale(0.4, 0.2 * rim + 0.5) - across, rim - away))
        return depth, depth / bone.radii[1]
    along = np.clip(offsets @ axis / (axis @ axis), 0, 1)
    radius = bone.radii[0] + along * (bone.radii[1] - bone.radii[0])
    radius = radius * (1 + 0.12 * rng.waves(along.shape[1], len(along), 2 + 1.5 * bone.radii[0])[..., 0])
    depth = radius - np.linalg.norm(offsets - along[..., None] * axis, axis=2)
    return depth, depth / radius


def _wardrobe(rng: RandomGenerator, side: int, colour: Callable[[], Image]) -> list[Image]:
    """Six kinds of cloth, skin or fur, as squares. Most are almost plain."""
    cloths = []
    for _ in range(6):
        base = colour() * (rng.between(0.15, 0.6) if rng.bernoulli(0.25) else 1)
        share = rng.scale(0.5, 1.2) if rng.bernoulli(0.35) else rng.scale(0.03, 0.4)
        folds = rng.scale(0.02, 0.2) * rng.waves(side, side, rng.scale(2.5, 4 + side / 10))
        cloths.append(
            ((base + share * (texture(rng, side, side, base) - base)) * np.exp(folds)).astype(np.float32)
        )
    return cloths


def layers_of_body(
    rng: RandomGenerator, skeleton: Skeleton, colour: Callable[[], Image], distance: float
) -> list[Layer]:
    """`colour` gives that of a cloth."""
    boxes = []
    for bone in skeleton.bones:
        reach = 1.4 * max(bone.radii) + 2 + bone.is_wheel * np.linalg.norm(bone.end - bone.start)
        ends = np.array([bone.start, bone.start if bone.is_wheel else bone.end])
        boxes.append(
            (np.floor(ends.min(0) - reach), np.ceil(np.ptp(ends, axis=0) + 2 * reach).astype(int) + 1)
        )
    side = max(size.max() for _, size in boxes)
    cloths, roundness = _wardrobe(rng, side, colour), rng.between(0, 0.5)
    flutter, shimmer = rng.scale(0.05, 0.6), rng.scale(0.01, 0.15) * rng.bernoulli(0.7)
    layers = []
    for bone, (corner, size) in zip(skeleton.bones, boxes, strict=True):
        offsets = np.dstack(np.meshgrid(np.arange(size[0]), np.arange(size[1]))) + corner - bone.start
        depth, share = _depths(rng, bone, offsets.astype(np.float32))
        x, y = rng.random.integers(side - size + 1)
        shade = 1 + roundness * (np.sqrt(np.clip(share, 0, 1)) - 0.7) + 0.06 * rng.normal(1)
        colours = (cloths[bone.cloth][y : y + size[1], x : x + size[0]] * shade[..., None]).astype(np.float32)
        length = 6 + 3 * max(bone.radii)
        bending = min(0.06, flutter * skeleton.swing) * length, length
        opacity = np.clip(depth + 0.5, 0, 1).astype(np.float32)
        layers.append(
            Layer(colours, opacity, corner, bone.motion, bending, distance, is_subject=True, shimmer=shimmer)
        )
    return layers


def shadows_of(rng: RandomGenerator, body: list[Layer]) -> list[Layer]:
    """The body's shape, cast on the ground at its feet."""
    ground = np.array([0, max(layer.corner[1] + len(layer.colours) for layer in body)])
    flat = np.array(
        [
            [1, rng.between(-1.2, 1.2), 0],
            [0, rng.between(0.15, 0.5) * (1 - 2 * rng.below(2)), 0],
            [0, 0, 1],
        ]
    )
    cast, darkness, softness = (
        shift(ground) @ flat @ shift(-ground),
        rng.between(0.1, 0.4),
        rng.scale(0.7, 3),
    )
    shadows = []
    for layer in body:
        placed = cast @ shift(layer.corner)
        box = np.array([[(0, 0), (1, 0), (0, 1), (1, 1)]], float) * layer.colours.shape[1::-1]
        ends = cv2.perspectiveTransform(box, placed)[0]
        corner, size = np.floor(ends.min(0)) - 6, np.ptp(ends, axis=0).astype(int) + 13
        opacity = cv2.GaussianBlur(
            cv2.warpAffine(layer.opacity, (shift(-corner) @ placed)[:2], size), (0, 0), softness
        )
        motion = cast @ layer.motion @ np.linalg.inv(cast)
        shadows.append(
            Layer(
                np.zeros((*opacity.shape, 3), np.float32), darkness * opacity, corner, motion, is_shadow=True
            )
        )
    return shadows
