"""None"""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import cv2
import distributed
import flowfields
import numpy as np
import pytest
from flowfields import batch

ALGORITHM = flowfields.FlowFields("accurate")


PAIRS = 12


@pytest.fixture(scope="module")
def sources(tmp_path_factory, scene):
    """A video and a folder of frames."""
    root = tmp_path_factory.mktemp("sources")
    (root / "frames").mkdir()
    video = cv2.VideoWriter(str(root / "clip.avi"), cv2.VideoWriter.fourcc(*"MJPG"), 10, (240, 160))
    for i in range(PAIRS + 1):
        video.write(scene[:160, 3 * i : 3 * i + 240])
        cv2.imwrite(str(root / f"frames/{i}.png"), scene[2 * i : 2 * i + 160, :240])
    video.release()
    return [root / "clip.avi", root / "frames"]


def contents(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def serial(tmp_path_factory, sources):
    output = tmp_path_factory.mktemp("serial")
    assert batch.run(sources, output, ALGORITHM, workers=1, chunk_pairs=1000) == [
        output / "clip",
        output / "frames",
    ]
    first, second = (cv2.imread(str(sources[1] / name)) for name in ("9.png", "10.png"))
    np.testing.assert_array_equal(
        cv2.readOpticalFlow(str(output / "frames/9.flo")), ALGORITHM.calc(first, second)
    )
    assert len(list(output.rglob("*.flo"))) == 2 * PAIRS
    return contents(output)


def run_and_kill_midway(sources, output, victim, **options):
    """Kills the process that `victim` names once the first flow is there."""
    flows_at_kill = []

    def kill():
        deadline = time.monotonic() + 60
        while not any(output.rglob("[0-9]*.flo")) and time.monotonic() < deadline:
            time.sleep(0.01)
        os.kill(victim(), signal.SIGKILL)
        flows_at_kill.append(len(list(output.rglob("*.flo"))))

    killer = threading.Thread(target=kill)
    killer.start()
    batch.run(sources, output, ALGORITHM, chunk_pairs=5, **options)
    killer.join()
    assert 0 < flows_at_kill[0] < 2 * PAIRS


def test_local_processes_survive_a_killed_worker(sources, serial, tmp_path):
    run_and_kill_midway(sources, tmp_path, lambda: multiprocessing.active_children()[0].pid, workers=2)
    assert contents(tmp_path) == serial


def test_a_dask_cluster_survives_a_killed_worker(sources, serial, tmp_path):
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        victim = cluster.workers[0].pid
        run_and_kill_midway(sources, tmp_path, lambda: victim, scheduler=cluster.scheduler_address)
    assert contents(tmp_path) == serial


def test_the_command_finishes_an_interrupted_run(sources, serial, tmp_path):
    for name, data in serial.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        if not name.endswith("7.flo"):
            (tmp_path / name).write_bytes(data)
    kept = (tmp_path / "clip/000006.flo").stat()
    command = [Path(sys.executable).with_name("flowfields-batch"), *sources, "--output", tmp_path]
    subprocess.run([*command, "--preset=accurate"], check=True)
    assert contents(tmp_path) == serial
    assert (tmp_path / "clip/000006.flo").stat().st_ino == kept.st_ino

    refused = subprocess.run([*command, "--preset=ultrafast"], capture_output=True, text=True)
    assert refused.returncode == 1 and "preset: accurate" in refused.stderr
    assert contents(tmp_path) == serial


def test_a_bad_source_does_not_stop_the_others(sources, tmp_path):
    cut = tmp_path / "cut.avi"
    cut.write_bytes(sources[0].read_bytes()[: sources[0].stat().st_size // 2])
    names = {tmp_path / "none.mp4": "a", cut: "b", sources[1]: "c/d"}
    lines = (
        r"cut.avi: the video ends after \d+ of its 13.*\n"
        r".*cut.avi: .* from the frames \d+\. With --damaged=keep.*\n.*none.mp4"
    )
    with pytest.raises(batch.BatchError, match=lines):
        batch.run(names, tmp_path / "out", flowfields.FlowFields("ultrafast"), chunk_pairs=4)
    assert len(list(tmp_path.glob("out/c/d/*.flo"))) == PAIRS


def test_sources_of_one_name_are_refused(tmp_path):
    with pytest.raises(ValueError, match="would share"):
        batch.run(["a/clip.avi", "b/clip.mp4"], tmp_path)


def test_the_options_of_the_program_reach_the_workers(sources, tmp_path):
    folders = {name: tmp_path / name for name in ("backward", "confidence")}
    options = {"format": "npy", "step": 2, "stride": 3, "frames": (1, 9), "resize": (120, 0), **folders}
    batch.run(sources[0], tmp_path / "flow", ALGORITHM, chunk_pairs=1, **options)
    assert sorted(path.name for path in tmp_path.glob("flow/clip/*.npy")) == ["000003.npy", "000006.npy"]
    for folder, shift in (("flow", -3), ("backward", 3)):
        flow = np.load(tmp_path / folder / "clip/000006.npy")
        assert flow.shape == (80, 120, 2)
        np.testing.assert_allclose(np.median(flow, axis=(0, 1)), (shift, 0), atol=0.1)
    assert cv2.imread(str(tmp_path / "confidence/clip/000006.png")).shape[:2] == (80, 120)
    with pytest.raises(batch.BatchError, match="step"):
        batch.run(sources[0], tmp_path / "flow", ALGORITHM, **{**options, "step": 1})


def test_a_cut_between_scenes_is_a_warning(scene, tmp_path):
    (tmp_path / "in").mkdir()
    for i, frame in enumerate([scene[:96, :132], scene[2:98, :132], scene[-96:, -132:]]):
        cv2.imwrite(str(tmp_path / f"in/{i}.png"), frame)
    with pytest.warns(batch.BatchWarning, match="1.flo") as notes:
        batch.run(tmp_path / "in", tmp_path / "out", flowfields.FlowFields("ultrafast"))
    assert "0.flo" not in str(notes[0].message)
