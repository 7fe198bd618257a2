#!/usr/bin/env bash
# Trains the network of the learned fit, or the tracker's selector, and writes its weights and what its test expects.
# Or searches generated scenes for the failures of the fit.
#   train.sh [WORK FOLDER] [fit | selector | failures] [OPTIONS, which --help lists]
# A run that was stopped goes on when it is given the same work folder, which takes 20 GB.
# It needs Debian or Ubuntu, for the photographs, and a C++ compiler, CMake, OpenCV with its contrib modules, and Python with venv.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=${1:-build-fit}
shift || true
script=$here/train.py
case ${1:-} in
fit) shift ;;
selector) script=$here/../selector/train_selector.py && shift ;;
failures) script=$here/failures.py && shift ;;
esac

cmake -S "$here" -B "$work/build" -DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON
cmake --build "$work/build" --parallel "$(nproc)" --target flowfields_training
[[ -x $work/python/bin/pip ]] || python3 -m venv "$work/python"
"$work/python/bin/pip" install --quiet --requirement "$here/../scenes/requirements.txt"
# PyTorch frees large tensors all the time, and glibc would hand each back to the system.
export MALLOC_TRIM_THRESHOLD_=1000000000 MALLOC_MMAP_THRESHOLD_=30000000 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
# It also compiles each layer anew for each size of window, unless it may keep them all.
export ONEDNN_PRIMITIVE_CACHE_CAPACITY=50000 LRU_CACHE_CAPACITY=50000
FLOWFIELDS_PHOTOGRAPHS=$work/photographs PYTHONPATH=$here/../scenes:$here "$work/python/bin/python" -B "$script" \
    "$(cd "$work/build" && pwd)/libflowfields_training.so" "$work" "$here/../../.." "$@"
