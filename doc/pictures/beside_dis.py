"""Draws the README's image: beside_dis.py SAMPLE_DATA OUT.jpg."""

import sys
from pathlib import Path

import cv2
import flowfields
from aloe import coloured, frames, true_flow
from panels import write_panels


def main(data: Path, output: Path) -> None:
    first, second = frames(data)
    greys = [cv2.cvtColor(frame, cv2.COLOR_BGR2GRAY) for frame in (first, second)]
    dis = cv2.DISOpticalFlow_create(cv2.DISOPTICAL_FLOW_PRESET_MEDIUM)
    images = {
        "Aloe, of the Middlebury stereo set": first,
        "DIS medium": coloured(dis.calc(*greys, None)),
        "Flow Fields, ACCURATE": coloured(flowfields.calc(first, second, preset="accurate")),
        "The true flow (black: unknown)": coloured(true_flow(data)),
    }
    write_panels(output, images, columns=4)


if __name__ == "__main__":
    main(Path(sys.argv[1]), Path(sys.argv[2]))
