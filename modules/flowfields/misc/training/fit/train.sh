#!/usr/bin/env bash
# Trains the network of the learned fit, and writes src/learned/network/fit.bin and the flow that its test expects.
#   train.sh [WORK FOLDER] [--seed N] [--steps N]
# A run that was stopped goes on when it is given the same work folder, which takes 10 GB.
# It needs Debian or Ubuntu, for the photographs, and a C++ compiler, CMake, OpenCV with its contrib modules, and Python with venv.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=${1:-build-fit}
shift || true

cmake -S "$here" -B "$work/build" -DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON
cmake --build "$work/build" --parallel "$(nproc)" --target flowfields_training
[[ -x $work/python/bin/pip ]] || python3 -m venv "$work/python"
"$work/python/bin/pip" install --quiet --requirement "$here/../scenes/requirements.txt"
# PyTorch frees large tensors all the time, and glibc would hand each back to the system.
export MALLOC_TRIM_THRESHOLD_=1000000000 MALLOC_MMAP_THRESHOLD_=30000000 OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1
FLOWFIELDS_PHOTOGRAPHS=$work/photographs PYTHONPATH=$here/../scenes "$work/python/bin/python" -B "$here/train.py" \
    "$(cd "$work/build" && pwd)/libflowfields_training.so" "$work" "$here/../../.." "$@"
