# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""What the commands that train the fit and the selector have in common."""

from __future__ import annotations

import argparse
import multiprocessing
import os
from multiprocessing.pool import Pool
from pathlib import Path

import cv2
import torch


def prepare_process() -> None:
    torch.set_num_threads(1)
    cv2.setNumThreads(0)
    torch.set_flush_denormal(True)


def workers(most: int) -> Pool:
    return multiprocessing.get_context("spawn").Pool(min(len(os.sched_getaffinity(0)), most), prepare_process)


def save_state(training: object, state: Path) -> None:
    """A run that is stopped while it saves keeps its last state."""
    torch.save(training, partial := state.with_suffix(".partial"))
    partial.replace(state)


def parser_of(description: str | None, shipped: str) -> argparse.ArgumentParser:
    """`shipped` is the name of the run whose weights go into the module."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("library", type=Path, help="what CMakeLists.txt builds")
    parser.add_argument("work", type=Path)
    parser.add_argument("module", type=Path, help="the folder of the module, which receives the results")
    parser.add_argument("--start", type=Path, help="a file of weights to go on from, whose cues may differ")
    parser.add_argument(
        "--trial",
        dest="name",
        default=shipped,
        help="a name for a run that leaves the module alone, and writes NAME.bin in the work folder",
    )
    return parser
