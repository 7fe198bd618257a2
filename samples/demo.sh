#!/usr/bin/env bash
# Installs what is missing, builds the program, and computes the flow of a real pair.
set -euo pipefail
cd "$(dirname "$0")/.."
source .ci/packages.sh

install_packages "${BUILD_PACKAGES[@]}"
data=$(sample_data build/opencv-doc)
configure build
cmake --build build --parallel "$(nproc)" --target flowfields

build/bin/flowfields "$data/rubberwhale1.png" "$data/rubberwhale2.png" build/demo.flo --preset=accurate \
    --view=build/demo.png
echo "Wrote the flow to build/demo.flo and its image to build/demo.png."
