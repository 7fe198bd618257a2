#!/usr/bin/env bash
# Builds a copy of modules/flowfields alone inside OpenCV's own tree, beside contrib. Runs its C++, Python and
# performance tests there, and OpenCV's Doxygen on its header and tutorial.
#   run.sh                      uses the source of the distribution's OpenCV
#   run.sh OPENCV CONTRIB       uses these two checkouts
# OpenCV is built as one opencv_world, since test/versions/run.sh tries it with separate libraries.
# It takes about a quarter of an hour on two cores.
set -euo pipefail
sources=()
for folder in "$@"; do sources+=("$(realpath "$folder")"); done
cd "$(dirname "$0")/../.."
source .ci/packages.sh
install_packages g++ cmake ninja-build dpkg-dev python3-dev python3-numpy zlib1g-dev libpng-dev doxygen
work=${FLOWFIELDS_CONTRIB_BUILD:-$PWD/build-contrib}
mkdir -p "$work"

if ((${#sources[@]} == 0)); then
    if ! compgen -G "$work/opencv-*/CMakeLists.txt" >/dev/null; then
        private_apt "$work/apt" deb-src update
        (cd "$work" && private_apt "$work/apt" deb-src source opencv)
    fi
    sources=("$work"/opencv-*/)
    sources+=("${sources[0]}/contrib")
fi

rm -rf "$work/modules"
mkdir "$work/modules"
cp -a modules/flowfields "$work/modules"

without=()
for feature in ADE EIGEN FFMPEG GSTREAMER GTK IPP ITT JASPER JPEG LAPACK OPENCL OPENEXR OPENJPEG PROTOBUF QUIRC \
    TIFF V4L VA VA_INTEL VTK WEBP 1394; do
    without+=("-DWITH_$feature=OFF")
done
cmake -G Ninja -S "${sources[0]}" -B "$work/build" "${without[@]}" -DCMAKE_BUILD_TYPE=Release \
    -DCMAKE_CXX_FLAGS_RELEASE='-O1 -DNDEBUG' -DCPU_DISPATCH='AVX2;AVX512_SKX' \
    -DOPENCV_EXTRA_MODULES_PATH="${sources[1]}/modules;$work/modules" \
    -DBUILD_LIST=flowfields,optflow,ts,python3,python_bindings_generator -DBUILD_opencv_world=ON -DBUILD_opencv_python3=ON \
    -DOPENCV_BUILD_TEST_MODULES_LIST=flowfields -DBUILD_DOCS=ON -DBUILD_opencv_apps=OFF -DBUILD_JAVA=OFF \
    -DBUILD_PERF_TESTS=ON -DPYTHON3_EXECUTABLE=/usr/bin/python3
cmake --build "$work/build" --parallel "$(nproc)" --target opencv_{test,perf}_flowfields opencv_python3

FLOWFIELDS_FEW_SETTINGS=1 "$work/build/bin/opencv_test_flowfields"
PYTHONPATH="$work/build/lib/python3" /usr/bin/python3 modules/flowfields/misc/python/test/test_flowfields.py
"$work/build/bin/opencv_perf_flowfields" --perf_min_samples=1 --perf_force_samples=1

cmake --build "$work/build" --target doxygen >"$work/doxygen.log" 2>&1
if grep -i 'flowfields.*warning\|warning.*flowfields' "$work/doxygen.log"; then exit 1; fi
find "$work/build/doc" -name tutorial_flowfields.html | grep .
