# shellcheck shell=bash
# The wheel's FFmpeg: LGPL, and shared, so that users can replace it. dav1d gives it AV1.

# build_dav1d BUILD PREFIX
build_dav1d() {
    local version=1.0.0
    fetch_release dav1d $version 51737db7e4897e599684f873a4725176dd3c779e639411d7c4fce134bb5ebb82 \
        https://downloads.videolan.org/pub/videolan/dav1d/$version/dav1d-$version.tar.xz
    rm -rf "$1"
    meson setup "$1" "$SOURCES/dav1d-$version" --prefix="$2" --libdir=lib --buildtype=release \
        --default-library=static -Denable_tools=false -Denable_tests=false
    ninja -C "$1" -j "$(nproc)" install
    install -D -m 644 "$SOURCES/dav1d-$version/COPYING" "$2/licenses/dav1d/COPYING"
}

# build_ffmpeg BUILD PREFIX
build_ffmpeg() {
    local version=5.1.9 checksum=d9b593bb2ba93d4b50f74177e0cdcd41747e708596367deed0c30348a71dd176
    local url=https://ffmpeg.org/releases/ffmpeg-$version.tar.xz
    fetch_release ffmpeg $version $checksum $url
    local options=(--enable-shared --disable-{static,autodetect,programs,doc,debug,network,everything}
        --disable-{avdevice,avfilter,postproc,swresample} --enable-{zlib,libdav1d} --enable-protocol=file
        --enable-decoder={h264,hevc,libdav1d,vp8,vp9,mpeg1video,mpeg2video,mpeg4,h263,flv,theora,vc1,wmv1,wmv2,wmv3}
        --enable-decoder={msmpeg4v1,msmpeg4v2,msmpeg4v3,mjpeg,jpeg2000,prores,dnxhd,cfhd,dvvideo,ffv1,huffyuv,ffvhuff}
        --enable-decoder={utvideo,magicyuv,qtrle,rawvideo,v210,png,apng,gif,cinepak,msvideo1,smc,zmbv}
        --enable-parser={h264,hevc,av1,vp3,vp8,vp9,mpegvideo,mpeg4video,h263,vc1,mjpeg,png,gif,dnxhd}
        --enable-demuxer={mov,matroska,avi,mpegts,mpegps,flv,asf,ogg,mxf,dv,nut,ivf,gif,apng,yuv4mpegpipe}
        --enable-demuxer={h264,hevc,obu,m4v,mpegvideo,mjpeg,image_png_pipe,image_jpeg_pipe} --enable-bsf=extract_extradata
        --enable-encoder={mjpeg,mpeg4} --enable-muxer={avi,matroska,mov,mp4})
    mkdir -p "$1"
    local flags="-include $PWD/modules/flowfields_python/wheel/older_hypot.h"
    (cd "$1" && "$SOURCES/ffmpeg-$version/configure" --prefix="$2" --extra-cflags="$flags" "${options[@]}")
    make -C "$1" -j "$(nproc)" install

    install -D -m 644 -t "$2/licenses/ffmpeg" "$SOURCES/ffmpeg-$version"/{COPYING.LGPLv2.1,LICENSE.md}
    cat >"$2/licenses/ffmpeg/SOURCE" <<END
The libraries in flowfields.libs are FFmpeg $version, unchanged, under the LGPL 2.1 or later. You may replace them
with a build of your own. This software is based in part on the work of the Independent JPEG Group.

Source: $url
SHA-256: $checksum
Configured with: ${options[*]}
END
}
