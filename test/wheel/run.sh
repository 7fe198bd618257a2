#!/usr/bin/env bash
# Checks the wheel that modules/flowfields_python/wheel.sh has built: run.sh WHEEL [OTHER PYTHONS]
# WHEEL is that of Python 3.11. For each of the others, it builds and checks a wheel of their own.
# It needs root or sudo, for a root file system that has nothing but Python.
set -euo pipefail
trap 'echo "This failed: $BASH_COMMAND" >&2' ERR
wheel=$(realpath "${1:?name the wheel}")
shift
cd "$(dirname "$0")/../.."
source .ci/packages.sh
install_packages binutils debootstrap ffmpeg python3-venv
work=$PWD/build-wheel-check
root=$work/root
as_root rm -rf "$work"/{content,python} "$root/check"
mkdir -p "$work"

echo "Its size, its tags, its symbols and its notices"
(($(stat -c %s "$wheel") <= 25000000))
# One new symbol of libstdc++ is enough to raise the tag, and so to shut out RHEL 9 and its kin.
[[ $wheel =~ -manylinux_2_([0-9]+)_ ]]
((BASH_REMATCH[1] <= 34))
python3 -m zipfile --extract "$wheel" "$work/content"
[[ $(nm --dynamic --defined-only --just-symbols "$work"/content/flowfields/_core*.so) == PyInit__core ]]
grep -qa 'libavcodec license: LGPL version 2.1' "$work"/content/flowfields.libs/libavcodec*
ls "$work"/content/*.dist-info/licenses/{LICENSE,opencv/LICENSE,ffmpeg/{SOURCE,COPYING.LGPLv2.1},dav1d/COPYING,{xxhash,cli11,nanobind}/LICENSE,{openexr,pugixml}/LICENSE.md} >/dev/null

echo "With nothing but Python"
[[ -x $root/usr/bin/python3 ]] || as_root debootstrap --variant=minbase --include=python3-venv bookworm "$root" >/dev/null
python3 -m venv "$work/python"
pip=("$work/python/bin/pip" --quiet)
as_root install -d -o "$(id -u)" "$root/check"
"${pip[@]}" download --only-binary :all: --python-version 3.11 --dest "$root/check" "$wheel"
cp test/wheel/use_alone.py "$root/check"
# Three frames of a texture that moves 4 px to the left and 2 px up. Each thread would draw the same noise.
pan='nullsrc=s=256x192:r=25,geq=random(1)*255:128:128:threads=1,gblur=sigma=1'
pan+=',trim=end_frame=1,loop=2:1,crop=176:144:4*n:2*n'
for clip in libx264.{mp4,mkv,ts,flv} libx265.mp4 libvpx{,-vp9}.webm libaom-av1.{mp4,webm} mpeg4.avi mpeg2video.{mpg,mxf} \
    mjpeg.avi prores_ks.mov ffv1.mkv wmv2.wmv libtheora.ogv; do
    ffmpeg -v error -f lavfi -i "$pan" -c:v "${clip%.*}" -b:v 4M -x265-params log-level=none -cpu-used 8 \
        "$root/check/clip_${clip/./_}.${clip#*.}"
done
as_root chroot "$root" env -i PATH=/check/venv/bin:/usr/bin sh -ec \
    'cd /check; python3 -m venv venv; venv/bin/pip install --quiet --no-index *.whl; venv/bin/python use_alone.py'

for cv2 in 4.14 5.1; do
    echo "Beside cv2 $cv2 and PyAV"
    "${pip[@]}" install "$wheel" "opencv-python-headless==$cv2.*" av pytest distributed tifffile imagecodecs rasterio OpenEXR
    for order in 'flowfields cv2 av' 'av cv2 flowfields'; do
        # shellcheck disable=SC2086
        "$work/python/bin/python" test/wheel/use_beside.py "$root/check/clip_libx264_mp4.mp4" $order
    done
done
"$work/python/bin/pytest" -q -p no:cacheprovider test/python

for python in "$@"; do
    "$python" --version
    "$python" -m venv --clear "$work/python"
    rm -rf "$work/wheel"
    modules/flowfields_python/wheel.sh "$work/wheel" "$python"
    "${pip[@]}" install --only-binary :all: "$work"/wheel/*.whl opencv-python-headless pytest
    "$work/python/bin/pytest" -q -p no:cacheprovider test/python/package/test_{algorithm,flows,program}.py
done
echo "The wheel passed."
