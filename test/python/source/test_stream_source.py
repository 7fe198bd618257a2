"""The program on pipes that stay open. A flow that is held back makes a test time out."""

import io
import os
import re
import resource
import select
import signal
import subprocess
import sys
import time
from pathlib import Path

import cv2
import flowfields
import numpy as np
import pytest

PROGRAM = Path(sys.executable).with_name("flowfields")


FOOTAGE = (Path(__file__).parents[3] / "doc/footage.md").read_text(encoding="utf-8")


HEADER = b"YUV4MPEG2 W90 H70 F25:1 Ip A1:1 Cmono XCOLORRANGE=FULL\n"


FLOW_BYTES = 12 + 8 * 90 * 70


PATIENCE = 60


@pytest.fixture
def frames(pan, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return [b"FRAME\n" + frame[..., 1].tobytes() for frame in pan]


def start(line):
    return subprocess.Popen(
        [PROGRAM, "-", *line.split(), "--preset=ultrafast"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        bufsize=0,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )


def run_on(stream, line):
    process = start(line)
    output, messages = process.communicate(stream, PATIENCE)
    return process.returncode, output, messages.decode()


def receive(process, count):
    data = b""
    while len(data) < count:
        assert select.select([process.stdout], [], [], PATIENCE)[0], "nothing came"
        assert (more := process.stdout.read(count - len(data))), process.stderr.read()
        data += more
    return data


def await_file(name):
    deadline = time.monotonic() + PATIENCE
    while not Path(name).exists():
        assert time.monotonic() < deadline, f"{name} never came"
        time.sleep(0.01)


def motion_of(flo):
    assert flo[:4] == b"PIEH"
    return np.median(np.frombuffer(flo, "<f4", offset=12).reshape(-1, 2), axis=0)


@pytest.mark.parametrize("options", ["", "--reference=0"])
def test_each_flow_comes_before_the_next_frame_is_sent(frames, options):
    with start(f"- {options}") as process:
        process.stdin.write(HEADER + frames[0])
        for i, frame in enumerate(frames[1:], 1):
            process.stdin.write(frame)
            assert np.allclose(
                motion_of(receive(process, FLOW_BYTES)), np.multiply((3, 2), i if options else 1), atol=0.1
            )
        assert process.communicate(timeout=PATIENCE) == (b"", b"")
    assert process.returncode == 0
    assert not list(Path().iterdir())


def test_the_rows_of_tracks_come_as_they_are_found(frames):
    Path("points.csv").write_text("20,30\n")
    with start("- --points=points.csv") as process:
        process.stdin.write(HEADER + frames[0] + frames[1])
        rows = receive(process, len("frame,point,x,y,visible\n") + 2 * len("0,0,20.000,30.000,1\n"))
        process.stdin.close()
    assert np.allclose(
        np.loadtxt(io.BytesIO(rows), delimiter=",", skiprows=1),
        [(0, 0, 20, 30, 1), (1, 0, 23, 32, 1)],
        atol=0.1,
    )


@pytest.mark.parametrize(
    "options",
    [
        "",
        "--step=2",
        "--stride=2",
        "--step=2 --stride=3",
        "--frames=2:4",
        "--reference=2 --frames=2:",
        "--reference=3",
    ],
)
def test_a_pipe_gives_the_files_of_its_video(frames, options):
    Path("clip.y4m").write_bytes(stream := HEADER + b"".join(frames))
    more = " --confidence={0}/sure --backward={0}/back"
    assert run_on(stream, f"piped/flow {options}" + more.format("piped")) == (0, b"", "")
    line = f"clip.y4m read/flow --preset=ultrafast {options}" + more.format("read")
    subprocess.run([PROGRAM, *line.split()], check=True)
    piped, read = (
        {path.relative_to(top): path.read_bytes() for path in Path(top).glob("*/0*")}
        for top in ("piped", "read")
    )
    assert len(read) >= 6 and piped == read


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_a_live_run_with_what_it_has_and_a_rerun_goes_on(frames, number):
    with start("out") as process:
        process.stdin.write(HEADER + b"".join(frames[:3]) + frames[3][:99])
        await_file("out/000001.flo")
        process.send_signal(number)
        assert process.wait(PATIENCE) == 0
    assert sorted(path.name for path in Path("out").iterdir() if "flowfields-" not in path.name) == [
        "000000.flo",
        "000001.flo",
    ]
    before = Path("out/000000.flo").stat().st_ino
    assert run_on(HEADER + b"".join(frames), "out")[0] == 0
    assert Path("out/000000.flo").stat().st_ino == before
    assert np.allclose(motion_of(Path("out/000004.flo").read_bytes()), (3, 2), atol=0.1)
    code, _, messages = run_on(HEADER + b"".join(frames[::-1]), "out")
    assert code == 1 and "other frames" in messages


def test_a_reader_that_stops_ends_the_run_quietly_while_the_stream_is_open(frames):
    with start("-") as process:
        process.stdin.write(HEADER + frames[0] + frames[1])
        receive(process, FLOW_BYTES)
        process.stdout.close()
        process.stdin.write(frames[2])
        assert (process.wait(PATIENCE), process.stderr.read()) == (0, b"")


def test_a_stream_that_ends_inside_a_frame_keeps_its_flows_and_is_an_error(frames):
    code, output, messages = run_on(HEADER + b"".join(frames)[:-100], "- --format=npy")
    assert code == 1 and "ends" in messages
    stream = io.BytesIO(output)
    assert all(np.allclose(np.median(np.load(stream), axis=(0, 1)), (3, 2), atol=0.1) for _ in range(4))
    assert not stream.read()


def test_a_long_stream_takes_neither_memory_nor_disk(frames):
    def resident_after(count):
        for i in range(count):
            process.stdin.write(frames[i % 2])
            receive(process, FLOW_BYTES)
        return int(Path(f"/proc/{process.pid}/statm").read_text().split()[1]) * resource.getpagesize()

    with start("-") as process:
        resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (0, 0))
        process.stdin.write(HEADER + frames[1])
        settled = resident_after(100)
        # Keeping the frames would take 6 MB, and the flows 50.
        assert resident_after(1000) - settled < 3e6
        process.stdin.close()
    assert process.returncode == 0


@pytest.mark.parametrize("container", ["avi", "matroska", "mpegts", "nut"])
def test_containers_that_were_written_into_a_pipe_are_whole(frames, container):
    command = ["ffmpeg", "-v", "error", "-i", "-", "-c:v", "mpeg4", "-q:v", "1", "-f", container, "-"]
    code, output, messages = run_on(subprocess.check_output(command, input=HEADER + b"".join(frames)), "-")
    assert (code, len(output), messages) == (0, 5 * FLOW_BYTES, "")


def test_the_recipes_of_the_manual(frames):
    """A file stands in for the camera and for the address."""
    Path("clip.y4m").write_bytes(HEADER + b"".join(frames))
    recipes, reader = (re.search(f"```{kind}\n(.*?)```", FOOTAGE, re.DOTALL)[1] for kind in ("sh", "python"))
    Path("reader.py").write_text(reader)
    printed = subprocess.check_output(
        ["bash", "-e", "-o", "pipefail", "-c", recipes.replace("-f v4l2 -i /dev/video0", "-i clip.y4m")],
        env={**os.environ, "URL": "file:clip.y4m", "PATH": f"{PROGRAM.parent}:{os.environ['PATH']}"},
        stdin=subprocess.DEVNULL,
        text=True,
    )
    means = np.float32(re.findall(r"-?\d+\.\d*", printed)).reshape(5, 2)
    assert np.allclose(means, (3, 2), atol=0.4)
    assert np.allclose(cv2.mean(flowfields.read_flow("flows/000004.flo"))[:2], means[4], atol=1e-3)
