# shellcheck shell=bash
# The pinned sources of OpenCV, FFmpeg and the rest, for the builds that use no installed ones. It needs packages.sh.
# Each is downloaded once, checked, and unpacked into FLOWFIELDS_SOURCES.

SOURCES=${FLOWFIELDS_SOURCES:-$PWD/build-sources}

# Nothing that OpenCV would download or find by chance. The hooks raise the optimisation where it counts.
# shellcheck disable=SC2034,SC2191
OPENCV_BARE=(-DCMAKE_BUILD_TYPE=Release -DCMAKE_CXX_FLAGS_RELEASE='-O1 -DNDEBUG' -DCMAKE_C_FLAGS_RELEASE='-O2 -DNDEBUG'
    -DOPENCV_CMAKE_HOOKS_DIR="$PWD/.ci/opencv_hooks" -DBUILD_{DOCS,EXAMPLES,JAVA,PERF_TESTS,TESTS,opencv_apps}=OFF
    -DWITH_{1394,ADE,AVIF,EIGEN,FFMPEG,FLATBUFFERS,GSTREAMER,GTK,HARFBUZZ,IPP,ITT,JASPER,JPEGXL,KLEIDICV,LAPACK}=OFF
    -DWITH_{OBSENSOR,OPENCL,QUIRC,UNIFONT,V4L,VA,VA_INTEL,VTK}=OFF -DENABLE_CCACHE=OFF)

# unpack ARCHIVE SHA256 NAME
unpack() {
    if ! sha256sum --check --status <<<"$2  $1"; then
        echo "$1 does not have the checksum $2: delete it and try again." >&2
        return 1
    fi
    mkdir -p "$SOURCES/$3.part"
    tar -xf "$1" -C "$SOURCES/$3.part" --strip-components=1
    mv "$SOURCES/$3.part" "$SOURCES/$3"
}

# fetch_opencv VERSION: gives $SOURCES/opencv-VERSION, with opencv and opencv_contrib in it.
fetch_opencv() {
    local release checksum
    case $1 in
    4.14) release=4.14.0.94 checksum=6cd98a20010c80bf9e6a9cff6189dd2c10bd111fb0aa4d5c6361389514a0ff6c ;;
    5.1) release=5.1.0.95 checksum=5044818ec42c92175611f04c789927e6d99eab2d3fccbd413aae3f7747b5eb42 ;;
    *)
        echo "OpenCV '$1' is not pinned: use 4.14 or 5.1, or add it to .ci/sources.sh." >&2
        return 1
        ;;
    esac
    [[ ! -d $SOURCES/opencv-$1 ]] || return 0
    # The source distribution of cv2 holds both repositories. pip runs its setup.py, which needs these.
    install_packages python3-venv
    python3 -m venv "$SOURCES/python"
    "$SOURCES/python/bin/pip" install --quiet numpy scikit-build==0.18.1 setuptools wheel
    "$SOURCES/python/bin/pip" download --quiet --no-deps --no-build-isolation --no-binary :all: --dest "$SOURCES" \
        --requirement <(echo "opencv-contrib-python-headless==$release --hash=sha256:$checksum")
    unpack "$SOURCES/opencv_contrib_python_headless-$release.tar.gz" "$checksum" "opencv-$1"
}

# fetch_from_pypi NAME VERSION SHA256: gives $SOURCES/NAME-VERSION, from the authors' source distribution.
fetch_from_pypi() {
    [[ ! -d $SOURCES/$1-$2 ]] || return 0
    install_packages python3-venv
    python3 -m venv "$SOURCES/python"
    "$SOURCES/python/bin/pip" download --quiet --no-deps --no-binary "$1" --dest "$SOURCES" \
        --requirement <(echo "$1==$2 --hash=sha256:$3")
    unpack "$SOURCES/$1-$2.tar.gz" "$3" "$1-$2"
}

# fetch_release NAME VERSION SHA256 URL: gives $SOURCES/NAME-VERSION. Debian 12 ships the authors' own archive,
# and the URL serves where the distribution has another version.
fetch_release() {
    local archive=$SOURCES/$1_$2.orig.tar.${4##*.}
    [[ ! -d $SOURCES/$1-$2 ]] || return 0
    install_packages ca-certificates curl xz-utils
    private_apt "$SOURCES/apt" deb-src update || true
    (cd "$SOURCES" && private_apt "$SOURCES/apt" deb-src source --download-only "$1") || true
    [[ -f $archive ]] || curl --fail --location --remove-on-error --output "$archive" "$4"
    unpack "$archive" "$3" "$1-$2"
}
