# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""Runs the library's tracker on a generated clip, and keeps a square of each comparison with its answer."""

from __future__ import annotations

import ctypes
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from clips import SIZE, Clip
from textures import Image, RandomGenerator

CLIPS, SIDE = 383, 40
# In one frame.
MOST_COMPARISONS = 4
# As in FlowFields::Preset: ACCURATE, ULTRAFAST twice, and REALTIME.
PRESETS = 5, 6, 6, 7


class Comparisons(NamedTuple):
    # N x channels x SIDE x SIDE, as the library's 16 bits.
    cues: Image
    # N x 2 x SIDE x SIDE x 2: how far the held and the other flow are off.
    misses: Image
    visible: Image


@cache
def _loaded(path: Path) -> ctypes.CDLL:
    library = ctypes.CDLL(str(path))
    library.selectorHeader.restype, library.startRecording.restype = ctypes.c_char_p, ctypes.c_void_p
    return library


def header_of(path: Path) -> bytes:
    return bytes(_loaded(path).selectorHeader())


def names_of_cues(header: bytes) -> list[str]:
    """In the order of the selector's inputs."""
    history, candidate, comparison = (line.split()[1:] for line in header.decode().splitlines()[1:])
    return [*history, *(f"{side} {name}" for side in ("held", "other") for name in candidate), *comparison]


def _pointer(array: Image) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def _shots(work: Path, seed: int) -> Iterator[tuple[Image, Image, Image]]:
    """Drawing a clip takes longer than following it, so clips are stored and come again."""
    if not (path := work / f"clip{seed % CLIPS}.npz").exists():
        frames, flows, visible = map(np.array, zip(*Clip(seed % CLIPS).shots(), strict=True))
        np.savez(partial := work / f"partial{seed}.npz", frames=frames, flows=flows, visible=visible)
        partial.replace(path)
    with np.load(path) as stored:
        frames, flows, visible = stored["frames"], stored["flows"], stored["visible"]
    if seed // CLIPS % 2:
        frames, flows, visible = (
            frames[:, :, ::-1, ::-1].copy(),
            flows[:, :, ::-1] * np.array([-1, 1], np.float32),
            visible[:, :, ::-1],
        )
    return zip(frames, flows, visible, strict=True)


def recorded(path: Path, work: Path, weights: bytes, seed: int) -> tuple[Comparisons, float]:
    """The comparisons of a clip, and the mean logarithm of the error of its visible pixels."""
    library, rng, shots = _loaded(path), RandomGenerator(seed), _shots(work, seed)
    first = next(shots)[0]
    preset = PRESETS[seed % len(PRESETS)]
    recording = ctypes.c_void_p(library.startRecording(weights, len(weights), preset, _pointer(first), *SIZE))
    track, trouble = np.zeros((*SIZE[::-1], 2), np.float32), np.ones(SIZE[::-1])
    found, errors = [], []
    for frame, truth, visible in shots:
        # Squares are mostly taken where the tracker has just been wrong.
        centre = np.unravel_index(
            rng.random.choice(trouble.size, p=trouble.ravel() / trouble.sum()), trouble.shape
        )
        top, left = (
            int(at) // 4 * 4
            for at in np.clip(np.subtract(centre, SIDE // 2), 0, np.subtract(SIZE[::-1], SIDE))
        )
        cues = np.empty((MOST_COMPARISONS, len(names_of_cues(header_of(path))), SIDE, SIDE), np.int16)
        flows, window = (
            np.empty((MOST_COMPARISONS, 2, SIDE, SIDE, 2), np.float32),
            np.s_[top : top + SIDE, left : left + SIDE],
        )
        count = library.recordFrame(
            recording, _pointer(frame), left, top, SIDE, _pointer(cues), _pointer(flows), _pointer(track)
        )
        found += [
            (cues[i], (flows[i] - truth[window]).clip(-999, 999).astype(np.float16), visible[window])
            for i in range(count)
        ]
        error = np.linalg.norm(track - truth, axis=2)
        trouble = 0.2 + visible * np.minimum(error, 2).astype(float)
        errors += [np.log(error[visible] + 0.1).mean()] if visible.any() else []
    library.endRecording(recording)
    return Comparisons(*map(np.array, zip(*found, strict=True))), float(np.mean(errors)) if errors else np.nan
