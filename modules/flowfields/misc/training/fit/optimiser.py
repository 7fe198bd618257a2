# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""SOAP (Vyas and others, 2024): Adam in the eigenbases of each layer's gradients.

A network this small affords it at a few per cent of a step's time.
"""

from __future__ import annotations

import torch
from torch import Tensor, nn

MOMENTUM, MEMORY = 0.93, 0.99
STEPS_PER_BASIS = 25


def _as_matrix(weight: Tensor, bias: Tensor) -> Tensor:
    return torch.cat([weight.flatten(1), bias[:, None]], 1)


class LayerOptimiser:
    def __init__(self, layer: nn.Conv2d) -> None:
        self.layer = layer
        self.mean = torch.zeros_like(_as_matrix(layer.weight.detach(), layer.bias.detach()))
        self.squares = torch.zeros_like(self.mean)
        self.covariances = [torch.zeros(size, size) for size in self.mean.shape]
        self.bases = [torch.eye(size) for size in self.mean.shape]

    def _turn_bases(self, is_first: bool) -> None:
        """One step of the power method, which keeps each direction's place and so its mean square."""
        for axis, covariance in enumerate(self.covariances):
            matrix = covariance / (covariance.trace() + 1e-30) + 1e-7 * torch.eye(len(covariance))
            if is_first:
                self.bases[axis] = torch.linalg.eigh(matrix.double())[1].flip(1).float()
                continue
            turned = matrix @ self.bases[axis]
            order = (self.bases[axis] * turned).sum(0).argsort(descending=True)
            self.squares = self.squares.index_select(axis, order)
            self.bases[axis] = torch.linalg.qr(turned[:, order])[0]

    def step(self, number: int, rate: float, decay: float) -> None:
        """`number` counts from 1."""
        weight, bias = self.layer.weight, self.layer.bias
        gradient = _as_matrix(weight.grad, bias.grad)
        for covariance, factor in zip(self.covariances, (gradient, gradient.T), strict=True):
            covariance.addmm_(factor, factor.T, beta=MEMORY, alpha=1 - MEMORY)
        if number % STEPS_PER_BASIS == 1 or number < STEPS_PER_BASIS:
            self._turn_bases(number == 1)
        left, right = self.bases
        self.mean.lerp_(gradient, 1 - MOMENTUM)
        self.squares.lerp_((left.T @ gradient @ right).square(), 1 - MEMORY)
        spread = (self.squares / (1 - MEMORY**number)).sqrt() + 1e-8
        change = (
            left
            @ (left.T @ self.mean @ right / spread).clamp(-3, 3)
            @ right.T
            * (rate / (1 - MOMENTUM**number))
        )
        weight.data.mul_(1 - rate * decay).sub_(change[:, :-1].reshape(weight.shape))
        bias.data.sub_(change[:, -1])
