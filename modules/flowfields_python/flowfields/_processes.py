"""Runs chunks on local processes, none of which outlives the run."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import Counter
from collections.abc import Generator, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait

from . import _core
from ._chunks import Chunk, Report

# A chunk is given up when this many processes have died on it.
_ATTEMPTS = 3


@contextmanager
def _interrupts_held() -> Iterator[None]:
    """A new process inherits the blocked signal, so Ctrl-C cannot reach it while it imports."""
    # The resource tracker's first start would unblock the signal.
    resource_tracker.ensure_running()
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class _Worker:
    def __init__(self, threads: int) -> None:
        # A forked process would inherit OpenCV's thread pool without its threads.
        context = multiprocessing.get_context("spawn")
        self.pipe, other_end = context.Pipe()
        self.process = context.Process(target=_serve, args=(other_end, threads), daemon=True)
        with other_end, _interrupts_held():
            self.process.start()

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.pipe.close()


def _serve(pipe: Connection, threads: int) -> None:
    # Ctrl-C reaches every process of the terminal, and the parent deals with it.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    _core.set_num_threads(threads)
    with suppress(EOFError, ConnectionError):
        while True:
            pipe.send(pipe.recv().compute())


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def run_on_processes(chunks: Iterator[Chunk], count: int) -> Generator[tuple[Chunk, Report], None, None]:
    """Yields each chunk with its report as it ends. It takes a chunk only when a process is free."""
    again: list[Chunk] = []
    deaths = Counter[Chunk]()
    # The chunk that each is busy with.
    workers: dict[_Worker, Chunk | None] = {}
    try:
        while True:
            while sum(map(bool, workers.values())) < count and (
                chunk := again.pop() if again else next(chunks, None)
            ):
                idle = (worker for worker, busy in workers.items() if not busy)
                worker = next(idle, None) or _Worker(max(1, _core.processor_count() // count))
                workers[worker] = chunk
                # A dead worker shows below, when its report is read.
                with suppress(ConnectionError):
                    worker.pipe.send(chunk)
            running = [(worker, chunk) for worker, chunk in workers.items() if chunk]
            if not running:
                return
            ready = wait([worker.pipe for worker, _ in running])
            worker, chunk = next(job for job in running if job[0].pipe in ready)
            try:
                report, workers[worker] = worker.pipe.recv(), None
            except (EOFError, ConnectionError):
                del workers[worker]
                worker.stop()
                deaths[chunk] += 1
                if deaths[chunk] < _ATTEMPTS:
                    again.append(chunk)
                    continue
                report = chunk.lost()
            yield chunk, report
    finally:
        for worker in workers:
            worker.stop()
