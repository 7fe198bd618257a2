"""Runs chunks on other processes. A chunk may run twice, since its files appear complete or not at all."""

from __future__ import annotations

import copy
import multiprocessing
import os
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from . import _core
from ._algorithm import FlowFields

# A chunk is given up when this many local processes have died on it.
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
    except MemoryError:
        return [f"{chunk.source}: there is not enough memory for its frames"]
    return []


def run_on_processes(
    algorithm: FlowFields, chunks: Sequence[Chunk], workers: int | None
) -> Iterator[list[str]]:
    """Yields each chunk's problems as it ends."""
    processors = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    count = min(workers or processors, len(chunks))
    waiting, deaths = deque(chunks), Counter[Chunk]()
    # A pool breaks as a whole, so each process has its own: a death then blames only the chunk that it ran.
    idle: list[ProcessPoolExecutor] = []
    running: dict[Future[list[str]], tuple[ProcessPoolExecutor, Chunk]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < count:
                pool = idle.pop() if idle else _start_process(max(1, processors // count))
                with suppress(BrokenProcessPool):
                    future = pool.submit(compute, algorithm, waiting[0])
                    running[future] = pool, waiting.popleft()
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                pool, chunk = running.pop(future)
                if not isinstance(future.exception(), BrokenProcessPool):
                    idle.append(pool)
                    yield future.result()
                    continue
                deaths[chunk] += 1
                if deaths[chunk] < _ATTEMPTS:
                    waiting.append(chunk)
                else:
                    yield chunk.lost()
    finally:
        for pool in idle + [pool for pool, _ in running.values()]:
            pool.shutdown()


def _start_process(threads: int) -> ProcessPoolExecutor:
    # A forked process would inherit OpenCV's thread pool without its threads.
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _share_processors, (threads,))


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
