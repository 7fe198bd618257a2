"""Times the package in two Python environments, by turns: benchmark.py PYTHON OTHER_PYTHON FIRST SECOND"""

import statistics
import subprocess
import sys

IMPORT = (
    "import time, numpy; start = time.perf_counter(); import flowfields; print(time.perf_counter() - start)"
)
CALL = """
import sys, timeit, cv2, flowfields
first, second = map(cv2.imread, sys.argv[1:3])
call = lambda: flowfields.calc(first, second, *sys.argv[3].split(":"))
print(min(timeit.repeat(call, number=1, repeat=10 if sys.argv[3] == "ultrafast" else 2)))
"""


def main() -> None:
    pythons, frames = sys.argv[1:3], sys.argv[3:5]
    for case in ("import", "ultrafast", "plus-fast", "accurate", "plus-fast-x2:cnn"):
        code = ["-c", IMPORT if case == "import" else CALL, *frames, case]
        rounds = [[float(subprocess.check_output([python, *code])) for python in pythons] for _ in range(3)]
        one, other = map(statistics.median, zip(*rounds))
        print(f"{case:18}{one:8.3f} s{other:8.3f} s{one / other:8.2f} x")


if __name__ == "__main__":
    main()
