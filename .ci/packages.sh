# shellcheck shell=bash
# Shared by the scripts that must work on a bare Debian or Ubuntu machine.

# shellcheck disable=SC2034
BUILD_PACKAGES=(g++ cmake ninja-build make pkg-config libopencv-dev libopencv-contrib-dev opencv-doc)

# Installs those of the named packages that are missing.
install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu, so these must be installed already: $*" >&2
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    ((EUID == 0)) || as_root=(sudo)
    echo "Installing ${missing[*]}"
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Prints the folder of OpenCV's sample pictures. Minimal images tell dpkg to leave /usr/share/doc out, and
# there the package is unpacked into the folder $1.
sample_data() {
    local data=/usr/share/doc/opencv-doc/examples/data
    if [[ ! -f $data/aloeGT.png ]] && command -v apt-get >/dev/null; then
        mkdir -p "$1"
        data=$(cd "$1" && pwd)$data
        [[ -f $data/aloeGT.png ]] ||
            (cd "$1" && apt-get download -qq opencv-doc && dpkg-deb -x opencv-doc_*.deb . && rm opencv-doc_*.deb) >&2
    fi
    echo "$data"
}

# configure FOLDER [CMAKE ARGUMENTS]: uses Ninja, unless the folder has another generator already.
configure() {
    CMAKE_GENERATOR=Ninja cmake -S . -B "$@"
}
