"""Imports flowfields, cv2 and av in the given order, and has each decode a clip.

use_beside.py CLIP NAME...
"""

import importlib
import sys
import tempfile
from pathlib import Path

import numpy as np

clip = sys.argv[1]
modules = {name: importlib.import_module(name) for name in sys.argv[2:]}
flowfields, cv2, av = (modules[name] for name in ("flowfields", "cv2", "av"))

threads = cv2.getNumThreads()
flowfields.set_num_threads(threads + 1)
assert cv2.getNumThreads() == threads

with tempfile.TemporaryDirectory() as folder:
    program = importlib.import_module("flowfields._program")
    sys.argv = ["flowfields", clip, folder, "--data=cnn"]
    assert program.main() == 0
    flows = [flowfields.read_flow(Path(folder, "000000.flo"))]

video = cv2.VideoCapture(clip)
first, second = video.read()[1], video.read()[1]
flows.append(flowfields.calc(first, second, "accurate"))
with av.open(clip) as container:
    first, second, _ = (frame.to_ndarray(format="gray") for frame in container.decode(video=0))
flows.append(cv2.DISOpticalFlow_create().calc(first.copy(), second.copy(), None))
for flow in flows:
    np.testing.assert_allclose(np.median(flow, axis=(0, 1)), (-4, -2), atol=0.3)
