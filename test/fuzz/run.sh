#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer, each for SECONDS: run.sh [SECONDS [PARSER...]]
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/packages.sh
install_packages "${BUILD_PACKAGES[@]}" clang libclang-rt-dev ffmpeg

configure build
cmake --build build --parallel "$(nproc)" --target opencv_flowfields
mkdir -p build-fuzz/corpus
cp test/data/*.* modules/flowfields/test/data/parameters* build-fuzz/corpus
printf 'PIEH\1\0\0\0\1\0\0\0abcdefgh' >build-fuzz/corpus/flow.flo
printf -- '--preset\n3\n--data=a,b\nfile\n' >build-fuzz/corpus/words
printf "\\x93NUMPY\\1\\0\\x1f\\0{'descr':'<f4','shape':(1,1,2)}abcdefgh" >build-fuzz/corpus/flow.npy
printf 'id;X (px);y\r\n1;"2,5";3\n# 4 5\n' >build-fuzz/corpus/points
printf '" ",X,Y,Slice,note\n#1,2,3,1,"a\n""b"\n' >build-fuzz/corpus/labelled_points
printf 't_1.5 t_1.25 t_-2e-3' >build-fuzz/corpus/names
printf 'a: [\n@ [ # ]\n' >build-fuzz/corpus/nested.yml
printf '<a>@<a><!-- </a> -->' >build-fuzz/corpus/nested.xml
printf '{"a":@[ /* ] */ "]", ' >build-fuzz/corpus/nested.json
printf '<OME UUID="a"><Pixels DimensionOrder="XYCZT" SizeC="2" SizeT="3"><TiffData IFD="1" FirstC="1"><UUID>a<' \
    >build-fuzz/corpus/ome.xml
printf '{"shape": [3, 2, 2, 3], "axes": "TCYX"} SI.h.channelSave = [1;2]' >build-fuzz/corpus/axes
for options in 'gray page.tif' 'pal8 palette.tif' 'yuv420p subsampled.tif' 'gbrpf32le image.exr'; do
    ffmpeg -v error -y -f lavfi -i testsrc=s=8x6 -frames:v 1 -pix_fmt "${options% *}" "build-fuzz/corpus/${options#* }"
done
read -ra opencv < <(pkg-config --cflags --libs-only-L opencv4 OpenEXR)
library=$PWD/build/modules/flowfields
clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all "${opencv[@]}" \
    -DFLOWFIELDS_VERSION='""' -Imodules -Imodules/flowfields/include test/fuzz/fuzz_parsers.cpp \
    modules/flowfields_io/{files/{files,usage_error},formats/{flow_formats,point_columns,points_file,table_file},source/{frame_order,series}}.cpp \
    modules/flowfields_io/images/{,tiff/}*.cpp \
    modules/flowfields_cli/arguments.cpp modules/flowfields/src/api/{load,migration,nesting,parameter_text,parameters,presets}.cpp \
    modules/flowfields/src/paper/describe/{network,scale_space}.cpp \
    -o build-fuzz/fuzz_parsers \
    -L"$library" -Wl,-rpath,"$library" -lopencv_{flowfields,core,imgproc,imgcodecs} -ltiff -lpng -ljpeg -lpugixml -lOpenEXR -lIex
cd build-fuzz
ulimit -s 1024
parsers=("${@:2}")
((${#parsers[@]})) || parsers=(arguments description exr flo header kitti names nesting npy parameters points tiff)
for parser in "${parsers[@]}"; do
    echo "Fuzzing the parser '$parser'"
    mkdir -p "found/$parser"
    FLOWFIELDS_PARSER=$parser ./fuzz_parsers "found/$parser" corpus -max_total_time="${1:-30}" -timeout=5 \
        -max_len=4096 -close_fd_mask=2
done
