# This file is part of OpenCV project.
# It is subject to the license terms in the LICENSE file found in the top-level directory
# of this distribution and at http://opencv.org/license.html.

"""The photographs that the scenes are textured with, and the fonts of their captions.

doc/fit.md credits them.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import skimage.data
from numpy.typing import NDArray

# The images of scikit-image's own package that are in the public domain or under CC0.
SCIKIT_IMAGE = ("astronaut", "brick", "camera", "chelsea", "coffee", "grass", "gravel", "rocket", "text")
# Debian's packages, and their images: those are in the public domain or under Creative Commons licences.
LANDSCAPES = "endless-sky-data", "usr/share/games/endless-sky/images/land/*.jpg"
WALLPAPERS = "lomiri-wallpapers-16.04", "usr/share/backgrounds/*.jpg"
FONTS = ("fonts-dejavu-core", "usr/share/fonts/**/*.ttf"), ("fonts-liberation2", "usr/share/fonts/**/*.ttf")
LONGEST_SIDE = 900


def _folder(package: str) -> Path:
    return Path(os.environ.get("FLOWFIELDS_PHOTOGRAPHS", "build-photographs")).absolute() / package


def fetch_photographs() -> None:
    """Unpacks the packages that are not there yet. This needs no root, and installs nothing."""
    for package, _ in (LANDSCAPES, WALLPAPERS, *FONTS):
        if not (folder := _folder(package)).exists():
            folder.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=folder.parent) as work:
                subprocess.run(["apt-get", "download", "-qq", package], cwd=work, check=True)
                subprocess.run(
                    ["dpkg-deb", "-x", next(Path(work).glob("*.deb")), "files"], cwd=work, check=True
                )
                Path(work, "files").rename(folder)


@cache
def _files(package: str, pattern: str) -> list[Path]:
    return sorted(_folder(package).glob(pattern))


@cache
def _read(source: str | Path) -> NDArray[Any]:
    if isinstance(source, str):
        return np.dstack([getattr(skimage.data, source)()] * 3)[..., 2::-1]
    image = cv2.imread(str(source))
    factor = min(1, LONGEST_SIDE / max(image.shape))
    return np.asarray(cv2.resize(image, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA))


def font(random: np.random.Generator) -> Path:
    files = _files(*FONTS[random.integers(len(FONTS))])
    return files[random.integers(len(files))]


def photograph(random: np.random.Generator, is_outdoors: bool = False) -> NDArray[Any]:
    """One of them all, in BGR floats from 0 to 255. The few close-ups come up more often than their share."""
    kind = 0 if is_outdoors else random.choice(3, p=(0.65, 0.12, 0.23))
    sources = (_files(*LANDSCAPES), _files(*WALLPAPERS), SCIKIT_IMAGE)[kind]
    return _read(sources[random.integers(len(sources))]).astype(np.float32)
