"""Inputs for the tests of the program, and what FFmpeg says of its outputs."""

import json
import subprocess
import sys
from pathlib import Path

import cv2
import numpy as np

PROGRAM = [str(Path(sys.executable).with_name("flowfields")), "--preset=ultrafast"]


def save(frames, folder="in", extension="png"):
    Path(folder).mkdir(exist_ok=True)
    for number, frame in enumerate(frames):
        cv2.imwrite(f"{folder}/{number}.{extension}", frame)


def ffmpeg(line):
    subprocess.run(["ffmpeg", "-nostdin", "-v", "error", "-y", *line.split()], check=True)


def probe(video, entries, streams="v"):
    line = f"ffprobe -v error -select_streams {streams} -show_entries {entries} -of json {video}"
    return json.loads(subprocess.run(line.split(), capture_output=True, check=True).stdout)


def tags_of(video):
    return probe(video, "stream")["streams"][0]


def times_of(video, streams="v"):
    packets = probe(video, "packet=pts_time,dts_time", streams)["packets"]
    return np.sort([float(packet.get("pts_time", packet.get("dts_time"))) for packet in packets])


def y4m_of(frames):
    """Of the frames' first channel."""
    height, width = frames[0].shape[:2]
    header = f"YUV4MPEG2 W{width} H{height} F25:1 Ip A1:1 Cmono\n".encode()
    return header + b"".join(b"FRAME\n" + np.atleast_3d(frame)[..., 0].tobytes() for frame in frames)


def all_files():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


STEP = np.array([3, 2])


INSIDE = np.s_[16:-16, 18:-18]


def save_frames(frames, folder="in"):
    Path(folder).mkdir()
    for number, frame in enumerate(frames):
        cv2.imwrite(f"{folder}/f{number}.png", frame)


def contents_of(folder="."):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def assert_still(frames, reference, tolerance):
    for frame in frames:
        assert np.abs(frame[INSIDE].astype(float) - reference[INSIDE]).mean() < tolerance
