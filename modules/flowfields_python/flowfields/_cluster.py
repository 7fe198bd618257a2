"""Runs chunks on the workers of a Dask scheduler, which hands a dead worker's chunks to the others."""

from __future__ import annotations

import pickle
import threading
from collections import Counter
from collections.abc import Generator, Iterator
from typing import Any

from . import _core
from ._chunks import Chunk, Report

_threads_lock = threading.Lock()


class _Task:
    """Computes a chunk when it is unpickled. The scheduler sees only bytes, so it needs no package."""

    def __init__(self, chunk: Chunk, slots: dict[str, int]) -> None:
        self.arguments = chunk, slots

    def __reduce__(self) -> tuple[Any, ...]:
        return _compute, self.arguments


def _host_of(address: str) -> str:
    return address.rpartition(":")[0]


def _compute(chunk: Chunk, slots: dict[str, int]) -> Report:
    """`slots` has the number of tasks that each host runs at once. They share its processors."""
    import distributed

    share = max(1, _core.processor_count() // slots.get(_host_of(distributed.get_worker().address), 1 << 30))
    with _threads_lock:
        if _core.get_num_threads() != share:
            _core.set_num_threads(share)
    return chunk.compute()


def run_on_cluster(chunks: Iterator[Chunk], address: str) -> Generator[tuple[Chunk, Report], None, None]:
    """Yields each chunk with its report as it ends. It takes only as many as keep the workers busy."""
    try:
        import distributed
    except ImportError as error:
        raise ImportError("a scheduler needs Dask: pip install distributed") from error

    with distributed.Client(address, set_as_default=False) as client:
        running: dict[Any, Chunk] = {}
        ended = distributed.as_completed(loop=client.loop)
        while True:
            slots = Counter[str]()
            for worker, threads in client.nthreads().items():
                slots[_host_of(worker)] += threads
            # A cluster that grows with its queue needs some to start with.
            while len(running) < 2 * sum(slots.values()) + 32 and (chunk := next(chunks, None)):
                future = client.submit(pickle.loads, pickle.dumps(_Task(chunk, dict(slots))), pure=False)
                running[future] = chunk
                ended.add(future)
            if not running:
                return
            future = next(ended)
            chunk = running.pop(future)
            try:
                report = future.result()
            except distributed.KilledWorker:
                report = chunk.lost()
            except (ImportError, AttributeError) as error:
                raise ImportError(
                    f"a Dask worker lacks this release of flowfields ({error}): install it on every worker"
                ) from error
            except (OSError, ValueError) as error:
                report = chunk.failure(f"a worker cannot take the settings: {error}")
            yield chunk, report
