# shellcheck shell=bash
# The wheel's OpenCV: static, so that the extension keeps only what it calls, and exports none of it.

# build_opencv BUILD PREFIX
build_opencv() {
    local version=4.14
    fetch_opencv $version
    local source=$SOURCES/opencv-$version
    cmake -G Ninja -S "$source/opencv" -B "$1" "${OPENCV_BARE[@]}" -DCMAKE_INSTALL_PREFIX="$2" \
        -DCMAKE_INSTALL_LIBDIR=lib -DOPENCV_EXTRA_MODULES_PATH="$source/opencv_contrib/modules/ximgproc" \
        -DBUILD_LIST=dnn,ximgproc -DBUILD_SHARED_LIBS=OFF -DCPU_DISPATCH=AVX2 \
        -DBUILD_{JPEG,OPENJPEG,PNG,PROTOBUF,TIFF,WEBP}=ON -DWITH_OPENEXR=OFF
    cmake --build "$1" --parallel "$(nproc)" --target install

    # Its libtiff, libpng and libjpeg are current, so the programs use those too.
    install -D -m 644 -t "$2/include/libpng" "$source"/opencv/3rdparty/libpng/png{,conf,libconf}.h
    install -D -m 644 -t "$2/include/libjpeg" "$source"/opencv/3rdparty/libjpeg-turbo/src/j{peglib,morecfg,error}.h \
        "$1"/3rdparty/libjpeg-turbo/jconfig.h
    install -D -m 644 -t "$2/include/libtiff" "$source"/opencv/3rdparty/libtiff/tiff{,io}.h "$1"/3rdparty/libtiff/tiff{conf,vers}.h
    mkdir -p "$2/licenses/opencv"
    cp "$source"/opencv/{LICENSE,COPYRIGHT} "$2"/share/licenses/opencv4/* "$2/licenses/opencv"
    cp "$source/opencv/3rdparty/libwebp/COPYING" "$2/licenses/opencv/libwebp-COPYING"
    cp "$source/opencv/doc/LICENSE_BSD.txt" "$2/licenses/opencv"
}
