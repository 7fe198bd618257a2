"""Draws the images of the tutorial on tracking: tracking.py VTEST_AVI OUT_FOLDER.

It needs the program flowfields. vtest.avi is in OpenCV's sample data.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import flowfields
import numpy as np
from panels import Image, write_panels

FRAMES, SQUARE = 28, np.s_[100:400, 220:720]
MASK_TIMES = 0, 7, 14
# The person on the right, and points on all three people and on the ground, within the square.
WALKER, POINTS = np.s_[135:225, 415:470], "x,y\n47,128\n45,152\n292,62\n295,82\n437,146\n445,168\n79,95\n"


def steadied_means(frames: list[Image]) -> dict[str, Image]:
    random = np.random.default_rng(0)
    shakes = [cv2.getRotationMatrix2D((384, 288), 0.5 * random.normal(), 1) for _ in frames]
    shaky = [
        cv2.warpAffine(frame, shake + np.c_[np.zeros((2, 2)), random.normal(0, 3, 2)], frame.shape[1::-1])
        for frame, shake in zip(frames, shakes)
    ]
    tracker = flowfields.Tracker(flowfields.FlowFields("ultrafast"), shaky[0], motion="rigid")
    steadied = [flowfields.warp(frame, tracker.track(frame)[0], "cubic") for frame in shaky]
    return {
        "The reference": shaky[0][SQUARE],
        "The mean of all frames": np.mean(shaky, axis=0).astype(np.uint8)[SQUARE],
        "The mean of the steadied frames": np.mean(steadied, axis=0).astype(np.uint8)[SQUARE],
    }


def carried_masks(frames: list[Image]) -> dict[str, Image]:
    mask = np.zeros(frames[0].shape[:2], np.uint8)
    ground = np.median(frames, axis=0).astype(np.uint8)
    mask[WALKER] = cv2.absdiff(frames[0], ground).max(axis=2)[WALKER] > 90
    tracker, tinted = flowfields.Tracker(flowfields.FlowFields("accurate"), frames[0]), []
    for frame in frames[: MASK_TIMES[-1] + 1]:
        tracker.track(frame)
        flow, confidence = tracker.backward()
        carried = (flowfields.warp(mask, flow, "nearest") > 0) & (confidence > 0.5)
        tinted.append(np.where(carried[..., None], frame // 2 + np.array([0, 127, 0], np.uint8), frame))
    return {f"Frame {time}": tinted[time] for time in MASK_TIMES}


def drawn_tracks(frames: list[Image]) -> Image:
    with tempfile.TemporaryDirectory() as work:
        Path(work, "clip").mkdir()
        for time, frame in enumerate(frames):
            cv2.imwrite(f"{work}/clip/{time}.png", frame)
        Path(work, "points.csv").write_text(POINTS)
        command = "flowfields clip tracks.csv --points=points.csv --view=tracks.png --preset=accurate"
        subprocess.run(command.split(), cwd=work, check=True)
        return cv2.imread(f"{work}/tracks.png")


def main(video: str, output: Path) -> None:
    capture = cv2.VideoCapture(video)
    frames = [capture.read()[1] for _ in range(FRAMES)]
    squares = [frame[SQUARE] for frame in frames]
    write_panels(output / "flowfields_steadied.jpg", steadied_means(frames), columns=3)
    write_panels(output / "flowfields_mask.jpg", carried_masks(squares), columns=3)
    write_panels(
        output / "flowfields_tracks.jpg",
        {"The last frame, with the tracks": drawn_tracks(squares)},
        columns=1,
    )


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
