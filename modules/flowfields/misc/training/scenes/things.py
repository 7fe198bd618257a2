# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""What made things look like: painted bodies with equal parts, pages of text, and patches of light."""

from __future__ import annotations

import cv2
import numpy as np
import PIL.Image
import PIL.ImageDraw
import PIL.ImageFont
from photographs import font
from textures import Image, RandomGenerator, outline, partly_textured, texture


def any_colour(rng: RandomGenerator) -> Image:
    return np.asarray(np.clip(rng.between(15, 250) + rng.scale(2, 35) * rng.normal(3), 5, 252))


def gradient(rng: RandomGenerator, width: int, height: int, base: Image) -> Image:
    """One colour, which may change evenly in one direction."""
    slope = rng.scale(0.005, 0.2) * rng.bernoulli(0.75) * rng.normal(2) * (rng.between(0, 0.6) ** 2, 1)
    x, y = np.meshgrid(np.arange(width) - width / 2, np.arange(height) - height / 2)
    return np.asarray(base + (slope[0] * x + slope[1] * y)[..., None] * (1 + 0.3 * rng.normal(3)), np.float32)


def _part(rng: RandomGenerator, side: int) -> tuple[Image, Image]:
    """The colours and the opacity of a wheel, a pane, a button or a badge."""
    if rng.bernoulli(0.25):
        return texture(rng, side, side, any_colour(rng)), outline(rng, max(side, 16))[:side, :side]
    away = np.abs(np.dstack(np.meshgrid(*[np.linspace(-1, 1, side)] * 2)))
    power = (2, 2, 4, 20)[rng.below(4)]
    radius = ((away * (1, rng.scale(1, 2.5) ** (power > 2))) ** power).sum(axis=2) ** (1 / power)
    colours = np.zeros((side, side, 3), np.float32) + any_colour(rng).astype(np.float32)
    for ring in sorted(rng.random.uniform(0.2, 0.85, rng.below(3)), reverse=True):
        colours[radius < ring] = any_colour(rng)
    if rng.bernoulli(0.25):
        colours += texture(rng, side, side, np.full(3, 128.0)) - 128
    return colours, np.clip((1 - radius) * side / 2, 0, 1).astype(np.float32)


def painted_body(rng: RandomGenerator, width: int, height: int) -> tuple[Image, Image]:
    """The colours and the opacity of a vehicle, a box or a door, with rows of equal parts."""
    base = any_colour(rng)
    colours = (gradient if rng.bernoulli(0.65) else partly_textured)(rng, width, height, base)
    rim = 2 + round(min(width, height) * rng.between(0, 0.2))
    corners = np.array(
        [(rim, rim), (width - rim, rim), (width - rim, height - rim), (rim, height - rim)], float
    )
    # Each corner may be cut off.
    points = [
        corner + rng.between(0.05, 0.4) * is_cut * (corners[(i + side) % 4] - corner)
        for i, corner in enumerate(corners)
        for is_cut in [rng.bernoulli(0.3)]
        for side in (-1, 1)
    ]
    mask = np.zeros((height, width), np.uint8)
    if rng.bernoulli(0.2):
        cv2.ellipse(
            mask,
            (width // 2, height // 2),
            (width // 2 - rim, height // 2 - rim),
            0,
            0,
            360,
            255,
            -1,
            cv2.LINE_AA,
        )
    else:
        cv2.fillPoly(mask, [np.array(points, np.int32)], 255, cv2.LINE_AA)
    opacity = mask.astype(np.float32) / np.float32(255)
    for _ in range(rng.below(4)):
        side = max(6, round(min(width, height, 170) * rng.scale(0.08, 0.45)))
        part, cover = _part(rng, side)
        count = min(1 + rng.below(4) + rng.below(6) * rng.bernoulli(0.2), width // (side + 2))
        top = height - side - 1 if rng.bernoulli(0.4) else rng.below(height - side)
        ends = rng.between(0.02, 0.3), rng.between(0.7, 0.98)
        for share in np.linspace(*ends, count) if count > 1 else [rng.between(0.1, 0.9)]:
            left = round(share * (width - side))
            at = np.s_[top : top + side, left : left + side]
            colours[at] += cover[..., None] * (part - colours[at])
            opacity[at] = np.maximum(opacity[at], cover)
    colours = cv2.GaussianBlur(colours, (0, 0), rng.between(0.4, 0.9))
    return (colours, opacity) if rng.bernoulli(0.85) else (cv2.transpose(colours), cv2.transpose(opacity))


def page(rng: RandomGenerator, width: int, height: int, filled_share: float) -> Image:
    """Lines of text at an even pitch, in a light or a dark theme, with a rule or an image here and there."""
    paper = rng.between(225, 255) if rng.bernoulli(0.6) else rng.between(10, 60)
    ink = np.clip(255 - paper + np.sign(paper - 128) * rng.between(-20, 70), 0, 255)
    size = round(rng.scale(9, 22))
    letters, face = PIL.Image.new("L", (width, height)), PIL.ImageFont.truetype(font(rng.random), size)
    alphabet = np.array(list("   eeeaaiioouttnnrssdlhcmgpbfywkvETAS0123.,()"))
    alphabet = alphabet[: (len(alphabet), 24)[rng.below(2)]]
    left, longest = round(width * rng.between(0.02, 0.4)), rng.between(0.3, 1.2) * width / size * 1.8
    for top in range(rng.below(size), height, round(size * rng.between(1.15, 2.1))):
        if rng.bernoulli(filled_share):
            line = "".join(rng.random.choice(alphabet, 2 + round(longest * rng.between(0.2, 1))))
            PIL.ImageDraw.Draw(letters).text((left, top), line, 255, face)
    tint = rng.scale(0.5, 8) * rng.normal(3)
    image = np.asarray(paper + tint + (ink - paper) * np.asarray(letters)[..., None] / 255, np.float32)
    for _ in range(rng.below(3) * rng.bernoulli(0.4)):
        part = image[rng.below(height - 8) :, rng.below(width - 8) :][
            : round(rng.scale(1, 90)), : round(rng.scale(30, 250))
        ]
        part[:] = texture(rng, part.shape[1], len(part), any_colour(rng)) if len(part) > 8 else ink
    return image


def patch_of_light(rng: RandomGenerator, side: int) -> Image:
    """By how much it darkens, in a square: a shadow, or below 0 a beam."""
    if rng.bernoulli(0.5):
        shape = outline(rng, side)
    else:
        shape = np.zeros((side, side), np.float32)
        axes = [round(side * rng.between(0.15, 0.42)) for _ in range(2)]
        cv2.ellipse(shape, (side // 2, side // 2), axes, rng.between(0, 180), 0, 360, 1, -1)
    depth = rng.between(0.15, 0.7) if rng.bernoulli(0.8) else -rng.between(0.15, 0.8)
    return np.asarray(
        depth
        * cv2.GaussianBlur(shape, (0, 0), min(rng.scale(0.8, 8), side / 30), borderType=cv2.BORDER_CONSTANT)
    )
