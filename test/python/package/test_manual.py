"""Runs the Python of the manual."""

import re
from pathlib import Path

import cv2
import numpy as np

ROOT = Path(__file__).parents[3]


def run_blocks(page, names):
    """The names that each block of the page leaves."""
    results = []
    for block in re.findall("```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL):
        exec(block, names)
        results.append(dict(names))
    return results


def assert_moves(flow, motion):
    assert flow.dtype == np.float32
    assert np.median(np.abs(flow - motion)) < 0.1


def test_the_readme_finds_a_shift(pair, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    cv2.imwrite("a.png", pair[0])
    cv2.imwrite("b.png", pair[1])
    (names,) = run_blocks("README.md", {})
    assert_moves(names["flow"], (8, 4))


def test_the_replacements_keep_the_conventions_of_what_they_replace(scene):
    # A shift of (2, 1), which Farneback can follow too.
    first, second = pair = scene[1:97, 2:134], scene[:96, :132]
    batches = [np.stack([frame[..., ::-1].transpose(2, 0, 1)] * 2) / np.float32(127.5) - 1 for frame in pair]
    for_opencv, for_raft = run_blocks(
        "doc/switching.md", {"first": first, "second": second, "image1": batches[0], "image2": batches[1]}
    )
    grey = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in pair]
    of_farneback = cv2.calcOpticalFlowFarneback(*grey, None, 0.5, 3, 25, 10, 5, 1.1, 0)
    assert for_opencv["flow"].shape == of_farneback.shape
    assert_moves(for_opencv["flow"], of_farneback)
    assert_moves(for_opencv["flow"], (2, 1))
    assert for_raft["flows"].shape == (2, 2, *first.shape[:2])
    assert_moves(for_raft["flows"], np.reshape((2, 1), (2, 1, 1)))


def test_the_tracker_steadies_a_pan(pan):
    (names,) = run_blocks("doc/tracking.md", {"frames": pan})
    assert_moves(names["flow"], (15, 10))
    assert np.abs(names["steadied"].astype(int) - pan[0])[names["visibility"] > 0.5].mean() < 4
