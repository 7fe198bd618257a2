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
from ._batch import BatchWarning, run

_NAME = "flowfields-batch"
_DESCRIPTION = """Computes the flow of many videos, stacks or frame folders, on local processes or on a Dask
cluster. Each source gets the folder that `flowfields SOURCE OUTDIR` would write."""
_PRESETS = """realtime for live video, ultrafast for video and large frames, accurate (the default) for the
lowest error; or the paper's basic, original, plus, plus-fast and plus-fast-x2"""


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
    add("--backward", metavar="FOLDER", help="gets the backward flows in the same way")
    add("--confidence", metavar="FOLDER", help="gets the confidence images in the same way")
    add("--preset", default="", metavar="NAME", help=_PRESETS)
    add("--data", default="", metavar="NAME", help="the data term")
    add("--params", metavar="FILE", help="parameters in YAML, JSON or XML")
    add("--model", metavar="FILE", help="an ONNX network of your own, for --data=cnn")
    add(
        "--format",
        default="flo",
        metavar="NAME",
        help="flo (the default), png (KITTI), npy, exr, tif, jpg or stmap",
    )
    add("--bound", type=float, metavar="PIXELS", help="for jpg: the flow that becomes 255")
    add("--step", type=int, default=1, metavar="N", help="pair frame i with frame i + N")
    add("--stride", type=int, default=1, metavar="N", help="start a pair on every Nth frame")
    add("--frames", metavar="FIRST:LAST", help="only these frames, counted from 0, with both ends")
    add("--resize", metavar="WxH", help="compute and write the flow at this size; a 0 keeps the aspect ratio")
    add("--channel", type=int, metavar="N", help="use this band of an image or channel of a hyperstack")
    add("--layer", metavar="NAME", help="use this layer of an EXR file")
    add("--damaged", metavar="skip|keep", help="whether the damaged frames of a video are used")
    add("--mask", metavar="IMAGE", help="is 0 where the frames have no data")
    add("--reference", metavar="N|IMAGE", help="write the flow from frame N or an image to every frame")
    add("--motion", metavar="NAME", help="with a reference: free (the default), smooth, affine or rigid")
    add(
        "--backward-confidence",
        metavar="FOLDER",
        help="with a reference, gets the backward flow's confidence",
    )
    add("--resample", metavar="NAME", help="for aligned frames: cubic (the default), linear or nearest")
    add("--aligned", metavar="FOLDER", help="gets each source's frames, pulled back onto the reference")
    add("--points", metavar="FILE", help="follow these points, and write NAME.csv for each source")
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
            algorithm._algorithm = _core.Algorithm(*map(options.pop, ("preset", "data", "params")))
            if model := options.pop("model"):
                algorithm.model = model
            run(algorithm=algorithm, progress=_show_progress if sys.stderr.isatty() else None, **options)
    except (OSError, ImportError, ValueError) as error:
        _show_note(error)
        return 2 if isinstance(error, ValueError) else 1
    except KeyboardInterrupt as interruption:
        print(f"\n{_NAME}: interrupted; run it again to go on", file=sys.stderr)
        return 128 + (signal.SIGTERM if isinstance(interruption, _Terminated) else signal.SIGINT)
    return 0
