#!/usr/bin/env bash
# Installs what is missing, builds everything and runs the tests. Arguments go to CMake.
# With FLOWFIELDS_DATA set, the tests on real pairs run too.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/packages.sh

install_packages "${BUILD_PACKAGES[@]}" libgtest-dev ffmpeg
configure build -DFLOWFIELDS_BUILD_TESTS=ON -DFLOWFIELDS_SAMPLE_DATA="$(sample_data build/opencv-doc)" "$@"
cmake --build build --parallel "$(nproc)"
cd build
ctest --parallel "$(nproc)" --output-on-failure --no-tests=error
../test/python/run.sh "$@"
