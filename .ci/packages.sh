# shellcheck shell=bash
# Shared by the scripts that must work on a bare Debian or Ubuntu machine.

# shellcheck disable=SC2034
BUILD_PACKAGES=(g++ cmake ninja-build make pkg-config libopencv-dev libopencv-contrib-dev opencv-doc zlib1g-dev
    libavformat-dev libavcodec-dev libswscale-dev libtiff-dev libopenexr-dev libpugixml-dev libpng-dev libjpeg-dev
    libxxhash-dev libcli11-dev)
# shellcheck disable=SC2034
LINT_PACKAGES=(libgtest-dev git clang-format clang-tidy shellcheck doxygen python3-dev)
# shellcheck disable=SC2034
LINT_PYTHON_PACKAGES=(ruff==0.17.8 mypy==2.5.0 numpy 'nanobind>=2.9,<3')

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Installs those of the named packages that are missing.
install_packages() {
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian or Ubuntu, so these must be installed already: $*" >&2
        return
    fi
    local package missing=()
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing ${missing[*]}"
    as_root apt-get update -qq
    as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

# Prints the folder of OpenCV's sample images. Minimal images tell dpkg to leave /usr/share/doc out, and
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

# private_apt FOLDER KIND ARGUMENTS: apt-get with the machine's sources as KIND (deb or deb-src) and with its lists
# in FOLDER, so that the machine's own stay as they are.
private_apt() {
    local folder=$1 kind=$2 file
    shift 2
    mkdir -p "$folder"/{sources,lists/partial,cache/archives/partial}
    touch "$folder/status"
    for file in /etc/apt/sources.list /etc/apt/sources.list.d/{debian,ubuntu}.sources; do
        [[ ! -f $file ]] || sed -E "s/^(Types: )?deb( deb-src)?( |$)/\1$kind\3/" "$file" >"$folder/sources/${file##*/}"
    done
    apt-get -qq -o Dir::Etc::SourceList=/dev/null -o Dir::Etc::SourceParts="$folder/sources" \
        -o Dir::State::Lists="$folder/lists" -o Dir::State::Status="$folder/status" -o Dir::Cache="$folder/cache" "$@"
}

# Installs the named packages from PyPI into the virtual environment build-python.
python_environment() {
    install_packages python3-venv
    [[ -x build-python/bin/pip ]] || python3 -m venv build-python
    build-python/bin/pip install --quiet --disable-pip-version-check "$@"
}
