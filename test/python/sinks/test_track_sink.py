"""The table of tracks, and their view."""

import csv
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np
import pytest
from footage import STEP, save_frames


def rows_of(path):
    with open(path) as file:
        return list(csv.reader(file))


def table_of(path, frames):
    return np.loadtxt(path, delimiter=",", skiprows=1).reshape(frames, -1, 5)


@pytest.mark.parametrize("more", ["--view=v.avi", "--view=v.png --resize=135x0 --mask=mask.png"])
def test_points_are_followed_and_drawn(program, pan, more):
    save_frames(pan)
    cv2.imwrite("mask.png", np.pad(np.full((66, 90), 255, np.uint8), ((4, 0), (0, 0))))
    Path("p.csv").write_text("x;y\n20,5;30\n\n82;40\n")
    assert program.run(f"in tracks.csv --points=p.csv --reference=1 {more}") == (0, "")
    header, *rows = rows_of("tracks.csv")
    assert header == ["frame", "point", "x", "y", "visible"]
    table = np.array(rows, float).reshape(6, 2, 5)
    assert (table[..., 0] == np.c_[:6]).all() and (table[..., 1] == (0, 1)).all()
    expected = np.array([(20.5, 30), (82, 40)]) + (np.arange(6) - 1)[:, None, None] * STEP
    assert np.abs(table[..., 2:4] - expected).max() < 0.5
    assert table[:, 0, 4].all() and list(table[[0, 1, 4, 5], 1, 4]) == [1, 1, 0, 0]
    view = cv2.imread("v.png") if "png" in more else cv2.VideoCapture("v.avi").read()[1]
    x, y = np.rint(expected[-1 if "png" in more else 0, 0]).astype(int)
    assert view.shape == pan[0].shape and view[y, x, 2] > 200 and view[y, x, :2].max() < 90


@pytest.mark.parametrize(
    "more", ["", "--reference=3", "--resize=135x0 --view=v.avi", "--reference=in/f0.png"]
)
def test_each_point_is_followed_both_ways_from_its_own_frame(program, pan, more):
    save_frames(pan)
    picked = np.array([(0, 20, 20), (5, 60, 45), (2, 40.5, 30), (2, 50, 25), (4, 30, 50)])
    np.savetxt("p.csv", picked, "%g", ",", header="frame,x,y", comments="")
    assert program.run(f"in tracks.csv --points=p.csv {more}") == (0, "")
    table = table_of("tracks.csv", 6)
    expected = picked[:, 1:] + (np.c_[:6] - picked[:, 0])[..., None] * STEP
    assert np.abs(table[..., 2:4] - expected).max() < 0.3 and table[..., 4].all()


def test_late_points_are_found_again_behind_a_post(program, scene):
    frames = [scene[60 - t : 180 - t, 100 - 2 * t : 280 - 2 * t].copy() for t in range(24)]
    for t, frame in enumerate(frames):
        across = np.arange(180) - (230 - 12 * t)
        is_post = (across >= 0) & (across < 36)
        frame[:, is_post] = scene[130:250, across[is_post]] // 3
    save_frames(frames)
    picked = np.array([(t, 50 + 10 * t, 20 + 15 * t) for t in range(5)])
    np.savetxt("p.csv", picked, "%g", ",", header="frame,x,y", comments="")
    assert program.run("in tracks.csv --points=p.csv") == (0, "")
    table = table_of("tracks.csv", 24)
    expected = picked[:, 1:] + (np.c_[:24] - picked[:, 0])[..., None] * (2, 1)
    is_deep_behind = np.abs(expected[..., 0] - (248 - 12 * np.c_[:24])) < 12
    assert is_deep_behind.any(axis=0).all() and not table[is_deep_behind, 4].any()
    assert np.abs(table[-1, :, 2:4] - expected[-1]).max() < 0.3 and table[-1, :, 4].all()


def test_a_stream_has_rows_from_the_frame_of_each_point_on(program, pan):
    Path("p.csv").write_text("x,y,frame\n20,20,0\n40,30,3\n")
    stream = b"YUV4MPEG2 W90 H70 F25:1 Cmono\n" + b"".join(
        b"FRAME\n" + frame[..., 1].tobytes() for frame in pan
    )
    command = [Path(sys.executable).with_name("flowfields"), "-", "-", "--points=p.csv", "--preset=ultrafast"]
    rows = np.loadtxt(subprocess.check_output(command, input=stream).decode().splitlines()[1:], delimiter=",")
    assert np.allclose(rows[rows[:, 1] == 1][:, [0, 2, 3]], [(3, 40, 30), (4, 43, 32), (5, 46, 34)], atol=0.3)
    assert len(rows) == 9


def test_a_view_that_fails_does_not_cost_the_table(program, scene):
    save_frames([np.tile(scene[:16], (1, 22, 1))[:, t : t + 9000] for t in (0, 2)])
    Path("p.csv").write_text("100,8\n")
    code, messages = program.run("in tracks.csv --points=p.csv --view=v.mp4")
    assert code == 1 and "v.mp4" in messages and "tracks.csv" not in messages
    assert len(Path("tracks.csv").read_text().splitlines()) == 3
