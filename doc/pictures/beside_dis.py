"""Draws the README's picture from a folder with first.png, second.png and truth.flo: beside_dis.py SCENE OUT.

The scene is one that modules/flowfields/misc/training/scenes/footage.py writes. Take a seed from 1000000 on,
which the network has not learned from.
"""

import sys
from pathlib import Path

import cv2
import flowfields
import numpy as np
from panels import write_panels


def main(scene: Path, output: str) -> None:
    frames = [cv2.imread(str(scene / name)) for name in ("first.png", "second.png")]
    greys = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in frames]
    truth = flowfields.read_flow(scene / "truth.flo")
    flows = {
        "DIS medium": cv2.DISOpticalFlow_create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM).calc(*greys, None),
        "Flow Fields, ACCURATE": flowfields.calc(frames[0], frames[1], preset="accurate"),
        "The true flow": truth,
    }
    longest = float(np.quantile(np.linalg.norm(truth, axis=2), 0.9))
    pictures = {name: flowfields.to_color(flow, longest) for name, flow in flows.items()}
    write_panels(Path(output), {"A generated frame": frames[0], **pictures}, columns=4)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
