#!/usr/bin/env bash
# Cross-compiles OpenCV 4.14, the library, the programs and their tests for Windows with MinGW-w64, and runs the
# tests under Wine. This build has no video and no dnn.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/packages.sh
source .ci/sources.sh
source modules/flowfields_python/wheel/openexr.sh
source modules/flowfields_python/wheel/pugixml.sh
install_packages cmake ninja-build g++-mingw-w64-x86-64-posix libz-mingw-w64-dev libxxhash-dev libcli11-dev googletest wine wine64
fetch_opencv 4.14
source=$SOURCES/opencv-4.14
work=$PWD/build-windows
prefix=$work/prefix

# build NAME SOURCE [CMAKE ARGUMENTS]
build() {
    cmake -G Ninja -S "$2" -B "$work/$1" -DCMAKE_TOOLCHAIN_FILE="$PWD/test/windows/mingw.cmake" \
        -DCMAKE_FIND_ROOT_PATH="$prefix" -DCMAKE_INSTALL_PREFIX="$prefix" "${@:3}"
    cmake --build "$work/$1" --parallel "$(nproc)"
}

contrib=$source/opencv_contrib/modules
build opencv "$source/opencv" "${OPENCV_BARE[@]}" -DCPU_DISPATCH= \
    -DOPENCV_EXTRA_MODULES_PATH="$contrib/ximgproc;$contrib/optflow" -DBUILD_LIST=optflow,videoio \
    -DWITH_{DIRECTML,DIRECTX,DSHOW,MSMF,OPENJPEG,PROTOBUF}=OFF -DBUILD_OPENEXR=ON -DOPENCV_IO_FORCE_OPENEXR=ON \
    -DOPENCV_BIN_INSTALL_PATH=bin -DOPENCV_CONFIG_INSTALL_PATH=lib/cmake/opencv4 -DOPENCV_INSTALL_BINARIES_PREFIX=
cmake --install "$work/opencv" >/dev/null
# The programs use OpenCV's libtiff, libpng and libjpeg, and an OpenEXR of their own. The tests write EXR files with OpenCV's.
cp -r /usr/include/CLI "$prefix/include"
install -D -m 644 -t "$prefix/include" /usr/include/xxhash.h "$source"/opencv/3rdparty/libpng/png{,conf,libconf}.h \
    "$source"/opencv/3rdparty/libjpeg-turbo/src/j{peglib,morecfg,error}.h "$work"/opencv/3rdparty/libjpeg-turbo/jconfig.h
install -D -m 644 -t "$prefix/include" "$source"/opencv/3rdparty/libtiff/tiff{,io}.h "$work"/opencv/3rdparty/libtiff/tiff{conf,vers}.h
build_openexr "$work/openexr" "$prefix" -DCMAKE_TOOLCHAIN_FILE="$PWD/test/windows/mingw.cmake" -DCMAKE_FIND_ROOT_PATH="$prefix"
build_pugixml "$work/pugixml" "$prefix" -DCMAKE_TOOLCHAIN_FILE="$PWD/test/windows/mingw.cmake"
build gtest /usr/src/googletest -DBUILD_GMOCK=OFF
cmake --install "$work/gtest" >/dev/null
build project . -DOpenCV_DIR="$work/opencv" -DFLOWFIELDS_BUILD_TESTS=ON -DFLOWFIELDS_WITH_FFMPEG=OFF \
    -DPNG_LIBRARY="$work/opencv/3rdparty/lib/liblibpng.a" -DJPEG_LIBRARY="$work/opencv/3rdparty/lib/liblibjpeg-turbo.a" \
    -DTIFF_LIBRARY="$work/opencv/3rdparty/lib/liblibtiff.a" -DCMAKE_CXX_STANDARD_LIBRARIES="$(echo "$work"/opencv/3rdparty/lib/lib{libjpeg-turbo,zlib}.a)" \
    -DFLOWFIELDS_WERROR=ON -DCMAKE_UNITY_BUILD=ON -DFLOWFIELDS_SAMPLE_DATA="$source/opencv/samples/data"

cd "$work/project/bin"
cp -u "$work"/opencv/bin/*.dll /usr/x86_64-w64-mingw32/lib/{libwinpthread-1,zlib1}.dll \
    "$(dirname "$(x86_64-w64-mingw32-g++-posix -print-libgcc-file-name)")"/lib{gcc_s_seh-1,stdc++-6}.dll .
export WINEPREFIX=$work/wine WINEDEBUG=-all LC_ALL=C.UTF-8
trap 'wineserver --kill' EXIT

status=0
wine flowfields.exe "$source/opencv/samples/data/vtest.avi" "$work/flows" 2>refusal.txt || status=$?
((status == 1)) && grep 'this build has no video' refusal.txt || exit 1

# These read or write video.
left_out=('Videos.*' 'Sequences.*Video*' 'Sequences.*Mp4*' Sequences.MistakesAreRefused
    Sequences.OtherSettingsAndOtherFramesAreNotMixedIn FirstRelease.ItsFoldersAreFinishedByTheSameCommand
    'FourthRelease.*Video*')
# These are slow, and say nothing of the platform that the others do not.
left_out+=('Accuracy*' '*/Accuracy*')
FLOWFIELDS_FEW_SETTINGS=1 wine opencv_test_flowfields.exe --gtest_brief=1 \
    --gtest_filter="-$(IFS=: && echo "${left_out[*]}")" "$@"
