"""A batch from its sources to its report. `batch.py` is its public face."""

from __future__ import annotations

import copy
import itertools
import os
import warnings
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing
from pathlib import Path
from typing import Any, Union

from . import _core
from ._algorithm import FlowFields
from ._cluster import run_on_cluster
from ._processes import run_on_processes
from ._sources import SourceRun

AnyPath = Union[str, "os.PathLike[str]"]
# The program's options that a batch takes, each with the placeholder of its value, its help and its role.
OPTIONS = {name: row for name, *row in _core.option_table() if name != "view"}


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
    workers: int | None = None,
    scheduler: str | None = None,
    chunk_pairs: int = 16,
    progress: Callable[[int, int], object] | None = None,
    **options: object,
) -> list[Path]:
    """Writes one flow per pair of frames of each source, and returns the sources' folders.

    A rerun computes only what is missing. In a script, call it under `if __name__ == "__main__":`.

    sources: Videos, multi-page TIFFs or folders of frames. A source's folder in `output` has its name,
        without a file's extension; a mapping gives each source another. A source may also be a pipe, or "-"
        for the standard input, whose folder is "stdin".
    algorithm: The settings; by default `FlowFields()`.
    workers: The number of local processes; by default one per processor.
    scheduler: The address of a Dask scheduler, whose workers are used instead. They need this package, and
        must see the sources and `output` under the same paths.
    chunk_pairs: The fewest pairs that a worker is given at a time.
    progress: Called with the number of chunks that are done, and of all chunks.
    options: Those of `flowfields-batch --help`, with _ in place of -, such as `format="png"` or `step=2`.
        `frames` and `resize` may be pairs of numbers, and an open end of `frames` is None. An option that
        names a folder gets a folder per source in it, as `output` does. For a single source, `aligned` may
        also be a .tif file or a video. With `points`, each source gets the table NAME.csv in `output`.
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

    given, roots = _sorted_options(options)
    roots["output"] = output
    suffix = ".csv" if "points" in given else ""
    is_stack = _core.writes_one_aligned_file(
        _encoded({**given, **roots, "output": os.path.abspath(output) + suffix})
    )
    names = _names_of(sources, Path(output))
    if is_stack and len(names) > 1:
        raise ValueError(f"{roots['aligned']} can hold only one source: name a folder for several")
    runs: dict[Path, SourceRun] = {}
    problems: list[str] = []
    for source, name in names.items():
        folders = {key: os.path.abspath(Path(root) / name) for key, root in roots.items()}
        folders["output"] += suffix
        if is_stack:
            folders["aligned"] = os.path.abspath(roots["aligned"])
        try:
            runs[source] = SourceRun(source, algorithm, _encoded({**given, **folders}), chunk_pairs)
            if suffix:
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


def _sorted_options(options: Mapping[str, Any]) -> tuple[dict[str, object], dict[str, AnyPath]]:
    """By the program's names: the values, with whole paths for workers elsewhere, and the outputs."""
    known = {
        name.replace("-", "_"): (name, role) for name, (_, _, role) in OPTIONS.items() if role != "algorithm"
    }
    given: dict[str, object] = {}
    roots: dict[str, AnyPath] = {}
    for keyword, value in options.items():
        if keyword not in known:
            raise TypeError(f"unknown option '{keyword}': use one of {', '.join(known)}")
        name, role = known[keyword]
        if value is None or (name == "format" and value == "flo"):
            continue
        if role == "output":
            roots[name] = value
        elif role == "input":
            is_number = (
                name == "reference"
                and not isinstance(value, os.PathLike)
                and str(value).lstrip("-").isdecimal()
            )
            given[name] = value if is_number else value and os.path.abspath(value)
        elif isinstance(value, Iterable) and not isinstance(value, str):
            given[name] = ("x" if name == "resize" else ":").join(
                "" if part is None else str(part) for part in value
            )
        else:
            given[name] = value
    return given, roots


def _encoded(options: Mapping[str, object]) -> dict[str, bytes]:
    """As on the program's command line."""
    return {
        name: os.fsencode(value if isinstance(value, os.PathLike) else str(value))
        for name, value in options.items()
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
