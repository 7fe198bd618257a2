"""A batch that is stopped, or whose workers cannot do their part."""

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
import psutil
import pytest
from flowfields import batch

LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "n_workers": 1, "threads_per_worker": 2}


PAIRS = 40


@pytest.fixture(scope="module")
def frames(tmp_path_factory, scene):
    folder = tmp_path_factory.mktemp("failures") / "frames"
    folder.mkdir()
    for i in range(PAIRS + 1):
        cv2.imwrite(str(folder / f"{i}.png"), scene[i : i + 200, :300])
    return folder


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def cluster():
    with distributed.LocalCluster(**LOCAL) as local, distributed.Client(local) as client:
        yield client


def run_on(cluster, frames, output):
    algorithm = flowfields.FlowFields("ultrafast")
    batch.run(frames, output, algorithm, frames=(0, 2), scheduler=cluster.scheduler.address)


def started_batch(frames, output):
    return subprocess.Popen(
        [Path(sys.executable).with_name("flowfields-batch"), frames, "--output", output],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A job in a shell's background inherits a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def test_ctrl_c_does_not_reach_a_worker_that_is_still_importing(frames, tmp_path):
    run = started_batch(frames, tmp_path)
    workers = []
    while not any("numpy" in part.path for worker in workers for part in worker.memory_maps()):
        assert run.poll() is None
        workers = [
            child for child in psutil.Process(run.pid).children() if "spawn_main" in "".join(child.cmdline())
        ]
    workers[0].send_signal(signal.SIGINT)
    assert (run.communicate(timeout=60)[1], run.returncode) == ("", 0)


@pytest.mark.parametrize(
    ("send", "number", "code"),
    [(os.kill, signal.SIGTERM, 143), (os.killpg, signal.SIGINT, 130), (os.kill, signal.SIGKILL, -9)],
)
def test_a_stopped_command_leaves_no_worker_and_can_be_run_again(frames, tmp_path, send, number, code):
    run = started_batch(frames, tmp_path)
    wait_until(lambda: any(tmp_path.rglob("[0-9]*.flo")))
    children = psutil.Process(run.pid).children(recursive=True)
    send(run.pid, number)
    assert "Traceback" not in run.communicate(timeout=60)[1]
    assert run.returncode == code and children
    wait_until(lambda: all(map(has_ended, children)))
    assert len(list(tmp_path.rglob("*.flo"))) < PAIRS

    subprocess.run([*run.args, f"--frames={PAIRS - 1}:"], check=True)
    assert (tmp_path / f"frames/{PAIRS - 1}.flo").exists()


def test_a_chunk_that_always_kills_its_worker_is_named(frames, tmp_path):
    ended = threading.Event()

    def kill_every_worker():
        while not ended.wait(0.01):
            for worker in multiprocessing.active_children():
                worker.kill()

    killer = threading.Thread(target=kill_every_worker)
    killer.start()
    try:
        with pytest.raises(batch.BatchError, match="the workers died on the pairs from 0 on"):
            batch.run(frames, tmp_path, chunk_pairs=PAIRS)
    finally:
        ended.set()
        killer.join()


def test_the_tasks_of_a_dask_worker_share_its_processors(cluster, frames, tmp_path):
    run_on(cluster, frames, tmp_path)
    (threads,) = cluster.run(flowfields.get_num_threads).values()
    assert threads == max(1, len(os.sched_getaffinity(0)) // LOCAL["threads_per_worker"])


@pytest.mark.skipif(not Path("/proc/self/cwd").exists(), reason="needs a path that differs by process")
def test_workers_that_do_not_share_the_output_are_no_success(cluster, frames, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(batch.BatchError, match="must share the output"):
        run_on(cluster, frames, "/proc/self/cwd/out")


def test_a_worker_without_the_package_gives_one_clear_error(cluster, frames, tmp_path):
    cluster.run(exec, "import sys; sys.modules['flowfields._cluster'] = None", {})
    try:
        with pytest.raises(ImportError, match="install it on every worker"):
            run_on(cluster, frames, tmp_path)
    finally:
        cluster.run(exec, "import sys; del sys.modules['flowfields._cluster']", {})


def test_the_scheduler_needs_no_package(frames, tmp_path):
    program = """import sys; sys.modules['flowfields'] = None
import distributed
with distributed.LocalCluster(n_workers=0, host='127.0.0.1', dashboard_address='127.0.0.1:0') as cluster:
    print(cluster.scheduler_address, flush=True)
    sys.stdin.read()"""
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", program], **pipes) as scheduler:
        address = scheduler.stdout.readline().strip()
        flags = ["--no-nanny", "--no-dashboard", "--host=127.0.0.1", "--nthreads=1"]
        worker = subprocess.Popen([sys.executable, "-m", "distributed.cli.dask_worker", address, *flags])
        try:
            batch.run(frames, tmp_path, flowfields.FlowFields("ultrafast"), frames=(0, 2), scheduler=address)
        finally:
            worker.kill()
            worker.wait()
    assert len(list(tmp_path.rglob("*.flo"))) == 2
