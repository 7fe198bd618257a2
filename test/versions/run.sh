#!/usr/bin/env bash
# Builds a pinned OpenCV with dnn, and tests the project with it: run.sh VERSION [tree] [installed] [figures]
#   tree        the module inside OpenCV's tree: its C++, Python and performance tests
#   installed   the whole project against that OpenCV once it is installed: all C++ and Python tests
#   figures     ULTRAFAST's time beside that version's DIS, and with FLOWFIELDS_DATA the errors on those pairs
# VERSION is 4.14 or 5.1. The default is all three steps, and each needs the one before.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/packages.sh
source .ci/sources.sh
version=${1:?name a version of OpenCV, such as 4.14}
shift
install_packages g++ cmake ninja-build pkg-config python3-{dev,numpy,venv} ffmpeg libgtest-dev zlib1g-dev \
    lib{avformat,avcodec,swscale,jpeg,png,tiff,webp,openexr,pugixml,openjp2-7,protobuf}-dev protobuf-compiler
fetch_opencv "$version"
source=$SOURCES/opencv-$version
work=$PWD/build-opencv-$version
prefix=$work/prefix

check_tree() {
    local contrib=$source/opencv_contrib/modules
    cmake -G Ninja -S "$source/opencv" -B "$work/tree" "${OPENCV_BARE[@]}" -DCMAKE_INSTALL_PREFIX="$prefix" \
        -DCMAKE_INSTALL_LIBDIR=lib -DCMAKE_CXX_FLAGS_RELEASE='-O0 -DNDEBUG' -DCPU_DISPATCH=AVX2 -DWITH_FFMPEG=ON \
        -DOPENCV_EXTRA_MODULES_PATH="$contrib/ximgproc;$contrib/optflow;$PWD/modules" \
        -DBUILD_LIST=flowfields,dnn,optflow,ts,python3 -DBUILD_PROTOBUF=OFF -DPROTOBUF_UPDATE_FILES=ON \
        -DBUILD_{,PERF_}TESTS=ON -DOPENCV_BUILD_{,PERF_}TEST_MODULES_LIST=flowfields \
        -DPYTHON3_EXECUTABLE=/usr/bin/python3 -DOPENCV_PYTHON3_INSTALL_PATH=python -DOPENCV_GENERATE_PKGCONFIG=ON
    cmake --build "$work/tree" --parallel "$(nproc)" --target install
    FLOWFIELDS_FEW_SETTINGS=1 "$work/tree/bin/opencv_test_flowfields" --gtest_print_time=0
    PYTHONPATH=$prefix/python /usr/bin/python3 modules/flowfields/misc/python/test/test_flowfields.py
    "$work/tree/bin/opencv_perf_flowfields" --perf_min_samples=1 --perf_force_samples=1
}

check_installed() {
    # An OpenCV without this module would take a second build, so the installed copy gives up its names instead.
    sed -i 's/ -lopencv_flowfields//' "$prefix"/lib/pkgconfig/opencv*.pc
    rm -f "$prefix"/include/opencv*/opencv2/flowfields.hpp
    sed -i 's/\bopencv_flowfields\b/opencv_flowfields_of_the_tree/g' "$prefix"/lib/cmake/opencv*/*.cmake
    local options=(-DOpenCV_DIR="$(echo "$prefix"/lib/cmake/opencv*)" -DFLOWFIELDS_WERROR=ON -DCMAKE_UNITY_BUILD=ON)
    configure "$work/project" "${options[@]}" -DFLOWFIELDS_BUILD_TESTS=ON \
        -DFLOWFIELDS_SAMPLE_DATA="$source/opencv/samples/data"
    cmake --build "$work/project" --parallel "$(nproc)"
    PKG_CONFIG_PATH=$prefix/lib/pkgconfig ctest --test-dir "$work/project" --parallel "$(nproc)" \
        --output-on-failure --no-tests=error

    python3 -m venv "$work/python"
    "$work/python/bin/pip" install --quiet pytest distributed "opencv-python-headless==$version.*" tifffile imagecodecs rasterio OpenEXR
    CMAKE_ARGS="${options[*]}" "$work/python/bin/pip" install --quiet --config-settings=build-dir="$work/package" .
    "$work/python/bin/pytest" -q -p no:cacheprovider test/python
}

check_figures() {
    "$work/project/bin/flowfields_benchmark" --cases=ultrafast --runs=5
    [[ -z ${FLOWFIELDS_DATA:-} ]] || "$work/project/bin/flowfields_eval" "$FLOWFIELDS_DATA" --no-field \
        --methods=plus-fast,accurate,ultrafast,dis-medium --sets=clean,final,kitti,middlebury
}

(($#)) || set -- tree installed figures
for check in "$@"; do
    "check_$check"
    echo "The step '$check' passed with OpenCV $version."
done
