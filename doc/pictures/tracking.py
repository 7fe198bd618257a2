"""Draws the pictures of the tutorial on tracking: tracking.py OUT_FOLDER.

It needs scikit-image for its photographs, and the program flowfields.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import cv2
import flowfields
import numpy as np
from panels import Picture, write_panels
from skimage import data

SIZE, FRAMES = (420, 280), 50


def clip() -> tuple[list[Picture], Picture]:
    """A shaky view of a table, a cat's face that crosses it and a post in front; and the face's mask."""
    table, cat = data.coffee()[..., ::-1], cv2.resize(data.chelsea()[..., ::-1], None, fx=0.45, fy=0.45)
    face = cv2.ellipse(np.zeros(cat.shape[:2], np.uint8), (105, 72), (62, 55), 0, 0, 360, 255, -1)
    post, random = np.dstack([data.brick()[: SIZE[1], :60]] * 3), np.random.default_rng(0)
    frames, masks = [], []
    for time in range(FRAMES):
        shake = random.normal(0, 3, 2) * (time > 0)
        view, motion = (
            cv2.getRotationMatrix2D((300, 200), 0.1 * time, 1),
            cv2.getRotationMatrix2D((105, 72), -0.7 * time, 1 + time / 200),
        )
        view[:, 2] += shake - (90, 60)
        motion[:, 2] += shake + np.array([4.5 * time - 25, 10 + 2 * time])
        masks.append(cv2.warpAffine(face, motion, SIZE))
        frame = np.where(
            masks[-1][..., None] > 127, cv2.warpAffine(cat, motion, SIZE), cv2.warpAffine(table, view, SIZE)
        )
        if 0 <= (left := SIZE[0] - 12 * time) <= SIZE[0] - 60:
            frame[:, left : left + 60] = post
        frames.append(frame)
    return frames, masks[0]


def tinted(frame: Picture, mask: np.ndarray, flow: np.ndarray, visibility: np.ndarray) -> Picture:
    rows, columns = np.nonzero((mask > 127) & (visibility > 0.5))
    targets = np.rint(np.c_[columns, rows] + flow[rows, columns]).astype(int).clip(0, np.subtract(SIZE, 1))
    carried = np.zeros_like(mask)
    carried[targets[:, 1], targets[:, 0]] = 1
    carried = cv2.morphologyEx(carried, cv2.MORPH_CLOSE, np.ones((3, 3)))
    return np.where(carried[..., None] > 0, frame // 2 + np.array([0, 127, 0], np.uint8), frame)


def drawn_tracks(frames: list[Picture]) -> Picture:
    with tempfile.TemporaryDirectory() as work:
        Path(work, "clip").mkdir()
        for time, frame in enumerate(frames):
            cv2.imwrite(f"{work}/clip/{time}.png", frame)
        Path(work, "points.csv").write_text("x,y\n52,61\n117,71\n93,117\n280,40\n60,230\n370,70\n")
        command = "flowfields clip tracks.csv --points=points.csv --view=tracks.png --preset=accurate"
        subprocess.run(command.split(), cwd=work, check=True)
        return cv2.imread(f"{work}/tracks.png")


def main(output: Path) -> None:
    frames, mask = clip()
    tracker = flowfields.Tracker(flowfields.FlowFields("accurate"), frames[0])
    results = [tracker.track(frame) for frame in frames]
    aligned = [flowfields.warp(frame, flow) for frame, (flow, _) in zip(frames, results)]
    weights = np.array([np.dstack([visibility] * 3) for _, visibility in results]) + 1e-6
    means = {
        "The reference": frames[0],
        "The mean of all frames": np.mean(frames, axis=0).astype(np.uint8),
        "The mean of the steadied frames": np.average(aligned, axis=0, weights=weights).astype(np.uint8),
    }
    write_panels(output / "flowfields_steadied.jpg", means, columns=3)
    carried = {f"Frame {time}": tinted(frames[time], mask, *results[time]) for time in (0, 22, FRAMES - 1)}
    write_panels(output / "flowfields_mask.jpg", carried, columns=3)
    write_panels(
        output / "flowfields_tracks.jpg", {"The last frame, with the tracks": drawn_tracks(frames)}, columns=1
    )


if __name__ == "__main__":
    main(Path(sys.argv[1]))
