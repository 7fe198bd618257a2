#!/usr/bin/env bash
# Fuzzes the parsers with libFuzzer: run.sh [SECONDS]
set -euo pipefail
cd "$(dirname "$0")/../.."
source .ci/packages.sh
install_packages "${BUILD_PACKAGES[@]}" clang libclang-rt-dev

configure build
cmake --build build --parallel "$(nproc)" --target opencv_flowfields
mkdir -p build-fuzz/corpus
cp test/data/*.* modules/flowfields/test/data/parameters* build-fuzz/corpus
printf 'PIEH\1\0\0\0\1\0\0\0abcdefgh' >build-fuzz/corpus/flow.flo
printf -- '--preset\n3\n--data=a,b\nfile\n' >build-fuzz/corpus/words
printf "\\x93NUMPY\\1\\0\\x1f\\0{'descr':'<f4','shape':(1,1,2)}abcdefgh" >build-fuzz/corpus/flow.npy
printf 't_1.5 t_1.25 t_-2e-3' >build-fuzz/corpus/names
printf 'II*\0\10\0\0\0\2\0\21\1\3\0\1\0\0\0\1\0\0\0\27\1\3\0\1\0\0\0\1\0\0\0\0\0\0\0' >build-fuzz/corpus/page.tif
read -ra opencv < <(pkg-config --cflags opencv4)
library=$PWD/build/modules/flowfields
clang++ -std=c++17 -g -O1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all "${opencv[@]}" \
    -Imodules -Imodules/flowfields/include test/fuzz/fuzz_parsers.cpp \
    modules/flowfields_io/{files/files,flows/flow_formats,frames/frame_order,pictures/{pictures,picture_size,tiff_pages}}.cpp \
    modules/flowfields_cli/arguments.cpp modules/flowfields/src/api/{load,parameter_text,parameters,presets}.cpp \
    modules/flowfields/src/features/{network,scale_space}.cpp \
    -o build-fuzz/fuzz_parsers \
    -L"$library" -Wl,-rpath,"$library" -lopencv_{flowfields,core,imgproc,imgcodecs}
cd build-fuzz
./fuzz_parsers corpus -max_total_time="${1:-60}" -timeout=5 -max_len=4096 -close_fd_mask=2
