import os
import shutil
from pathlib import Path

import cv2
import flowfields
import numpy as np
import pytest
from flowfields import _core
from footage import ffmpeg


@pytest.fixture(scope="session")
def scene():
    noise = np.random.default_rng(1).integers(0, 256, (260, 420, 3), np.uint8)
    return cv2.normalize(cv2.GaussianBlur(noise, (0, 0), 1), None, 0, 255, cv2.NORM_MINMAX)


@pytest.fixture
def pair(scene):
    """Two views, of which the second has moved by (8, 4)."""
    return scene[4:100, 8:140], scene[:96, :132]


@pytest.fixture
def pan(scene):
    """Frames of 90 x 70, each moved by (3, 2) from the one before."""
    return np.array([scene[40 - 2 * i :, 60 - 3 * i :][:70, :90] for i in range(6)])


class Program:
    """Runs flowfields in this process, in an empty folder."""

    def __init__(self, capfd):
        self.capfd = capfd

    def run(self, line):
        """Returns the exit code and the messages."""
        code = _core.run_program([*map(os.fsencode, line.split()), b"--preset=ultrafast"])
        return code, self.capfd.readouterr().err

    def flow(self, line, out="out.flo"):
        assert self.run(f"{line} {out}") == (0, "")
        return flowfields.read_flow(out)

    def flows(self, line):
        """Of a sequence, and its messages."""
        shutil.rmtree("out", ignore_errors=True)
        code, messages = self.run(f"{line} out")
        assert code == 0, messages
        return {path.stem: flowfields.read_flow(path) for path in sorted(Path("out").glob("*.flo"))}, messages

    def refusal(self, line):
        code, messages = self.run(line)
        assert code == 1 and not list(Path().rglob("*.flo")), messages
        return messages


@pytest.fixture
def program(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    return Program(capfd)


@pytest.fixture
def clip(program, pan):
    """The pan as the folder `in` and as `clip.mkv`."""
    Path("in").mkdir()
    for number, frame in enumerate(pan):
        cv2.imwrite(f"in/{number}.png", frame)
    ffmpeg("-i in/%d.png -c:v ffv1 clip.mkv")
