# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""What lenses, sensors and codecs do to two frames. Nothing here moves a pixel, so the truth stays exact."""

from __future__ import annotations

import io

import av
import cv2
import numpy as np
from textures import Image, RandomGenerator


def _blurred(frame: Image, sigma: float) -> Image:
    return np.asarray(cv2.GaussianBlur(frame, (0, 0), sigma))


def _shaken(rng: RandomGenerator, frame: Image) -> Image:
    length, angle = rng.scale(3, 20), rng.between(0, np.pi)
    y, x = np.mgrid[-11:12, -11:12]
    along, across = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    kernel = np.clip(length / 2 + 0.5 - np.abs(along), 0, 1) * np.clip(1 - np.abs(across), 0, 1)
    return np.asarray(cv2.filter2D(frame, -1, kernel / kernel.sum()))


def _lens(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    if rng.bernoulli(0.25):
        sigma = rng.scale(0.6, 2.5)
        frames = [_blurred(frame, sigma) for frame in frames]
    for i in range(2):
        if rng.bernoulli(0.08):
            frames[i] = _blurred(frames[i], rng.scale(0.8, 4))
        elif rng.bernoulli(0.08):
            frames[i] = _shaken(rng, frames[i])
    return frames


def with_vignette(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    """The lens darkens the corners, and that pattern stands still whatever the camera does."""
    height, width = frames[0].shape[:2]
    y, x = np.indices((height, width), np.float32)
    centre = np.array([width, height]) * (0.5 + 0.04 * rng.normal(2))
    away = np.hypot(x - centre[0], y - centre[1]) / np.hypot(width / 2, height / 2)
    gain = (1 - rng.between(0.03, 0.45) * away ** rng.between(1.6, 3.5)).astype(np.float32)[..., None]
    return [frame * gain for frame in frames]


def _exposure(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    if rng.bernoulli(0.25):
        flicker = np.exp(rng.scale(0.03, 0.4) * rng.normal(1) + 0.02 * rng.normal(3))
        frames[1] = frames[1] * flicker
    if rng.bernoulli(0.2):
        gain = rng.scale(0.1, 0.6)
        veil = rng.between(0, 230 * (1 - gain)) if rng.bernoulli(0.5) else 0
        frames = [frame * gain + veil for frame in frames]
    return frames


def _sensor(rng: RandomGenerator, frames: list[Image], strength: float) -> list[Image]:
    """Noise that may grow with the light, be shared by the colours, and be smeared by demosaicing."""
    height, width = frames[0].shape[:2]
    channels, shot = 1 if rng.bernoulli(0.3) else 3, rng.between(0, 1)
    smear = rng.scale(0.5, 1.4) if rng.bernoulli(0.4) else 0

    def noise() -> Image:
        values = rng.normal(height, width, channels)
        if smear:
            values = _blurred(values, smear).reshape(values.shape) * (1 + smear)
        return values

    fixed = 0.4 * noise() if rng.bernoulli(0.1) else 0
    return [
        frame + strength * (noise() + fixed) * np.sqrt(1 - shot + shot * np.maximum(frame, 0) / 128)
        for frame in frames
    ]


def _through_video_codec(rng: RandomGenerator, frames: list[Image], harshest: float = 1) -> list[Image]:
    # The lowest rates would leave nothing of a faint image.
    harshness = rng.between(0, min(harshest, 0.3 + float(frames[0].std()) / 50))
    codec, quantiser = (("libx264", 24 + round(24 * harshness)), ("mpeg4", 4 + round(26 * harshness)))[
        rng.below(2)
    ]
    packed = io.BytesIO()
    with av.open(packed, "w", format="matroska") as file:
        settings = {"qp": str(quantiser), "preset": "veryfast"}
        stream = file.add_stream(codec, 25, settings if codec == "libx264" else {})
        stream.height, stream.width = frames[0].shape[:2]
        stream.codec_context.thread_count = 1
        if codec == "mpeg4":
            stream.codec_context.qmin = stream.codec_context.qmax = quantiser
        for frame in [*(av.VideoFrame.from_ndarray(frame, "bgr24") for frame in frames), None]:
            file.mux(stream.encode(frame))
    with av.open(io.BytesIO(packed.getvalue())) as file:
        return [frame.to_ndarray(format="bgr24") for frame in file.decode(video=0)]


def _compressed(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    if rng.bernoulli(0.5):
        return _through_video_codec(rng, frames)
    quality = [cv2.IMWRITE_JPEG_QUALITY, round(rng.scale(6, 70))]
    return [cv2.imdecode(cv2.imencode(".jpg", frame, quality)[1], cv2.IMREAD_COLOR) for frame in frames]


def as_bytes(frames: list[Image]) -> list[Image]:
    return [np.clip(np.rint(frame), 0, 255).astype(np.uint8) for frame in frames]


def _as_video(rng: RandomGenerator, frames: list[Image]) -> list[Image]:
    """A consumer's camera: a little soft, with little noise, and mildly compressed."""
    softness, quality = rng.between(0.3, 1), [cv2.IMWRITE_JPEG_QUALITY, round(rng.between(60, 95))]
    frames = as_bytes(_sensor(rng, [_blurred(frame, softness) for frame in frames], rng.scale(0.3, 3)))
    if rng.bernoulli(0.5):
        return _through_video_codec(rng, frames, 0.3)
    return [cv2.imdecode(cv2.imencode(".jpg", frame, quality)[1], cv2.IMREAD_COLOR) for frame in frames]


def photographed(rng: RandomGenerator, frames: list[Image], is_video: bool = False) -> list[Image]:
    """Two 8-bit frames. Every second scene gets a good camera."""
    if is_video and rng.bernoulli(0.6):
        return _as_video(rng, frames)
    is_good = rng.bernoulli(0.5)
    if not is_good:
        frames = _exposure(rng, _lens(rng, frames))
    contrast = float(frames[0].std()) / 50
    frames = _sensor(rng, frames, rng.scale(0.1, 2.5) if is_good else rng.scale(0.7, 20) * min(1, contrast))
    if rng.bernoulli(0.15):
        frames = [np.dstack([frame[..., 1]] * 3) for frame in frames]
    if rng.bernoulli(0.15):
        frames = [1.6 * frame - 0.6 * _blurred(frame, 1) for frame in frames]
    frames = as_bytes(frames)
    return _compressed(rng, frames) if not is_good and rng.bernoulli(0.45) else frames
