"""Flow for many videos or frame folders, on local processes or on a Dask cluster.

Each source gets the folder that `flowfields SOURCE OUTDIR` would write, and either resumes the other.
"""

from __future__ import annotations

import argparse
import copy
import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Union

from . import _core
from ._algorithm import FlowFields
from ._workers import Chunk, run_on_cluster, run_on_processes

__all__ = ["BatchError", "run"]

AnyPath = Union[str, "os.PathLike[str]"]

# A chunk passes over all the frames before it, so a long video gets longer chunks and not more.
_MOST_CHUNKS = 32


class BatchError(OSError):
    """Some flows are missing. The message has a line per cause, and all other flows were written."""


def run(
    sources: AnyPath | Iterable[AnyPath] | Mapping[AnyPath, AnyPath],
    output: AnyPath,
    algorithm: FlowFields | None = None,
    *,
    format: str = "flo",
    workers: int | None = None,
    scheduler: str | None = None,
    chunk_pairs: int = 16,
    progress: Callable[[int, int], object] | None = None,
) -> list[Path]:
    """Writes one flow per pair of frames of each source, and returns the sources' folders.

    A rerun computes only what is missing. In a script, call it under `if __name__ == "__main__":`.

    sources: Videos or folders of frames. A source's folder in `output` has its name, without a video's
        extension; a mapping gives each source another.
    algorithm: The settings; by default `FlowFields()`.
    format: "flo", or "png" for KITTI's format.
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
    if algorithm.model:
        algorithm.model = os.path.abspath(algorithm.model)
    if algorithm.edge_map is not None:
        raise ValueError("an edge map belongs to one frame: set edge_map to None")

    folders = _folders_of(sources, Path(output))
    chunks: list[Chunk] = []
    problems: list[str] = []
    for source, folder in folders.items():
        try:
            pairs = algorithm._algorithm.claim_folder(source, folder, format)
        except OSError as error:
            problems.append(str(error))
            continue
        starts = range(0, max(pairs, 1), max(chunk_pairs, -(-pairs // _MOST_CHUNKS)))
        # The last chunk runs to the end, wherever a video's header puts that.
        chunks += [Chunk(source, folder, format, *span) for span in zip(starts, [*starts[1:], None])]

    if scheduler is None:
        reports = run_on_processes(algorithm, chunks, workers)
    else:
        reports = run_on_cluster(algorithm, chunks, scheduler)
    for done, report in enumerate(reports, 1):
        problems += report
        if progress:
            progress(done, len(chunks))
    for folder in {chunk.folder for chunk in chunks}:
        _core.remove_unfinished_files(folder)
    if problems:
        raise BatchError("\n".join(sorted(set(problems))))
    return list(folders.values())


def _folders_of(
    sources: AnyPath | Iterable[AnyPath] | Mapping[AnyPath, AnyPath], output: Path
) -> dict[Path, Path]:
    folders: dict[Path, Path] = {}
    for given in [sources] if isinstance(sources, (str, os.PathLike)) else sources:
        source = Path(os.path.abspath(given))
        name = (
            sources[given]
            if isinstance(sources, Mapping)
            else source.name
            if source.is_dir()
            else source.stem
        )
        folder = Path(os.path.abspath(output / name))
        if (other := folders.setdefault(folder, source)) != source:
            raise ValueError(f"{other} and {source} would share {folder}: run them with separate outputs")
    return {source: folder for folder, source in folders.items()}


def _show_progress(done: int, total: int) -> None:
    print(f"\r{done} of {total} chunks", end="\n" if done == total else "", file=sys.stderr, flush=True)


def main(arguments: Sequence[str] | None = None) -> int:
    """The command flowfields-batch. Returns 0, 1 for a failure, or 2 for a mistake on the command line."""
    parser = argparse.ArgumentParser(prog="flowfields-batch", description=__doc__, allow_abbrev=False)
    parser.add_argument("sources", nargs="+", metavar="SOURCE", help="a video or a folder of frames")
    parser.add_argument("--output", required=True, metavar="FOLDER", help="gets a folder per source")
    parser.add_argument("--preset", default="", metavar="NAME", help="such as accurate (default: plus-fast)")
    parser.add_argument("--data", default="", metavar="NAME", help="the data term")
    parser.add_argument("--params", metavar="FILE", help="parameters in YAML, JSON or XML")
    parser.add_argument("--model", metavar="FILE", help="an ONNX network of your own, for --data=cnn")
    parser.add_argument("--format", default="flo", choices=["flo", "png"], help="png is KITTI's format")
    parser.add_argument(
        "--workers", type=int, metavar="N", help="local processes (default: one per processor)"
    )
    parser.add_argument("--scheduler", metavar="ADDRESS", help="use the workers of this Dask scheduler")
    options = parser.parse_args(arguments)
    try:
        algorithm = FlowFields()
        algorithm._algorithm = _core.Algorithm(options.preset, options.data, options.params)
        if options.model:
            algorithm.model = options.model
        run(
            options.sources,
            options.output,
            algorithm,
            format=options.format,
            workers=options.workers,
            scheduler=options.scheduler,
            progress=_show_progress if sys.stderr.isatty() else None,
        )
    except (OSError, ImportError, ValueError) as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2 if isinstance(error, ValueError) else 1
    except KeyboardInterrupt:
        print(f"\n{parser.prog}: interrupted; run it again to go on", file=sys.stderr)
        return 130
    return 0
