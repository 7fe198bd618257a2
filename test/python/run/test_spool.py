"""A live run keeps all that it has, whether Ctrl-C ends it or its range does."""

import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import tifffile
from footage import PROGRAM, times_of, y4m_of


def open_stream(line, data):
    """The stream has no end: its pipe stays open."""
    Path("points.csv").write_text("30,30\n")
    process = subprocess.Popen(
        [
            *PROGRAM,
            "-",
            "t.csv",
            "--points=points.csv",
            "--aligned=a.tif",
            "--view=t.mp4",
            "--confidence=seen",
            *line.split(),
        ],
        stdin=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    process.stdin.write(data)
    process.stdin.flush()
    return process


def assert_all_is_there(count, reference):
    rows = np.loadtxt("t.csv", delimiter=",", skiprows=1)
    assert rows[:, 2] == pytest.approx(30 + 3 * (np.arange(count) - reference), abs=0.3)
    assert len(tifffile.imread("a.tif")) == len(times_of("t.mp4")) == count


@pytest.mark.parametrize("reference", [0, 2])
def test_ctrl_c_finishes_the_tracks_the_view_and_the_stack(program, pan, reference):
    data = y4m_of(pan)
    with open_stream(f"--reference={reference}", data[:-100]) as process:
        # With frames before the reference, the stream is first copied to a hidden file.
        while (
            not Path("seen/000004.png").exists()
            and sum(f.stat().st_size for f in Path().glob(".*.stream")) < len(data) - 200
        ):
            assert process.poll() is None
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 0
    assert_all_is_there(5, reference)


@pytest.mark.parametrize("reference", [0, 2])
def test_a_range_ends_the_stream_and_may_grow_in_a_rerun(program, pan, reference):
    for last in (3, 4):
        with open_stream(f"--reference={reference} --frames=0:{last}", y4m_of(pan)) as process:
            assert process.wait(60) == 0
        assert_all_is_there(last + 1, reference)
