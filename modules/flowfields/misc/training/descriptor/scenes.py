# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Generated pairs of frames with exact flow: two textured layers that move, through an imperfect camera."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np
import skimage.data
from numpy.typing import NDArray

Image = NDArray[np.float32]

# The images of scikit-image's own package that are in the public domain or under CC0.
IMAGES = ("astronaut", "brick", "camera", "chelsea", "coffee", "grass", "gravel", "retina", "rocket")
SIDE = 80
# Frames are drawn larger and then cut, so that blur and the network's window see no border.
MARGIN = 24


@dataclass
class Pair:
    """Two SIDE x SIDE frames of RGB from 0 to 1, and for each pixel of the first its place in the second."""

    first: Image
    second: Image
    targets: Image
    visible: NDArray[np.bool_]


class SceneGenerator:
    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)
        images = [np.dstack([getattr(skimage.data, name)()] * 3)[..., :3] for name in IMAGES]
        images += [self._dead_leaves() for _ in range(6)]
        self.textures: list[Image] = [
            cv2.resize(image, None, fx=zoom, fy=zoom, interpolation=cv2.INTER_AREA).astype(np.float32) / 255
            for image in images
            for zoom in (1, 0.6, 0.35)
        ]

    def pair(self) -> Pair:
        side = SIDE + 2 * MARGIN
        motions = [self._motion(side, 3), self._motion(side, 10)]
        layers = [self._layer(side, motion) for motion in motions]
        mask = self._outline(side) if self.random.random() < 0.4 else np.zeros((side, side), np.float32)
        masks = [mask, cv2.warpAffine(mask, motions[1], (side, side))]
        streaks = [self._streaks() for _ in layers]
        frames = []
        for time in (0, 1):
            back, front = (cv2.filter2D(layer[time], -1, blur[time]) for layer, blur in zip(layers, streaks))
            opacity = cv2.filter2D(masks[time], -1, streaks[1][time])[..., None]
            frames.append(back + opacity * (front - back))

        pixels = np.dstack([*np.meshgrid(range(side), range(side)), np.ones((side, side))])
        in_front = mask > 0.5
        targets = np.where(in_front[..., None], pixels @ motions[1].T, pixels @ motions[0].T).astype(
            np.float32
        )
        visible = in_front | (cv2.remap(masks[1], targets, None, cv2.INTER_LINEAR) < 0.5)
        cut = np.s_[MARGIN:-MARGIN, MARGIN:-MARGIN]
        first, second = self._photographed([frame[cut] for frame in frames])
        return Pair(first, second, targets[cut] - MARGIN, visible[cut])

    def _log_uniform(self, low: float, high: float) -> float:
        return float(np.exp(self.random.uniform(np.log(low), np.log(high))))

    def _dead_leaves(self) -> NDArray[np.uint8]:
        image = np.zeros((512, 512, 3), np.uint8)
        for _ in range(9000):
            colour = self.random.uniform(30, 220) + self.random.normal(0, 15, 3)
            radius = round(2 / np.sqrt(self.random.uniform(0.0005, 1)))
            cv2.circle(
                image, self.random.integers(0, 512, 2).tolist(), radius, colour.tolist(), -1, cv2.LINE_AA
            )
        return image

    def _motion(self, side: int, shift: float) -> NDArray[np.float64]:
        """An affine map about the centre, with a change of scale, a turn and a shear."""
        strength = self._log_uniform(0.01, 0.15)
        shape = np.eye(2) * np.exp(self.random.normal(0, strength)) + self.random.normal(
            0, strength / 2, (2, 2)
        )
        centre = np.full(2, side / 2)
        return np.column_stack([shape, centre - shape @ centre + self.random.normal(0, shift, 2)])

    def _layer(self, side: int, motion: NDArray[np.float64]) -> list[Image]:
        """A part of a texture before and after the motion, in new colours and with a new contrast."""
        texture = self.textures[self.random.integers(len(self.textures))]
        centre = self.random.uniform(0.2, 0.8, 2) * texture.shape[1::-1]
        view = cv2.getRotationMatrix2D(centre.tolist(), self.random.uniform(0, 360), self._log_uniform(1, 2))
        view[:, 2] += side / 2 - centre
        views = [
            cv2.warpAffine(
                texture, to_frame, (side, side), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT
            )
            for to_frame in (view, motion @ np.vstack([view, [0, 0, 1]]))
        ]
        colours = np.eye(3)[self.random.permutation(3)] + self.random.normal(0, 0.12, (3, 3))
        colours *= self._log_uniform(0.06, 1.5)
        base = self.random.uniform(0.08, 0.8) * np.exp(self.random.normal(0, 0.15, 3))
        recolouring = np.column_stack([colours, base - colours @ cv2.mean(views[0])[:3]])
        return [cv2.transform(image, recolouring) for image in views]

    def _outline(self, side: int) -> Image:
        angles = np.sort(self.random.uniform(0, 2 * np.pi, 7))
        radii = self.random.uniform(15, 55, 7)
        corners = self.random.uniform(MARGIN, side - MARGIN, 2) + (radii * [np.cos(angles), np.sin(angles)]).T
        mask = np.zeros((side, side), np.uint8)
        cv2.fillPoly(mask, [corners.astype(np.int32)], 255, cv2.LINE_AA)
        return mask.astype(np.float32) / np.float32(255)

    def _streaks(self) -> list[Image]:
        """A layer's motion blur in the two frames, which is similar but not the same."""
        if self.random.random() < 0.5:
            return [np.ones((1, 1), np.float32)] * 2
        length = self._log_uniform(2, 22)
        direction = self.random.uniform(0, np.pi)
        kernels = []
        for _ in range(2):
            reach = min(length * np.exp(self.random.normal(0, 0.3)) / 2, 14)
            angle = direction + self.random.normal(0, 0.2)
            y, x = np.mgrid[-int(reach) - 1 : int(reach) + 2, -int(reach) - 1 : int(reach) + 2]
            along, across = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
            kernel = np.clip(reach + 0.5 - np.abs(along), 0, 1) * np.clip(1 - np.abs(across), 0, 1)
            kernels.append((kernel / kernel.sum()).astype(np.float32))
        return kernels

    def _photographed(self, frames: list[Image]) -> list[Image]:
        """Adds defocus, a change of lighting, noise and rounding. Some cameras are grey."""
        defocus = self._log_uniform(0.2, 1.5)
        lighting = self._log_uniform(0.01, 0.2)
        noise = self._log_uniform(0.2, 4)
        channels = 1 if self.random.random() < 0.2 else 3
        photos = []
        for frame in frames:
            light = cv2.GaussianBlur(frame, (0, 0), defocus * np.exp(self.random.normal(0, 0.15)))
            gain = cv2.resize(np.exp(self.random.normal(0, lighting, (3, 3))), (SIDE, SIDE))
            light = light * gain[..., None] + self.random.normal(0, lighting / 8)
            levels = 255 * light[..., :channels] + self.random.normal(0, noise, (SIDE, SIDE, channels))
            photo = np.clip(np.round(levels), 0, 255) / 255
            photos.append(np.broadcast_to(photo, frame.shape).astype(np.float32))
        return photos
