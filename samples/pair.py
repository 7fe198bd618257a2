"""Flow and its confidence in Python: python pair.py FIRST SECOND OUT.npy"""

import sys

import cv2
import flowfields
import numpy as np

if len(sys.argv) != 4:
    sys.exit(__doc__)
first, second = cv2.imread(sys.argv[1]), cv2.imread(sys.argv[2])
flow, confidence = flowfields.FlowFields("accurate").calc_with_confidence(first, second)
print(f"{np.mean(confidence > 0.5):.0%} of the pixels can be trusted")
np.save(sys.argv[3], flow)
