"""Uses all of the wheel where there is no other OpenCV or FFmpeg. The clips in the folder move (-4, -2)."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import flowfields
import numpy as np


def assert_moves(flow, motion, what):
    error = np.median(np.linalg.norm(flow - motion, axis=2))
    assert error < 0.3, f"{what}: off by {error} px"


scene = np.random.default_rng(1).integers(0, 256, (40, 50, 3), np.uint8).repeat(3, 0).repeat(3, 1)
first, second = scene[3:, 6:], scene[:-3, :-6]
for preset in ("basic", "original", "plus", "plus-fast", "plus-fast-x2", "accurate", "ultrafast", "realtime"):
    assert_moves(flowfields.calc(first, second, preset), (6, 3), preset)
for term in ("census", "sift", "sift-flow", "cnn"):
    assert_moves(flowfields.calc(first, second, data_term=term), (6, 3), term)

flow = flowfields.calc(first, second)
for name in ("f.flo", "f.png", "f.npy", "f.exr", "f.tif", "f.jpg"):
    bound = 10 if name == "f.jpg" else None
    flowfields.write_flow(name, flow, bound)
    assert_moves(flowfields.read_flow(name, bound), (6, 3), name)

# A child that is forked after a call, as a DataLoader's worker is, has none of its parent's threads.
flowfields.set_num_threads(2)
flowfields.calc(first, second)
if (child := os.fork()) == 0:
    signal.alarm(60)
    for count in (1, 2):
        flowfields.set_num_threads(count)
        assert_moves(flowfields.calc(first, second, "ultrafast"), (6, 3), "a forked child")
    sys.exit()
assert os.waitpid(child, 0)[1] == 0, "a forked child has hung or failed"
assert flowfields.get_num_threads() == 2

clips = sorted(Path().glob("clip_*"))
assert clips
subprocess.run(["flowfields-batch", *clips, "--output=batch", "--preset=ultrafast"], check=True)
for clip in clips:
    flows = sorted(Path("batch", clip.stem).glob("*.flo"))
    assert len(flows) == 2, clip
    assert_moves(flowfields.read_flow(flows[1]), (-4, -2), clip)

for kind in ("mp4", "mkv", "mov", "avi"):
    subprocess.run(["flowfields", clips[0], "flows", f"--view=view.{kind}"], check=True)
    # The view is a video of two frames.
    subprocess.run(["flowfields", f"view.{kind}", kind], check=True)
    assert len(list(Path(kind).glob("*.flo"))) == 1, kind
assert_moves(flowfields.read_flow("flows/000000.flo"), (-4, -2), "the program")
