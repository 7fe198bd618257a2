#!/usr/bin/env bash
# Cross-compiles the library and its tests for 64-bit Arm, and runs those of the stages and their NEON kernels
# under qemu. It needs Debian, whose arm64 packages it unpacks into the build folder.
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/packages.sh
install_packages cmake ninja-build g++-aarch64-linux-gnu qemu-user
work=$PWD/build-aarch64
root=$work/root

if [[ ! -d $root ]]; then
    arm=(-o APT::Architecture=arm64 -o APT::Architectures::=arm64)
    private_apt "$work/apt" deb "${arm[@]}" update
    private_apt "$work/apt" deb "${arm[@]}" install --yes --download-only --no-install-recommends \
        libopencv-{calib3d,contrib,core,dnn,features2d,imgcodecs,imgproc,video}-dev libgtest-dev
    mkdir -p "$root.part"
    printf '%s\0' "$work"/apt/cache/archives/*.deb | xargs -0 -P "$(nproc)" -I{} dpkg-deb --extract {} "$root.part"
    mv "$root.part" "$root"
fi

libraries=$root/usr/lib/aarch64-linux-gnu
search=$libraries:$libraries/blas:$libraries/lapack:$root/lib/aarch64-linux-gnu:$root/usr/lib
cmake -G Ninja -S test/aarch64 -B "$work/build" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_CXX_COMPILER=aarch64-linux-gnu-g++ -DROOT="$root"
cmake --build "$work/build"
FLOWFIELDS_FEW_SETTINGS=1 qemu-aarch64 -L "$root" -E LD_LIBRARY_PATH="$search" "$work/build/stage_tests" --gtest_brief=1
