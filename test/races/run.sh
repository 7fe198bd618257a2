#!/usr/bin/env bash
# Looks for data races in the threaded stages with ThreadSanitizer.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/packages.sh
install_packages "${BUILD_PACKAGES[@]}"

configure build-races -DFLOWFIELDS_SANITIZE=thread -DFLOWFIELDS_BUILD_SAMPLES=OFF -DCMAKE_BUILD_TYPE=None \
    -DCMAKE_CXX_FLAGS='-O1 -g1' -DCMAKE_UNITY_BUILD=ON
cmake --build build-races --parallel "$(nproc)"
read -ra opencv < <(pkg-config --cflags opencv4)
library=$PWD/build-races/modules/flowfields
c++ -std=c++17 -g1 -fsanitize=thread "${opencv[@]}" -Imodules/flowfields/include test/races/find_races.cpp \
    -o build-races/find_races -L"$library" -Wl,-rpath,"$library" -lopencv_{flowfields,core,imgproc}
# Without address randomisation, which older sanitizers cannot run under. OpenCV itself is not instrumented.
export TSAN_OPTIONS='halt_on_error=1 ignore_noninstrumented_modules=1'
if setarch -R build-races/find_races planted 2>/dev/null; then
    echo "The sanitizer missed a planted race." >&2
    exit 1
fi
setarch -R build-races/find_races
echo "No race was found."
