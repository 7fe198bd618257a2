#!/usr/bin/env bash
# Builds the self-contained wheel on Debian or Ubuntu, and installs what that needs: wheel.sh DIR [PYTHON]
# A wheel for Python 3.12 or later serves all of those, and an older Python needs its own.
# A second run reuses the libraries in build-manylinux.
set -euo pipefail
if (($# < 1 || $# > 2)); then
    echo "Usage: $0 DIR [PYTHON]" >&2
    exit 2
fi
mkdir -p "$1"
output=$(realpath "$1")
cd "$(dirname "$0")/../.."
source .ci/packages.sh
source .ci/sources.sh
source modules/flowfields_python/wheel/ffmpeg.sh
source modules/flowfields_python/wheel/opencv.sh
source modules/flowfields_python/wheel/openexr.sh
source modules/flowfields_python/wheel/pugixml.sh
install_packages g++ cmake ninja-build make meson nasm pkg-config python3-dev python3-venv zlib1g-dev libxxhash-dev libcli11-dev

work=$PWD/build-manylinux
prefix=$work/prefix
mkdir -p "$prefix/licenses"
export PKG_CONFIG_PATH=$prefix/lib/pkgconfig
for part in dav1d ffmpeg openexr pugixml opencv; do
    # A change of a recipe builds them anew.
    recipe=(modules/flowfields_python/wheel/"${part/dav1d/ffmpeg}".sh .ci/sources.sh .ci/opencv_hooks/*)
    stamp=$work/$part.$(cat "${recipe[@]}" | cksum | tr ' ' -)
    [[ -f $stamp ]] || "build_$part" "$work/$part" "$prefix"
    touch "$stamp"
done

# xxHash is compiled from its header, which begins with its licence.
mkdir -p "$prefix/licenses/xxhash"
sed '/\*\//q' /usr/include/xxhash.h >"$prefix/licenses/xxhash/LICENSE"

"${2:-python3}" -m venv --clear "$work/python"
PATH=$work/python/bin:$PATH
pip install --quiet 'auditwheel>=6.4,<=6.8.2' patchelf scikit-build-core==1.2.1 'nanobind>=2.9,<3' wheel
# CLI11 and nanobind, with the hash table that it brings, are compiled in too.
install -D -m 644 /usr/share/doc/libcli11-dev/copyright "$prefix/licenses/cli11/LICENSE"
install -D -m 644 -t "$prefix/licenses/nanobind" "$work"/python/lib/*/site-packages/nanobind-*.dist-info/licenses/LICENSE
sed '/\*\//q' "$work"/python/lib/*/site-packages/nanobind/ext/robin_map/include/tsl/robin_map.h >"$prefix/licenses/nanobind/ROBIN_MAP"
libraries=(-DOpenCV_DIR="$prefix/lib/cmake/opencv4" -DOpenEXR_ROOT="$prefix" -DImath_ROOT="$prefix" -Dpugixml_ROOT="$prefix"
    -DTIFF_INCLUDE_DIR="$prefix/include/libtiff" -DTIFF_LIBRARY="$prefix/lib/opencv4/3rdparty/liblibtiff.a"
    -DPNG_PNG_INCLUDE_DIR="$prefix/include/libpng" -DPNG_LIBRARY="$prefix/lib/opencv4/3rdparty/liblibpng.a"
    -DJPEG_INCLUDE_DIR="$prefix/include/libjpeg" -DJPEG_LIBRARY="$prefix/lib/opencv4/3rdparty/liblibjpeg-turbo.a")
rm -rf "$work"/{plain,unpacked,repaired}
LDFLAGS=-Wl,--gc-sections CMAKE_ARGS="${libraries[*]}" \
    pip wheel --quiet --no-deps --no-build-isolation --config-settings=build-dir="$work/flowfields-{cache_tag}" --wheel-dir "$work/plain" .

wheel unpack "$work"/plain/*.whl --dest "$work/unpacked"
cp -r "$prefix/licenses" "$work"/unpacked/*/*.dist-info
wheel pack "$work"/unpacked/* --dest-dir "$work/plain"
# It copies FFmpeg's libraries in under names of their own, and tags the wheel with the oldest glibc that serves.
LD_LIBRARY_PATH=$prefix/lib auditwheel repair --wheel-dir "$work/repaired" "$work"/plain/*.whl

# The system's FFmpeg has the same file names, and is under the GPL. With it would come a hundred other libraries.
bundled=$(python3 -m zipfile --list "$work"/repaired/*.whl | grep -oP '\.libs/lib\K[^-]+' | sort | xargs)
if [[ $bundled != "avcodec avformat avutil swscale" ]]; then
    echo "The wheel has no licence notices for some of the libraries that went into it: $bundled" >&2
    exit 1
fi
mv -v "$work"/repaired/*.whl "$output"
