#!/usr/bin/env bash
# Installs the Python package into build-python with pip, and runs its tests. Arguments go to CMake.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/packages.sh
install_packages "${BUILD_PACKAGES[@]}" python3-dev

python_environment pytest distributed opencv-python-headless tifffile imagecodecs rasterio OpenEXR
CMAKE_ARGS="$*" build-python/bin/pip install --quiet --config-settings=build-dir=build-wheel .
build-python/bin/pytest -q -p no:cacheprovider test/python
