# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""One stored scene as the network is shown it, and what its answer costs."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np
import torch
from data_set import SHOTS, Pair, read_pair
from faults import with_faults, with_holes
from network import FitNetwork
from overlays import with_overlays
from stages import Settings, Stages
from textures import Image, RandomGenerator
from torch import Tensor
from torch.nn import functional

# A window of a scene has at most this many pixels on the level that is fitted.
MOST_PIXELS = 44_000
# Coarser levels join once the network can serve them, and the rarer troubles once it has learned the
# common cases.
STEPS_WITHOUT_CASCADE, STEPS_WITHOUT_TROUBLES = 600, 2500
# The share of the samples that teaches each level of each preset's cascade.
SAMPLING_WEIGHTS = {
    ("accurate", 0): 0.25,
    ("accurate", 1): 0.07,
    ("accurate", 2): 0.04,
    ("accurate", 3): 0.015,
    ("ultrafast", 0): 0.3,
    ("ultrafast", 1): 0.07,
    ("ultrafast", 2): 0.025,
    ("realtime", 0): 0.18,
    ("realtime", 1): 0.05,
}
# As in kept_change.cpp.
SHARE_GAIN = 1.15
# A cell of a subject counts this many times, and more where subjects are small. A thin thing's counts more
# again, and so does one that leaves the frame.
LEAVING_WEIGHT = 1.5
SUBJECT_WEIGHTS, SUBJECTS_SHARE, THIN_WEIGHT = (3, 10), 0.25, 2
# The network rates the probability of an error below each of these, in pixels of its level.
THRESHOLDS = torch.tensor([3 / 2**level for level in range(5)])[:, None, None]


def _mirrored(pair: Pair, rng: RandomGenerator) -> Pair:
    """Most scenes stay upright, as most footage is."""
    arrays = [array.view(np.uint8) if array.dtype == bool else array for array in vars(pair).values()]
    turn = np.eye(2)
    if rng.bernoulli(0.15):
        arrays, turn = [cv2.transpose(array) for array in arrays], turn[::-1]
    for axis, probability in ((0, 0.2), (1, 0.5)):
        if rng.bernoulli(probability):
            arrays, turn = (
                [cv2.flip(array, axis) for array in arrays],
                np.diag([(1, -1), (-1, 1)][axis]) @ turn,
            )
    return Pair(
        arrays[0], arrays[1], cv2.transform(arrays[2], turn), arrays[3].view(bool), arrays[4].view(bool)
    )


