"""The way of one source through a batch."""

from __future__ import annotations

import copy
import os
import time
from collections.abc import Iterator
from pathlib import Path

from . import _core
from ._algorithm import FlowFields
from ._chunks import Chunk, Report, report_of

# Each chunk decodes from the last key frame, so a long video gets longer chunks, up to a point.
_USUAL_CHUNKS, _LONG_CHUNK = 32, 256
# A network file system may take this long to show another machine's files.
_VISIBLE_AFTER_SECONDS = 3


class SourceRun:
    """It holds the source's folders from its first chunk to the report of its last."""

    def __init__(
        self, path: Path, algorithm: FlowFields, options: dict[str, bytes], chunk_pairs: int
    ) -> None:
        self.path, self.algorithm, self.options = path, copy.copy(algorithm), options
        self.source = _core.Source(self.algorithm._algorithm, os.fspath(path), options)
        pairs = self.source.pairs
        size = max(chunk_pairs, min(-(-len(pairs) // _USUAL_CHUNKS), _LONG_CHUNK))
        if not self.source.is_divisible():
            size = len(pairs)
        self.parts = [pairs[start : start + size] for start in range(0, len(pairs), size)]
        self.done = 0
        self.problems: list[str] = []
        self.notes: list[str] = []
        self._report = report_of()
        self._unseen: list[int] = []

    def chunks(self) -> Iterator[Chunk]:
        try:
            self.notes += map(os.fsdecode, self.source.claim(self.algorithm._algorithm))
        except OSError as error:
            self.problems.append(str(error))
            self.done = len(self.parts)
            return
        for part in self.parts:
            if pairs := self.source.missing(part) if self.source.is_divisible() else part:
                frames = self.source.slice(pairs[0], pairs[-1])
                yield Chunk(self.path, self.algorithm, self.options, frames, pairs, self.source.leases())
            else:
                self._count_part()

    def take(self, chunk: Chunk, report: Report) -> None:
        problems, damaged_frames, cuts, repeats, lost_frames = report
        self._report[0].extend(problems)
        self._report[1].extend(damaged_frames)
        self._report[2].extend(cuts)
        self._report[3].extend(repeats)
        self._report[4].extend(lost_frames)
        if not problems and not damaged_frames:
            self._unseen += self.source.missing(chunk.pairs)
        self._count_part()

    def _count_part(self) -> None:
        self.done += 1
        if self.done < len(self.parts):
            return
        deadline = time.monotonic() + _VISIBLE_AFTER_SECONDS
        while (unseen := self.source.missing(self._unseen)) and time.monotonic() < deadline:
            time.sleep(0.2)
        if unseen:
            self.problems.append(
                f"{os.fsdecode(self.options['output'])}: {len(unseen)} flows that the workers wrote are not "
                "here: all workers must share the output under the same path"
            )
        problems, notes = self.source.finish(sorted(self._report[0]), *self._report[1:])
        self.problems += map(os.fsdecode, problems)
        self.notes += map(os.fsdecode, notes)
        self.source.release()
