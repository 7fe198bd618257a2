"""Only the outputs that a command names are written."""

from pathlib import Path

import cv2
import numpy as np
import pytest
from footage import ffmpeg


def frames_of(path):
    video, frames = cv2.VideoCapture(path), []
    while (frame := video.read()[1]) is not None:
        frames.append(frame)
    return np.array(frames, float)


def names():
    return {path.name for path in Path().iterdir()}


@pytest.mark.parametrize("extension", ["mp4", "avi", "mkv", "mov"])
@pytest.mark.parametrize("source", ["clip.mkv", "in --step=2", "in --reference=0"])
def test_a_view_alone_is_the_view_of_a_folder(program, clip, source, extension):
    for _ in range(2):
        assert program.run(f"{source} flow.{extension}") == (0, "")
    assert names() == {"in", "clip.mkv", f"flow.{extension}"}
    assert program.run(f"{source} out --view=other.{extension}") == (0, "")
    assert np.array_equal(frames_of(f"flow.{extension}"), frames_of(f"other.{extension}"))


def test_a_view_replaces_no_other_video(program, clip):
    ffmpeg("-i clip.mkv holiday.mp4")
    before = Path("holiday.mp4").read_bytes()
    assert "not a view" in program.refusal("clip.mkv holiday.mp4")
    assert Path("holiday.mp4").read_bytes() == before


def test_the_colour_scale_grows_with_the_motion(program, scene):
    Path("in").mkdir()
    for number, left in enumerate([0, 4] * 15 + [0, 16] * 15):
        cv2.imwrite(f"in/{number}.png", scene[:64, 280 - left : 376 - left])
    assert program.run("in flow.avi") == (0, "")
    palest = frames_of("flow.avi")[:, 32, 48].min(axis=1)
    assert palest[0] < 30 and palest[-1] < 30 and abs(palest[24] - 255 * 3 / 4) < 15


@pytest.mark.parametrize(
    ("options", "name"), [("--reference=2 --aligned=steady.mp4", "steady.mp4"), ("--confidence=sure", "sure")]
)
def test_the_folder_of_flows_may_be_left_out(program, clip, options, name):
    assert program.run(f"clip.mkv {options}") == (0, "")
    assert names() == {"in", "clip.mkv", name}


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("clip.mkv", "no output is named"),
        ("clip.mkv flow.mp4 --view=other.mp4", "the view already"),
        ("clip.mkv flow.mp4 --format=png", "without a folder"),
        ("clip.mkv flow.mp4 --reference=2", "--frames=2:"),
        ("clip.mkv --points=p.csv", "name a .csv"),
    ],
)
def test_mistakes(program, clip, line, words):
    code, messages = program.run(line)
    assert code == 2 and words in messages and names() == {"in", "clip.mkv"}


def test_a_view_with_missing_frames_is_not_written(program, clip):
    Path("in/3.png").write_text("damaged")
    assert "flow.mp4: it was not written" in program.refusal("in flow.mp4")
    assert names() == {"in", "clip.mkv"}
