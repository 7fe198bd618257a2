"""The class FlowFields."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._arrays import as_frames, as_image, with_nan_for_mask
from ._parameters import KEYS, Parameters, apply_values, stored_values

Floats = NDArray[np.float32]


class FlowFields(Parameters):
    """Dense optical flow by the Flow Fields method: `cv::optflow::FlowFields`.

    Frames are H x W, H x W x 3 (BGR) or H x W x 4 arrays of one shape and type, with any range of values. A
    flow is H x W x 2 and holds (dx, dy): `first[y, x]` moves to `second[y + dy, x + dx]`.
    Pixels that are NaN or masked have no data: their flow comes from their neighbours, with confidence 0.

    When a call's first frame is the last call's second, its features are reused. Calls release the GIL, and
    those on one object take turns. Bad input raises a ValueError that names the cause.
    """

    __module__ = "flowfields"
    __slots__ = ()

    def __init__(
        self, preset: str | None = None, data_term: str = "default", **parameters: float | str
    ) -> None:
        """The preset and the data term set all parameters, and the keywords then change single ones.

        Presets: "accurate", "ultrafast", "realtime", and the paper's "basic", "original", "plus",
        "plus-fast" and "plus-fast-x2". Without one it is "accurate", or "plus-fast" as soon as a data term or
        a parameter of the paper's method is named.
        Data terms of the paper's presets: "default", "census", "sift", "sift-flow" and "cnn".
        """
        if not isinstance(preset, (str, type(None))) or not isinstance(data_term, str):
            raise TypeError(
                f'preset and data_term are {preset!r} and {data_term!r}: use names, such as "accurate"'
            )
        self._algorithm = _core.Algorithm(preset or "", data_term, None)
        for name in parameters:
            if name not in KEYS:
                raise TypeError(f"unknown parameter '{name}': use one of {', '.join(KEYS)}")
        apply_values(self._algorithm, {KEYS[name]: value for name, value in parameters.items()})

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> FlowFields:
        """Reads a parameter file in YAML, JSON or XML. A bad one raises an OSError that names it."""
        algorithm = cls()
        algorithm._algorithm = _core.Algorithm("", "", str(Path(path)))
        return algorithm

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the parameters, in the format of the extension: .yml, .yaml, .json or .xml."""
        extension = Path(path).suffix.lower()
        if extension not in (".yml", ".yaml", ".json", ".xml"):
            raise ValueError(f"{path}: unknown format: use .yml, .json or .xml")
        _core.write_file(os.fspath(path), self._algorithm.write(extension))

    def calc(self, first: ArrayLike, second: ArrayLike, initial_flow: ArrayLike | None = None) -> Floats:
        """The dense flow. With `use_initial_flow`, `initial_flow` adds seeds wherever it is not NaN."""
        return self._algorithm.calc(*self._inputs(first, second, initial_flow))[0]

    def calc_with_confidence(
        self, first: ArrayLike, second: ArrayLike, initial_flow: ArrayLike | None = None
    ) -> tuple[Floats, Floats]:
        """The flow, and an H x W confidence from 0 to 1 that is low where a pixel is hidden or unmatched."""
        return self._algorithm.calc_with_confidence(*self._inputs(first, second, initial_flow))

    def calc_bidirectional(self, first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats]:
        """The forward and the backward flow, from one search."""
        return self._algorithm.calc_bidirectional(*self._inputs(first, second, None))

    def calc_all(
        self, first: ArrayLike, second: ArrayLike, initial_flow: ArrayLike | None = None
    ) -> tuple[Floats, Floats, Floats]:
        """The flow, the backward flow and the flow's confidence, from one search."""
        return self._algorithm.calc_all(*self._inputs(first, second, initial_flow))

    def calc_field(
        self, first: ArrayLike, second: ArrayLike, initial_flow: ArrayLike | None = None
    ) -> tuple[Floats, NDArray[np.bool_]]:
        """The raw correspondence field with its outliers, and where it survives the outlier filter."""
        field, valid = self._algorithm.calc_field(*self._inputs(first, second, initial_flow))
        return field, valid != 0

    def calc_matches(self, first: ArrayLike, second: ArrayLike) -> tuple[Floats, Floats]:
        """The filtered matches: two N x 2 arrays of (x, y), in the first frame and in the second."""
        sources, targets = self._algorithm.calc_matches(*self._inputs(first, second, None))
        return sources.reshape(-1, 2).astype(np.float32), targets.reshape(-1, 2).astype(np.float32)

    def collect_garbage(self) -> None:
        """Frees the features of the last second frame."""
        self._algorithm.collect_garbage()

    @property
    def preset(self) -> str:
        """The preset that the parameters started from."""
        return str(stored_values(self._algorithm)["preset"])

    @property
    def data_term(self) -> str:
        """The data term in use, never "default"."""
        return str(stored_values(self._algorithm)["dataTerm"])

    @property
    def edge_map(self) -> Floats | None:
        """The first frame's edge strength: H x W floats from 0 to 1, or uint8. None uses its gradient."""
        edges = self._algorithm.get_edge_map()
        return edges if edges.size else None

    @edge_map.setter
    def edge_map(self, edges: ArrayLike | None) -> None:
        image = as_image(edges, "edge_map")
        self._algorithm.set_edge_map(image if image.dtype == np.uint8 else image.astype(np.float32))

    def __copy__(self) -> FlowFields:
        copy = type(self).__new__(type(self))
        copy._algorithm = _core.Algorithm("", "", None)
        copy._algorithm.copy_from(self._algorithm)
        return copy

    def __getstate__(self) -> dict[str, Any]:
        return {
            "parameters": {"formatVersion": 3, **stored_values(self._algorithm)},
            "edge_map": self.edge_map,
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._algorithm = _core.Algorithm("", "", None)
        # Earlier releases stored no version.
        apply_values(self._algorithm, {"formatVersion": 1, **state["parameters"]})
        self.edge_map = state["edge_map"]

    def __repr__(self) -> str:
        return f"<flowfields.FlowFields preset={self.preset!r} data_term={self.data_term!r}>"

    def _inputs(
        self, first: ArrayLike, second: ArrayLike, initial_flow: ArrayLike | None
    ) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
        if initial_flow is not None and not self.use_initial_flow:
            raise ValueError("initial_flow would be ignored: set use_initial_flow to True")
        if initial_flow is not None and np.ma.is_masked(initial_flow):
            initial_flow = with_nan_for_mask(initial_flow, np.dtype(np.float32))
        start = as_image(initial_flow, "initial_flow").astype(np.float32, copy=False)
        return *as_frames(first, second), start
