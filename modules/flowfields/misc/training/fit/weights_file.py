# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The file of weights, as src/learned/network/fit_network.hpp describes it."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
import torch
from network import FitNetwork, Layer
from stages import parsed_cues

FIRST_LINE, LINES = "flowfields-fit 1", 6
# As in layer_kernel.hpp.
ACTIVATION_BITS, WEIGHT_BITS = 9, 12


def limit_weights(layer: torch.nn.Conv2d) -> None:
    """The library adds up the rows of a filter, and their sum must fit its 16 bits."""
    largest = 7.98 / layer.kernel_size[0]
    layer.weight.data.clamp_(-largest, largest)


def packed_layers(layers: Iterable[torch.nn.Conv2d]) -> bytes:
    """Half a step in each bias makes the kernel's shift round."""
    parts = []
    for layer in layers:
        assert layer.bias is not None
        weights = layer.weight.detach().permute(0, 2, 3, 1) * 2**WEIGHT_BITS
        biases = (layer.bias.detach() * 2**ACTIVATION_BITS + 0.5) * 2**WEIGHT_BITS
        parts += [
            weights.round().numpy().astype("<i2").tobytes(),
            biases.round().numpy().astype("<i4").tobytes(),
        ]
    return b"".join(parts)


def packed(network: FitNetwork) -> bytes:
    lists = {"channels": [str(count) for count in network.channels], **network.cues}
    lines = [FIRST_LINE, *(" ".join([kind, *names]) for kind, names in lists.items())]
    return "".join(f"{line}\n" for line in lines).encode() + packed_layers(network.layers)


def unpacked(file: bytes) -> FitNetwork:
    *header, rest = file.split(b"\n", LINES)
    if len(header) < LINES or header[0] != FIRST_LINE.encode():
        raise ValueError(f"these are no weights of the learned fit: they must begin with '{FIRST_LINE}'")
    cues = parsed_cues([line.decode() for line in header[1:]])
    channels = tuple(map(int, cues.pop("channels")))
    network = FitNetwork(cues, channels)
    unpack_layers(rest, network.layers)
    return network


def unpack_layers(values: bytes, layers: list[Layer]) -> None:
    start = 0
    for layer in layers:
        shape = layer.weight.permute(0, 2, 3, 1).shape
        weights = np.frombuffer(values, "<i2", shape.numel(), start)
        biases = np.frombuffer(values, "<i4", shape[0], start + weights.nbytes)
        start += weights.nbytes + biases.nbytes
        layer.weight.data.copy_(torch.tensor(weights / 2**WEIGHT_BITS).view(shape).permute(0, 3, 1, 2))
        layer.bias.data.copy_(torch.tensor((biases / 2**WEIGHT_BITS - 0.5) / 2**ACTIVATION_BITS))


def take_over(earlier: list[Layer], layers: list[Layer]) -> None:
    """Gives `layers` the earlier weights. Cues and channels that are new to them have no effect at first."""
    for old, layer in zip(earlier, layers, strict=True):
        outputs = min(old.out_channels, layer.out_channels)
        layer.bias.data[:outputs] = old.bias.data[:outputs]
        for i, name in enumerate(layer.inputs):
            layer.weight.data[:outputs, i] = (
                old.weight.data[:outputs, old.inputs.index(name)] if name in old.inputs else 0
            )
