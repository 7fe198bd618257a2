"""A batch from its sources to its report. `batch.py` is its public face."""

from __future__ import annotations

import copy
import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Union

from . import _core
from ._algorithm import FlowFields
from ._cluster import run_on_cluster
from ._processes import run_on_processes
from ._sources import SourceRun

AnyPath = Union[str, "os.PathLike[str]"]


class BatchError(OSError):
    """Some flows are missing. The message has a line per cause, and all other flows were written."""

    __module__ = "flowfields.batch"


class BatchWarning(UserWarning):
    """No flow is missing, but the user should know of it: above all, a flow across a cut between scenes."""

    __module__ = "flowfields.batch"


def run(
    sources: AnyPath | Iterable[AnyPath] | Mapping[AnyPath, AnyPath],
    output: AnyPath,
    algorithm: FlowFields | None = None,
    *,
    format: str = "flo",
    bound: float | None = None,
    step: int = 1,
    stride: int = 1,
    frames: tuple[int | None, int | None] | str | None = None,
    resize: tuple[int, int] | str | None = None,
    mask: AnyPath | None = None,
    channel: int | None = None,
    layer: str | None = None,
    damaged: str | None = None,
    backward: AnyPath | None = None,
    confidence: AnyPath | None = None,
    reference: int | AnyPath | None = None,
    motion: str | None = None,
    backward_confidence: AnyPath | None = None,
    resample: str | None = None,
    aligned: AnyPath | None = None,
    points: AnyPath | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    chunk_pairs: int = 16,
    progress: Callable[[int, int], object] | None = None,
) -> list[Path]:
    """Writes one flow per pair of frames of each source, and returns the sources' folders.

    A rerun computes only what is missing. In a script, call it under `if __name__ == "__main__":`.

    sources: Videos, multi-page TIFFs or folders of frames. A source's folder in `output` has its name,
        without a file's extension; a mapping gives each source another. A source may also be a pipe, or "-"
        for the standard input, whose folder is "stdin".
    algorithm: The settings; by default `FlowFields()`.
    format: "flo", "png" (KITTI's), "npy", "exr", "tif", "jpg" or "stmap".
    bound: For "jpg": the flow that becomes 255, and whose negative becomes 0.
    step, stride: A pair is frame i and frame i + `step`, for each i that is a multiple of `stride`.
    frames: The first and the last frame to use, counted from 0. Either may be None.
    resize: The width and the height to compute and write the flow at. A 0 keeps the aspect ratio.
    mask: An image file that is 0 where the frames have no data.
    channel: The band of an image or the channel of a hyperstack to use, counted from 0.
    layer: The layer of an EXR file to use.
    damaged: "keep" uses the damaged frames of a video as the decoder gives them. The default is "skip".
    backward, confidence: Each gets a folder per source, as `output` does.
    reference: Write the flow from this frame to every other one. It may also be an image's file. One
        worker follows a whole source, and `backward` then gets the flow from each frame to the reference.
    motion: With a reference, what the flow may do: "free" (the default), "smooth", "affine" or "rigid".
    backward_confidence: With a reference, gets the confidence of the backward flow, as `confidence` does.
    resample: How aligned frames are sampled: "cubic" (the default), "linear" or "nearest".
    aligned: With a reference, gets a folder per source, of its frames pulled back onto the reference. For a
        single source it may also be a .tif file or a video.
    points: A file of points in the reference, which is then frame 0 by default. Each source gets the table
        NAME.csv of their tracks in `output`, in place of a folder of flows.
    workers: The number of local processes; by default one per processor.
    scheduler: The address of a Dask scheduler, whose workers are used instead. They need this package, and
        must see the sources and `output` under the same paths.
    chunk_pairs: The fewest pairs that a worker is given at a time.
    progress: Called with the number of chunks that are done, and of all chunks.
    """
    if chunk_pairs < 1 or (workers is not None and workers < 1):
        raise ValueError(f"workers is {workers} and chunk_pairs is {chunk_pairs}: use at least 1")
    if scheduler is not None and workers is not None:
        raise ValueError("workers is for local processes: leave it out with a scheduler")
    algorithm = copy.copy(algorithm or FlowFields())
    if getattr(algorithm, "model", ""):
        algorithm.model = os.path.abspath(algorithm.model)
    if algorithm.edge_map is not None:
        raise ValueError("an edge map belongs to one frame: set edge_map to None")

    given = {
        "format": None if format == "flo" else format,
        "bound": bound,
        "step": step,
        "stride": stride,
        "frames": _joined(frames, ":"),
        "resize": _joined(resize, "x"),
        "mask": mask and os.path.abspath(mask),
        "channel": channel,
        "layer": layer,
        "damaged": damaged,
        "reference": _frame_or_path(reference),
        "motion": motion,
        "resample": resample,
        "points": points and os.path.abspath(points),
    }
    roots = {
        "output": output,
        "backward": backward,
        "confidence": confidence,
        "backward-confidence": backward_confidence,
        "aligned": aligned,
    }
    suffix = "" if points is None else ".csv"
    _core.check_options(_encoded({**given, **roots, "output": os.path.abspath(output) + suffix}))
    names = _names_of(sources, Path(output))
    is_stack = aligned is not None and Path(aligned).suffix.lower() in (
        ".tif",
        ".tiff",
        ".avi",
        ".mkv",
        ".mov",
        ".mp4",
    )
    if is_stack and len(names) > 1:
        raise ValueError(f"{aligned} can hold only one source: name a folder for several")
    runs: dict[Path, SourceRun] = {}
    problems: list[str] = []
    for source, name in names.items():
        folders = {key: os.path.abspath(Path(root) / name) for key, root in roots.items() if root is not None}
        folders["output"] += suffix
        if aligned is not None and is_stack:
            folders["aligned"] = os.path.abspath(aligned)
        try:
            runs[source] = SourceRun(source, algorithm, _encoded({**given, **folders}), chunk_pairs)
            if points is not None:
                Path(folders["output"]).parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            problems.append(str(error))

    _compute(runs, workers, scheduler, progress)
    for source_run in runs.values():
        problems += source_run.problems
        for note in source_run.notes:
            warnings.warn(note, BatchWarning, stacklevel=2)
    if problems:
        raise BatchError("\n".join(sorted(set(problems))))
    return [Path(os.path.abspath(Path(output) / name) + suffix) for name in names.values()]


