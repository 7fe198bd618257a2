"""Runs chunks on other processes. A chunk may run twice, since its files appear complete or not at all."""

from __future__ import annotations

import copy
import multiprocessing
import os
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from pathlib import Path

from . import _core
from ._algorithm import FlowFields

# How often in a row the local processes may die without finishing a chunk.
_ATTEMPTS = 3


@dataclass(frozen=True)
class Chunk:
    """The pairs of a source from `start` up to `stop`, or to its end."""

    source: Path
    folder: Path
    format: str
    start: int
    stop: int | None

    def lost(self) -> list[str]:
        return [f"{self.source}: the workers died on the pairs from {self.start} on; is there enough memory?"]


def compute(algorithm: FlowFields, chunk: Chunk) -> list[str]:
    """Returns the chunk's problems."""
    try:
        # A worker's threads may be handed one object, on which they would take turns.
        own = copy.copy(algorithm)._algorithm
        own.compute_pairs(chunk.source, chunk.folder, chunk.format, chunk.start, chunk.stop)
    except OSError as error:
        return str(error).splitlines()
    return []


def run_on_processes(
    algorithm: FlowFields, chunks: Sequence[Chunk], workers: int | None
) -> Iterator[list[str]]:
    """Yields each chunk's problems as it ends."""
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    pending, attempts = list(chunks), 0
    while pending and attempts < _ATTEMPTS:
        attempts += 1
        count = min(workers or processors, len(pending))
        # A forked process would inherit OpenCV's thread pool without its threads.
        context = multiprocessing.get_context("spawn")
        pool = ProcessPoolExecutor(count, context, _share_processors, (max(1, processors // count),))
        try:
            futures = {pool.submit(compute, algorithm, chunk): chunk for chunk in pending}
            for future in as_completed(futures):
                report = future.result()
                pending.remove(futures[future])
                attempts = 0
                yield report
        except BrokenProcessPool:
            continue
        finally:
            pool.shutdown(cancel_futures=True)
    yield from (chunk.lost() for chunk in pending)


def _share_processors(threads: int) -> None:
    _core.set_num_threads(threads)


def run_on_cluster(algorithm: FlowFields, chunks: Sequence[Chunk], address: str) -> Iterator[list[str]]:
    """Yields each chunk's problems as it ends. Dask hands a dead worker's chunks to the others."""
    try:
        import distributed
    except ImportError as error:
        raise ImportError("a scheduler needs Dask: pip install distributed") from error

    with distributed.Client(address, set_as_default=False) as client:
        futures = {client.submit(compute, algorithm, chunk, pure=False): chunk for chunk in chunks}
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                yield future.result()
            except distributed.KilledWorker:
                yield futures[future].lost()
