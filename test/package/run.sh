#!/usr/bin/env bash
# Uses the committed main branch from outside, in the ways that each need a build of their own:
#   run.sh [fetch] [deb] [pip]
# The Debian package is built with Clang, and is installed on this machine and removed again.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/packages.sh
install_packages "${BUILD_PACKAGES[@]}" git clang dpkg-dev file python3-dev python3-venv
repository=file://$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
data=$(sample_data "$scratch/doc")
git clone --quiet --branch main "$repository" "$scratch/source"
cd "$scratch/source"

check_fetch() {
    cmake -G Ninja -S test/package/fetch -B "$scratch/fetch" -DREPOSITORY="$repository" -DCMAKE_UNITY_BUILD=ON
    cmake --build "$scratch/fetch"
    "$scratch/fetch/consumer"
}

check_deb() {
    configure build -DCMAKE_CXX_COMPILER=clang++ -DFLOWFIELDS_WERROR=ON -DCMAKE_UNITY_BUILD=ON
    cmake --build build --target package
    dpkg-deb --field build/*.deb Depends | grep 'libavformat.*libopencv-core' | grep libopencv-contrib
    if dpkg-deb --field build/*.deb Depends | grep -E 'highgui|stitching'; then return 1; fi
    as_root dpkg --install build/*.deb
    local status=0
    /usr/bin/flowfields "$data"/rubberwhale{1,2}.png "$scratch/out.flo" --data=cnn || status=$?
    as_root dpkg --remove opencv-flowfields
    ((status == 0)) && [[ -s $scratch/out.flo ]]
}

check_pip() {
    python3 -m venv "$scratch/venv"
    "$scratch/venv/bin/pip" wheel --no-deps --wheel-dir "$scratch/wheels" "git+$repository@main"
    "$scratch/venv/bin/pip" install "$scratch"/wheels/*.whl pytest
    # The oldest and the newest cv2, the second with its own Qt and contrib modules.
    for cv2 in 'opencv-python-headless==4.6.0.66 numpy<2' 'opencv-contrib-python numpy>=2'; do
        read -ra packages <<<"$cv2"
        "$scratch/venv/bin/pip" install "${packages[@]}"
        "$scratch/venv/bin/pytest" -q test/python/package/test_algorithm.py
        "$scratch/venv/bin/pip" uninstall --yes "${packages[0]}"
    done
}

(($#)) || set -- fetch deb pip
for check in "$@"; do
    "check_$check"
    echo "The check '$check' passed."
done
