#!/usr/bin/env bash
# Trains the judge anew, and writes src/judge/judge.bin and the scores that its test expects.
#   train.sh [WORK FOLDER] [--seed N] [--epochs N]
# It needs a C++ compiler, CMake, OpenCV with its contrib modules, and Python with venv.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
work=${1:-build-judge}
shift || true

cmake -S "$here" -B "$work/build" -DCMAKE_BUILD_TYPE=Release -DCMAKE_UNITY_BUILD=ON
cmake --build "$work/build" --parallel "$(nproc)" --target flowfields_judge_examples
[[ -x $work/python/bin/pip ]] || python3 -m venv "$work/python"
"$work/python/bin/pip" install --quiet --requirement "$here/../scenes/requirements.txt"
PYTHONPATH=$here/../scenes "$work/python/bin/python" -B "$here/train.py" \
    "$work/build/flowfields_judge_examples" "$work" "$here/../../.." "$@"
