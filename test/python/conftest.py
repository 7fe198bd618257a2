import cv2
import numpy as np
import pytest


@pytest.fixture(scope="session")
def scene():
    noise = np.random.default_rng(1).integers(0, 256, (260, 420, 3), np.uint8)
    return cv2.normalize(cv2.GaussianBlur(noise, (0, 0), 1), None, 0, 255, cv2.NORM_MINMAX)


@pytest.fixture
def pair(scene):
    """Two views, of which the second has moved by (8, 4)."""
    return scene[4:100, 8:140], scene[:96, :132]