def _compute(
    runs: dict[Path, SourceRun],
    workers: int | None,
    scheduler: str | None,
    progress: Callable[[int, int], object] | None,
) -> None:
    total, shown = sum(len(source_run.parts) for source_run in runs.values()), 0

    def show_progress() -> None:
        nonlocal shown
        while progress and shown < sum(source_run.done for source_run in runs.values()):
            shown += 1
            progress(shown, total)

    chunks = itertools.chain.from_iterable(source_run.chunks() for source_run in runs.values())
    if scheduler is None:
        reports = run_on_processes(chunks, min(workers or _core.processor_count(), total))
    else:
        reports = run_on_cluster(chunks, scheduler)
    try:
        with closing(reports):
            for chunk, report in reports:
                runs[chunk.source].take(chunk, report)
                show_progress()
        show_progress()
    finally:
        for source_run in runs.values():
            source_run.source.release()


def _frame_or_path(reference: int | AnyPath | None) -> object:
    is_path = isinstance(reference, os.PathLike) or (isinstance(reference, str) and not reference.isdecimal())
    return os.path.abspath(str(reference)) if is_path else reference


def _joined(numbers: Iterable[int | None] | str | None, separator: str) -> str | None:
    if numbers is None or isinstance(numbers, str):
        return numbers
    return separator.join("" if number is None else str(number) for number in numbers)


def _encoded(options: Mapping[str, object]) -> dict[str, bytes]:
    """As on the program's command line."""
    return {
        name: os.fsencode(value if isinstance(value, os.PathLike) else str(value))
        for name, value in options.items()
        if value is not None
    }


def _names_of(
    sources: AnyPath | Iterable[AnyPath] | Mapping[AnyPath, AnyPath], output: Path
) -> dict[Path, AnyPath]:
    """The name of each source's folder."""
    names: dict[Path, AnyPath] = {}
    owners: dict[str, Path] = {}
    for given in [sources] if isinstance(sources, (str, os.PathLike)) else sources:
        is_input = os.fspath(given) == "-"
        source = Path("-" if is_input else os.path.abspath(given))
        own_name = "stdin" if is_input else source.name if source.is_dir() else source.stem
        names[source] = sources[given] if isinstance(sources, Mapping) else own_name
        folder = os.path.abspath(output / names[source])
        if (other := owners.setdefault(folder, source)) != source:
            raise ValueError(f"{other} and {source} would share {folder}: run them with separate outputs")
    return names
