# shellcheck shell=bash
# The wheel's pugixml, which is static.

# build_pugixml BUILD PREFIX [CMAKE ARGUMENTS]
build_pugixml() {
    local version=1.13
    fetch_release pugixml $version 5c5ad5d7caeb791420408042a7d88c2c6180781bf218feca259fd9d840a888e1 \
        https://github.com/zeux/pugixml/archive/refs/tags/v$version.tar.gz
    cmake -S "$SOURCES/pugixml-$version" -B "$1" -G Ninja -DCMAKE_BUILD_TYPE=Release -DCMAKE_INSTALL_PREFIX="$2" \
        -DCMAKE_INSTALL_LIBDIR=lib -DBUILD_SHARED_LIBS=OFF -DCMAKE_POSITION_INDEPENDENT_CODE=ON "${@:3}"
    cmake --build "$1" --target install
    install -D -m 644 "$SOURCES/pugixml-$version/LICENSE.md" "$2/licenses/pugixml/LICENSE.md"
}