def _window(pair: Pair, rng: RandomGenerator, level: int) -> Pair:
    """A part of both frames. The second's often follows the motion, which a fine level would mostly lose."""
    size = np.array(pair.truth.shape[:2])
    share = min(1, (MOST_PIXELS * 4**level / size.prod()) ** 0.5)
    part = np.minimum(size, -(-size * share // 16) * 16).astype(int)
    start = rng.random.integers(size - part + 1)
    if len(subjects := 8 * np.argwhere(pair.subject[::8, ::8])) and rng.bernoulli(0.7):
        start = np.clip(
            subjects[rng.below(len(subjects))] - rng.random.integers(part // 4, 3 * part // 4),
            0,
            size - part,
        )

    def cut(array: Image, corner: Image) -> Image:
        return array[corner[0] : corner[0] + part[0], corner[1] : corner[1] + part[1]]

    motion = np.median(cut(pair.truth, start)[::16, ::16], axis=(0, 1))[::-1] * rng.bernoulli(0.5)
    moved = np.clip(start + np.rint(motion * rng.between(0.5, 1)).astype(int), 0, size - part)
    truth = cv2.transform(cut(pair.truth, start), np.column_stack([np.eye(2), (start - moved)[::-1]]))
    return Pair(
        cut(pair.first, start),
        cut(pair.second, moved),
        truth,
        cut(pair.visible, start),
        cut(pair.subject, start),
    )


def _weights(wanted: Image, visible: Image, subject: Image) -> Tensor:
    """How much each cell counts, with a mean of 1. By area alone, a lost arm would hardly matter."""
    around = np.dstack([cv2.medianBlur(wanted[::4, ::4, i].copy(), 5) for i in range(2)])
    around = around.repeat(4, 0).repeat(4, 1)[: len(wanted), : wanted.shape[1]]
    is_thin = np.linalg.norm(wanted - around, axis=2) > 1 + 0.1 * np.linalg.norm(around, axis=2)
    of_subject = np.clip(SUBJECTS_SHARE / (subject.mean() + 1e-6), *SUBJECT_WEIGHTS)
    weights = np.where(subject, of_subject, 1) + THIN_WEIGHT * (is_thin & visible)
    return torch.from_numpy((weights / weights.mean()).astype(np.float32))


def loss_of_sample(
    network: FitNetwork, stages: Stages, scene: Path, rng: RandomGenerator, step: int
) -> tuple[Tensor, float, float]:
    """The loss, the logarithm of the mean error, and the share of cells that are confidently wrong."""
    preset, taught = list(SAMPLING_WEIGHTS)[
        rng.random.choice(len(SAMPLING_WEIGHTS), p=list(SAMPLING_WEIGHTS.values()))
    ]
    settings = Settings(preset, taught, step > STEPS_WITHOUT_CASCADE, random_seed=rng.below(1 << 30))
    level, missing = stages.halvings(settings), None
    pair = _mirrored(_window(read_pair(scene, rng.below(SHOTS)), rng, level), rng)
    if step > STEPS_WITHOUT_TROUBLES:
        pair = with_faults(with_overlays(pair, rng, level), rng)
        if rng.bernoulli(0.04):
            pair, missing = with_holes(pair, rng, stages)
    # No motion is no candidate when the caller has a guess.
    settings.may_stand_still = not rng.bernoulli(0.03)
    flows, ratings = network(stages.start(pair.first, pair.second, settings, missing), stages)

    cell = 2 << level
    truth = pair.truth[::cell, ::cell]
    targets = truth + np.dstack(np.meshgrid(*(np.arange(0, size, cell) for size in pair.truth.shape[1::-1])))
    stays = ((targets > -0.5) & (targets < np.array(pair.truth.shape[1::-1]) - 0.5)).all(axis=2)
    visible = torch.from_numpy(pair.visible[::cell, ::cell] & stays)
    wanted = torch.from_numpy(truth / 2**level).permute(2, 0, 1).contiguous()
    weights = _weights(truth / 2**level, visible.numpy(), pair.subject[::cell, ::cell])
    weights = weights * (1 + LEAVING_WEIGHT * torch.from_numpy(~stays))
    weights = weights / weights.mean()
    milder = weights.sqrt() / weights.sqrt().mean()

    # Errors below about a tenth of a pixel hardly matter, unless nothing moves by more than that.
    longest = float(wanted.abs().max())
    tolerance = float(np.clip(longest, 0.1, 1)) if longest > 0 else 1

    def errors(flow: Tensor) -> Tensor:
        return ((flow - wanted).square().sum(0) + 1e-6).sqrt()

    def cost(error: Tensor) -> Tensor:
        """Errors count relative to the scene's own, so that hard scenes do not drown the easy ones."""
        return ((weights * error).mean() + 0.08 * tolerance).log() + 0.5 * (
            milder * (error + 0.15 * tolerance).log()
        ).mean()

    # Nothing is right across a cut, so it teaches the ratings alone.
    has_answer = float(pair.visible.any())
    loss = has_answer * sum(
        share * cost(errors(flow)) for share, flow in zip((0.2, 0.4, 1), flows, strict=True)
    )
    refined = stages.refined(flows[-1], ratings[-1].sigmoid(), keeps_all=True)[:, ::2, ::2]
    fit = flows[-1].detach()
    for share, rating in zip((0.3, 1), ratings, strict=True):
        error = errors(fit + (SHARE_GAIN * rating[1].sigmoid()).clamp(max=1) * (refined - fit))
        is_right = torch.cat([visible[None], visible & (error.detach() < THRESHOLDS)]).float()
        surprise = functional.binary_cross_entropy_with_logits(
            torch.cat([rating[:1], rating[2:7]]), is_right, milder
        )
        loss = loss + share * (has_answer * cost(error) + 0.6 * surprise)
    own = min(level, len(THRESHOLDS) - 1)
    is_misled = visible & (error.detach() > THRESHOLDS[own]) & (ratings[-1][2 + own].detach() > 0)
    return loss, float((error.detach().mean() + 0.02).log()), float((weights * is_misled).mean())
