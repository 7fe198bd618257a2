"""Times all that users call, in Python and through the program, as multiples of a plain call of the preset.

calls.py PROGRAM FIRST SECOND [PRESET]

The plain call takes 8-bit colour frames of the same size. The program's rows give what one more pair of a
stack costs it, and the last row gives the milliseconds of a whole process on two images.
"""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import cv2
import flowfields
import numpy as np
from numpy.typing import NDArray

Image = NDArray[Any]
SIZES = (64, 64), (854, 480), (3840, 2160)
KINDS: dict[str, Callable[[Image], Image]] = {
    "colour": lambda frame: frame,
    "grey": lambda frame: cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY),
    "16 bits": lambda frame: frame.astype(np.uint16) * 16,
    "floats": lambda frame: frame.astype(np.float32) / 255,
}


def seconds_of(call: Callable[[], object]) -> float:
    """The least time of the runs that fill a fifth of a second, after one that warms up."""
    call()
    times: list[float] = []
    while sum(times) < 0.2:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def library_times(first: Image, second: Image, preset: str) -> Iterator[tuple[str, float]]:
    method = flowfields.FlowFields(preset)
    for kind, convert in KINDS.items():
        a, b = convert(first), convert(second)
        yield f"calc, {kind}", seconds_of(lambda a=a, b=b: method.calc(a, b))  # type: ignore[misc]
    yield "confidence", seconds_of(lambda: method.calc_with_confidence(first, second))
    yield "both ways", seconds_of(lambda: method.calc_bidirectional(first, second))
    yield "matches", seconds_of(lambda: method.calc_matches(first, second))
    for motion in "rigid", "affine", "smooth", "free":
        tracker = flowfields.Tracker(method, first, motion)
        yield f"tracker, {motion}", seconds_of(lambda tracker=tracker: tracker.track(second))  # type: ignore[misc]
    yield "its backward flow", seconds_of(tracker.backward)
    flow = method.calc(first, second)
    yield "warp", seconds_of(lambda: flowfields.warp(second, flow))
    yield "to_color", seconds_of(lambda: flowfields.to_color(flow))


def program_times(program: str, first: Image, second: Image, preset: str) -> Iterator[tuple[str, float]]:
    pairs = max(2, min(200, 20_000_000 // first.size))
    with tempfile.TemporaryDirectory() as folder:

        def run(*words: str) -> float:
            start = time.perf_counter()
            subprocess.run(
                [program, *words, f"--preset={preset}"], cwd=folder, check=True, capture_output=True
            )
            return time.perf_counter() - start

        plain = [cv2.IMWRITE_TIFF_COMPRESSION, 1]
        cv2.imwritemulti(
            str(Path(folder, "stack.tif")), [(first, second)[i % 2] for i in range(pairs + 2)], plain
        )
        one = run("stack.tif", "one", "--frames=0:1")
        for name in "flo", "npy", "png", "exr", "stmap", "tif", "jpg":
            bound = ["--bound=20"] * (name == "jpg")
            yield f"program, {name}", (run("stack.tif", name, f"--format={name}", *bound) - one) / pairs
        for name, frame in ("a.tif", first), ("b.tif", second):
            cv2.imwrite(str(Path(folder, name)), frame, plain)
        yield "process, ms", run("a.tif", "b.tif", "out.flo")


def main(program: str, first_file: str, second_file: str, preset: str = "ultrafast") -> None:
    rows: dict[str, list[float]] = {}
    for size in SIZES:
        first, second = (cv2.resize(np.asarray(cv2.imread(file)), size) for file in (first_file, second_file))
        times = dict([*library_times(first, second, preset), *program_times(program, first, second, preset)])
        rows.setdefault("plain call, ms", []).append(1000 * times["calc, colour"])
        for name, seconds in times.items():
            rows.setdefault(name, []).append(seconds / (0.001 if "ms" in name else times["calc, colour"]))
    print(f"{'':20}" + "".join(f"{f'{width}x{height}':>12}" for width, height in SIZES))
    for name, values in rows.items():
        print(f"{name:20}" + "".join(f"{value:12.2f}" for value in values))


if __name__ == "__main__":
    main(*sys.argv[1:])
