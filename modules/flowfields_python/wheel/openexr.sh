# shellcheck shell=bash
# The wheel's OpenEXR with its Imath, both static. OpenCV's own copy is version 2.3, which has known flaws.

# build_openexr BUILD PREFIX [CMAKE ARGUMENTS]
build_openexr() {
    local imath=3.1.6 version=3.5.5
    fetch_release imath $imath ea5592230f5ab917bea3ceab266cf38eb4aa4a523078d46eac0f5a89c52304db \
        https://github.com/AcademySoftwareFoundation/Imath/archive/refs/tags/v$imath.tar.gz
    fetch_from_pypi openexr $version af45cfbd6aedfbceedcbcb1bd5f1dd238750abbed7b648dfeab87328e8792105
    # shellcheck disable=SC2191
    local name source options=(-G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_{C,CXX}_FLAGS_RELEASE='-O2 -DNDEBUG'
        -DCMAKE_INSTALL_PREFIX="$2" -DCMAKE_PREFIX_PATH="$2" -DCMAKE_INSTALL_LIBDIR=lib -DBUILD_{SHARED_LIBS,TESTING}=OFF
        -DCMAKE_POSITION_INDEPENDENT_CODE=ON -DOPENEXR_BUILD_{EXAMPLES,TOOLS}=OFF
        -DOPENEXR_FORCE_INTERNAL_{DEFLATE,OPENJPH,ZSTD}=ON --no-warn-unused-cli "${@:3}")
    for source in "$SOURCES"/{imath-$imath,openexr-$version}; do
        name=${source##*/}
        cmake -S "$source" -B "$1/$name" "${options[@]}"
        cmake --build "$1/$name" --parallel "$(nproc)" --target install
        install -D -m 644 "$source/LICENSE.md" "$2/licenses/${name%-*}/LICENSE.md"
    done
    for name in deflate/COPYING OpenJPH/LICENSE zstd/LICENSE; do
        install -D -m 644 "$source/external/$name" "$2/licenses/openexr/$name"
    done
}
