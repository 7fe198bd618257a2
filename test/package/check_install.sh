#!/usr/bin/env bash
# Installs a build into a scratch folder and uses it from there: check_install.sh BUILD
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cmake --install "$1" --prefix "$scratch/prefix"
"$scratch/prefix/bin/flowfields" --help | grep 'Usage: flowfields'

cmake -S "$here" -B "$scratch/build" -DCMAKE_PREFIX_PATH="$scratch/prefix"
cmake --build "$scratch/build"
"$scratch/build/consumer"

library=$(find "$scratch/prefix" -name libopencv_flowfields.so)
export PKG_CONFIG_PATH=${library%/*}/pkgconfig:${PKG_CONFIG_PATH:-}
read -ra flags < <(pkg-config --cflags --libs opencv_flowfields)
c++ "$here/consumer.cpp" "${flags[@]}" -o "$scratch/consumer"
LD_LIBRARY_PATH=${library%/*}:$(pkg-config --variable=libdir "$(pkg-config --print-requires opencv_flowfields)") \
    "$scratch/consumer"

if nm -DC --defined-only "$library" | grep 'cv::flowfields::'; then
    echo "The library exports the internal symbols above." >&2
    exit 1
fi
