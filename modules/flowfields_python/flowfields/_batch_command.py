"""The command flowfields-batch."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from . import _core
from ._algorithm import FlowFields
from ._batch import OPTIONS, BatchWarning, run

_NAME = "flowfields-batch"
_DESCRIPTION = """Computes the flow of many videos, stacks or frame folders, on local processes or on a Dask
cluster. Each source gets the folder that `flowfields SOURCE OUTDIR` would write. The other outputs
also name a folder, in which each source gets its own."""


class _Terminated(KeyboardInterrupt):
    """SIGTERM ends a run as Ctrl-C does."""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=_NAME, description=_DESCRIPTION, allow_abbrev=False)
    add = parser.add_argument
    add(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help="a video, a multi-page TIFF, a folder of frames, a pipe or -",
    )
    add("--output", required=True, metavar="FOLDER", help="gets a folder per source")
    for name, (placeholder, text, _) in OPTIONS.items():
        add(f"--{name}", metavar=placeholder, help=text, default=argparse.SUPPRESS)
    add("--workers", type=int, metavar="N", help="local processes (default: one per processor)")
    add("--scheduler", metavar="ADDRESS", help="use the workers of this Dask scheduler")
    add("--version", action="version", version=f"{_NAME} {_core.version}")
    return parser


def _show_progress(done: int, total: int) -> None:
    print(f"\r{done} of {total} chunks", end="\n" if done == total else "", file=sys.stderr, flush=True)


def _show_note(message: object, *_: object, **__: object) -> None:
    print(f"{_NAME}: {message}", file=sys.stderr)


def _terminate(*_: object) -> None:
    raise _Terminated


@contextmanager
def _as_a_program() -> Iterator[None]:
    """Prints notes plainly and catches SIGTERM, until it is left."""
    is_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGTERM, _terminate) if is_main else None
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("always", BatchWarning)
            warnings.showwarning = _show_note
            yield
    finally:
        if before is not None:
            signal.signal(signal.SIGTERM, before)


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns 0, 1 for a failure, or 2 for a mistake on the command line."""
    options = vars(_parser().parse_args(arguments))
    try:
        with _as_a_program():
            algorithm = FlowFields()
            algorithm._algorithm = _core.Algorithm(
                options.pop("preset", ""), options.pop("data", ""), options.pop("params", None)
            )
            if model := options.pop("model", ""):
                algorithm.model = model
            run(algorithm=algorithm, progress=_show_progress if sys.stderr.isatty() else None, **options)
    except (OSError, ImportError, ValueError) as error:
        _show_note(error)
        return 2 if isinstance(error, ValueError) else 1
    except KeyboardInterrupt as interruption:
        print(f"\n{_NAME}: interrupted; run it again to go on", file=sys.stderr)
        return 128 + (signal.SIGTERM if isinstance(interruption, _Terminated) else signal.SIGINT)
    return 0
