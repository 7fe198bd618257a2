"""Python's exit while calls run."""

import subprocess
import sys

import pytest


@pytest.mark.parametrize("side", [16, 600])
def test_python_exits_while_daemon_threads_compute(side):
    script = f"""
import threading, time, numpy, flowfields
frame = numpy.random.default_rng(0).integers(0, 255, ({side}, {side}), dtype="u1")
def work():
    while True:
        flowfields.calc(frame, frame.T, "accurate")
for _ in range(2):
    threading.Thread(target=work, daemon=True).start()
time.sleep(0.1)
"""
    for _ in range(2):
        subprocess.run([sys.executable, "-c", script], check=True, timeout=60)
