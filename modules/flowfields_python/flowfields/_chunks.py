"""A worker's unit of work. A chunk may run twice, since its files appear complete or not at all."""

from __future__ import annotations

import copy
import os
from dataclasses import dataclass
from pathlib import Path

from . import _core
from ._algorithm import FlowFields

# The problems, the damaged frames, the cuts, the repeats, and the frames that have lost the reference. It has
# built-in types alone, which a Dask scheduler can read.
Report = tuple[list[bytes], list[int], list[int], list[int], list[int]]


def report_of(*problems: str) -> Report:
    return [os.fsencode(problem) for problem in problems], [], [], [], []


@dataclass(frozen=True, eq=False)
class Chunk:
    """Some pairs of a source, each known by its first frame."""

    source: Path
    algorithm: FlowFields
    options: dict[str, bytes]
    # What it takes to read their frames.
    slice: tuple[bytes, bytes]
    pairs: list[int]
    # Files that exist for as long as the run does. Without them the chunk writes nothing.
    leases: list[bytes]

    def failure(self, problem: str) -> Report:
        return report_of(f"{self.source}: {problem}")

    def lost(self) -> Report:
        return self.failure(f"the workers died on the pairs from {self.pairs[0]} on; is there enough memory?")

    def compute(self) -> Report:
        try:
            # A worker's threads may be handed one object, on which they would take turns.
            own = copy.copy(self.algorithm)._algorithm
            return _core.compute_slice(own, self.slice, self.options, self.pairs, self.leases)
        except (OSError, ValueError) as error:
            return report_of(str(error))
        except MemoryError:
            return self.failure("there is not enough memory for its frames")
