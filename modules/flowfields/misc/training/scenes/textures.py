# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""What the layers of a generated scene look like: their textures and their outlines."""

from __future__ import annotations

from functools import cache
from typing import Any

import cv2
import numpy as np
import PIL.Image
import PIL.ImageDraw
import PIL.ImageFont
from numpy.typing import NDArray
from photographs import font, photograph

# Arrays of float32. Colours run from 0 to 255.
Image = NDArray[Any]


class RandomGenerator:
    """The random choices of one scene."""

    def __init__(self, seed: int) -> None:
        self.random = np.random.default_rng(seed)

    def bernoulli(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def between(self, low: float, high: float) -> float:
        return float(self.random.uniform(low, high))

    def scale(self, low: float, high: float) -> float:
        """Every factor between the two is as likely as any other."""
        return float(np.exp(self.between(np.log(low), np.log(high))))

    def below(self, count: int) -> int:
        return int(self.random.integers(count))

    def normal(self, *shape: int) -> Image:
        return self.random.standard_normal(shape, np.float32)

    def waves(self, width: int, height: int, length: float, channels: int = 1) -> Image:
        """Smooth noise with a deviation of about 1, which changes over `length` pixels."""
        coarse = self.normal(int(height / length) + 2, int(width / length) + 2, channels)
        waves: Image = cv2.resize(coarse, (width, height), interpolation=cv2.INTER_CUBIC)
        return waves.reshape(height, width, channels)


@cache
def dead_leaves(variant: int) -> Image:
    """Overlapping shapes of all sizes, which have the statistics of a photograph."""
    rng = RandomGenerator(variant)
    image = np.full((512, 512, 3), 128, np.uint8)
    for _ in range(7000):
        colour = (rng.between(30, 220) + 12 * rng.normal(3)).tolist()
        x, y, radius = rng.below(512), rng.below(512), round(1.5 / np.sqrt(rng.between(0.0003, 1)))
        if variant % 2:
            axes = radius, max(1, round(radius * rng.between(0.2, 1)))
            cv2.ellipse(image, (x, y), axes, rng.between(0, 180), 0, 360, colour, -1, cv2.LINE_AA)
        else:
            cv2.rectangle(image, (x, y), (x + radius, y + round(radius * rng.scale(0.3, 3))), colour, -1)
    return image.astype(np.float32)


def _clouds(rng: RandomGenerator) -> Image:
    slope = rng.between(0.2, 1)
    octaves = [rng.waves(256, 256, length) * length**slope for length in (1.5, 3, 6, 12, 24, 48)]
    grey = np.sum(octaves, axis=0)
    return np.asarray(128 + 40 * grey / grey.std() + 5 * rng.waves(256, 256, 30, 3))


def _repeating(rng: RandomGenerator) -> Image:
    """Tiles, a fence or a facade, with faint differences between the repeats."""
    width, height = round(rng.scale(5, 50)), round(rng.scale(5, 50))
    tile = cv2.resize(rng.normal(1 if rng.bernoulli(0.4) else 3, 3), (width, height), interpolation=0)
    pattern = np.tile(tile, (384 // height, 384 // width))[..., None]
    dirt = rng.scale(0.5, 12) * rng.waves(pattern.shape[1], pattern.shape[0], rng.scale(2, 20), 3)
    return np.asarray(cv2.GaussianBlur(128 + 45 * pattern + dirt, (0, 0), 0.6))


def texture(rng: RandomGenerator, width: int, height: int, base: Image) -> Image:
    """A surface of any kind and contrast, around the colour `base`."""
    kind = rng.between(0, 1)
    if kind < 0.66:
        source = photograph(rng.random)
    elif kind < 0.77:
        source = dead_leaves(rng.below(6))
    else:
        source = _clouds(rng) if kind < 0.9 else _repeating(rng)
    centre = rng.between(0, source.shape[1]), rng.between(0, source.shape[0])
    angle = rng.between(0, 360) if rng.bernoulli(0.6) else 90 * rng.below(4)
    view = cv2.getRotationMatrix2D(
        centre, angle, rng.scale(0.7, 1.6) if rng.bernoulli(0.7) else rng.scale(1.5, 5)
    )
    view[:, 2] += np.subtract((width / 2, height / 2), centre)
    image = cv2.warpAffine(
        source, view, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT
    )
    contrast = rng.scale(0.35, 1.3) if rng.bernoulli(0.82) else rng.scale(0.01, 0.35)
    colours = contrast * (np.eye(3)[rng.random.permutation(3)] + 0.06 * rng.normal(3, 3))
    # Dark surfaces have little contrast too.
    colours *= min(1, 0.2 + float(base.mean()) / 110)
    image = cv2.transform(image, np.column_stack([colours, base - colours @ cv2.mean(image)[:3]]))
    return np.asarray(image * np.exp(rng.scale(0.02, 0.3) * rng.waves(width, height, rng.scale(40, 200))))


def view(rng: RandomGenerator, width: int, height: int) -> Image:
    """An upright photograph in its own colours, with its sky above."""
    image = photograph(rng.random, is_outdoors=True)
    zoom = max(width / image.shape[1], height / image.shape[0]) * rng.between(0.75, 1.1)
    placed = np.diag([zoom, zoom, 1])[:2]
    placed[:, 2] = (np.array([width, height]) - zoom * np.array(image.shape[1::-1])) * rng.random.random(2)
    return np.asarray(
        cv2.warpAffine(image, placed, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REFLECT)
    )


def road(rng: RandomGenerator, width: int, height: int, vanishing: Image) -> Image:
    """Asphalt with little grain, shadows, and lines that run towards the vanishing point."""
    grey = rng.between(40, 170)
    grain = rng.scale(0.3, 6) * rng.waves(width, height, rng.scale(1.2, 4))
    image = np.clip(grey + 4 * rng.normal(3) + grain, 0, 255).astype(np.uint8)
    for _ in range(rng.below(6)):
        end, spread = width * rng.between(-1, 2), np.array([width * rng.scale(0.005, 0.03), 0])
        ray = np.array([end, height]) - vanishing
        near, far = (1.1, 0) if rng.bernoulli(0.5) else sorted(rng.random.random(2))
        corners = [
            vanishing + along * (ray + side * spread)
            for along, side in ((near, 1), (near, -1), (far, -1), (far, 1))
        ]
        cv2.fillPoly(
            image, [np.array(corners, np.int32)], [min(255, grey * rng.between(0.7, 2))] * 3, cv2.LINE_AA
        )
    shadows = cv2.resize(rng.waves(width // 4, height, rng.scale(6, 40)), (width, height))[..., None]
    shade = rng.between(0, 0.6) * rng.bernoulli(0.5) * np.clip(rng.scale(1, 8) * (shadows - 0.4), 0, 1)
    return np.asarray(image * (1 - shade), np.float32)


def inked(rng: RandomGenerator, colours: Image, opacity: Image) -> Image:
    """The colours of a shape, with the dark line that a cartoon draws around it."""
    inside = cv2.erode(opacity, np.ones((3, 3), np.uint8), iterations=1 + rng.below(3))
    return np.asarray(colours * inside[..., None])


def plain(rng: RandomGenerator, width: int, height: int, base: Image) -> Image:
    """A wall, a sky or the paint of a cartoon: one colour, with a few marks or none."""
    image = np.full((height, width, 3), base, np.uint8)
    for _ in range(rng.below(6)):
        colour = np.clip(base + 50 * rng.normal(3), 0, 255).tolist()
        centre = rng.below(width), rng.below(height)
        axes = round(rng.scale(3, 60)), round(rng.scale(3, 60))
        cv2.ellipse(image, centre, axes, rng.between(0, 180), 0, 360, colour, -1, cv2.LINE_AA)
    shading = rng.scale(0.003, 0.1) * rng.bernoulli(0.5) * rng.waves(width, height, rng.scale(80, 300))
    return np.asarray(image * np.exp(shading), np.float32)


def partly_textured(rng: RandomGenerator, width: int, height: int, base: Image) -> Image:
    """A surface with any amount of texture, from none to full."""
    paint, amount = plain(rng, width, height, base), rng.between(-0.5, 1.3)
    if amount <= 0:
        return paint
    return np.asarray(paint + min(amount, 1) ** 3 * (texture(rng, width, height, base) - paint), np.float32)


def grain(rng: RandomGenerator, width: int, height: int, base: Image) -> Image:
    """Asphalt, sand, carpet or plaster: fine detail, and nothing larger."""
    strength = rng.scale(0.015, 0.16)
    detail = rng.waves(width, height, rng.scale(1.3, 7)) + rng.between(0, 0.6) * rng.waves(
        width, height, rng.scale(3, 20)
    )
    return np.asarray(base * (1 + strength * detail), np.float32)


def particles(rng: RandomGenerator, width: int, height: int) -> Image:
    """Tracers in a fluid, or cells under a microscope."""
    lit = rng.random.random((height, width), np.float32) < rng.scale(0.01, 0.15)
    sigma = rng.scale(0.6, 1.6)
    spots = cv2.GaussianBlur(lit * (1 + 0.2 * rng.normal(height, width)), (0, 0), sigma)
    return np.dstack([spots * (rng.between(100, 250) * 2 * np.pi * sigma**2)] * 3).astype(np.float32)


def stars(rng: RandomGenerator, width: int, height: int) -> Image:
    """A few spots on an empty ground, which may be dark or bright."""
    lit = rng.random.random((height, width), np.float32) < rng.scale(1e-4, 2e-3)
    sigma = rng.scale(0.8, 3)
    spots = (
        cv2.GaussianBlur(lit * rng.random.uniform(30, 220, lit.shape), (0, 0), sigma) * 2 * np.pi * sigma**2
    )
    sky = rng.between(5, 50) + spots
    return np.dstack([sky if rng.bernoulli(0.75) else 255 - sky] * 3).astype(np.float32)


def regular(rng: RandomGenerator, width: int, height: int, period: float) -> Image:
    """Dots, a grid, a chessboard or the bars of a fence, with hardly any difference between the repeats."""
    angle = rng.between(0, np.pi) * rng.bernoulli(0.4)
    x, y = np.meshgrid(np.arange(width) / period, np.arange(height) / period)
    across, down = (np.abs((x * np.cos(a) + y * np.sin(a)) % 1 - 0.5) for a in (angle, angle + np.pi / 2))
    radius = rng.between(0.1, 0.3)
    depth = (
        radius - np.hypot(across, down),
        radius / 2 - np.minimum(across, down),
        np.minimum(np.abs(across - 0.25), np.abs(down - 0.25)) * np.sign((across - 0.25) * (down - 0.25)),
        radius - np.minimum(across, 8 * down),
    )[rng.random.choice(4, p=(0.4, 0.2, 0.2, 0.2))]
    ground, paint = rng.random.permutation([rng.between(20, 110), rng.between(140, 230)])[
        :, None
    ] + 8 * rng.normal(2, 3)
    dirt = rng.scale(0.3, 6) * rng.bernoulli(0.5) * rng.waves(width, height, rng.scale(3, 40))
    return np.asarray(
        ground + np.clip(depth * period + 0.5, 0, 1)[..., None] * (paint - ground) + dirt, np.float32
    )


def outline(rng: RandomGenerator, side: int) -> Image:
    """The opacity of a blob, a box, a figure with limbs, branches or a grating, in a square."""
    mask = np.zeros((side, side), np.uint8)
    kind, centre = rng.between(0, 1), np.full(2, side / 2)
    if kind < 0.55:
        count = 4 if kind < 0.12 else 5 + rng.below(25)
        angles = np.linspace(0, 2 * np.pi, count, endpoint=False) + rng.between(0, 7)
        radii = 1 - rng.between(0.1, 0.7) * rng.random.random(count)
        corners = np.column_stack([np.cos(angles) * rng.between(0.4, 1), np.sin(angles)]) * radii[:, None]
        cv2.fillPoly(mask, [(centre + 0.48 * side * corners).astype(np.int32)], 255, cv2.LINE_AA)
    elif kind < 0.95:
        thickest = side / 5 if kind < 0.8 else max(3, side / 30)
        for _ in range(2 + rng.below(6)):
            joints = np.clip(centre + np.cumsum(side / 7 * rng.normal(4, 2), axis=0), 0.1 * side, 0.9 * side)
            thickness = max(1, round(thickest * rng.between(0.3, 1)))
            cv2.polylines(mask, [joints.astype(np.int32)], False, 255, thickness, cv2.LINE_AA)
    else:
        period = 8 + rng.below(30)
        mask[2:-2, 2:-2] = 255 * (np.arange(side - 4) % period < 2 + rng.below(period // 3))
    return np.asarray(mask, np.float32) / np.float32(255)


def lettering(rng: RandomGenerator, width: int, height: int) -> Image:
    """The opacity of a line of text in any font."""
    words = "".join("  aeioutnrsdlhgyWMT17,?"[rng.below(23)] for _ in range(6 + rng.below(30)))
    canvas = PIL.Image.new("L", (width, height))
    PIL.ImageDraw.Draw(canvas).text(
        (rng.below(width // 2), rng.below(height) - 10),
        words.upper() if rng.bernoulli(0.15) else words,
        255,
        PIL.ImageFont.truetype(font(rng.random), round(rng.scale(13, 48))),
    )
    return np.asarray(canvas, np.float32) / np.float32(255)


def caption(rng: RandomGenerator, width: int, height: int) -> tuple[Image, Image]:
    """The colours and the opacity of bright letters, mostly with a dark outline or a shadow."""
    letters = lettering(rng, width, height)
    if rng.bernoulli(0.25):
        letters = (letters > 0.4).astype(np.float32)
    rim = cv2.dilate(letters, cv2.getStructuringElement(cv2.MORPH_ELLIPSE, (1 + 2 * rng.below(3),) * 2))
    opacity = np.maximum(rim, np.roll(letters, (2, 2), (0, 1)) * rng.bernoulli(0.2))
    ink = np.array([rng.between(0, 255) if rng.bernoulli(0.3) else 255, 255, 255], np.float32)
    return (letters / np.maximum(opacity, 1e-3))[..., None] * ink, opacity
