"""None"""

import signal
import subprocess
import sys
import time
from pathlib import Path

import cv2
import flowfields
import numpy as np

PROGRAM = Path(sys.executable).with_name("flowfields")


def test_the_program_writes_what_the_package_computes(pair, tmp_path):
    for name, frame in zip(("é.png", "b.png"), pair):
        (tmp_path / name).write_bytes(cv2.imencode(".png", frame)[1].tobytes())
    subprocess.run([PROGRAM, "é.png", "b.png", "out.flo", "--preset=ultrafast"], cwd=tmp_path, check=True)
    assert np.array_equal(flowfields.read_flow(tmp_path / "out.flo"), flowfields.calc(*pair, "ultrafast"))


def test_the_program_keeps_its_messages_and_exit_codes(tmp_path):
    for arguments, code, words in (
        (["--help"], 0, "Usage: flowfields FIRST"),
        (["--prest=plus"], 2, "unknown option --prest"),
        (["none.png", "b.png", "out.flo"], 1, "none.png: cannot be read"),
    ):
        result = subprocess.run([PROGRAM, *arguments], cwd=tmp_path, capture_output=True, text=True)
        assert result.returncode == code
        assert words in result.stdout + result.stderr


def test_ctrl_c_ends_the_program_before_its_work_is_done(scene, tmp_path):
    (tmp_path / "frames").mkdir()
    for i in range(60):
        cv2.imwrite(str(tmp_path / f"frames/{i}.bmp"), np.roll(scene, i, axis=1))
    with subprocess.Popen(
        [PROGRAM, "frames", "out"],
        cwd=tmp_path,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not (tmp_path / "out/0.flo").exists():
            time.sleep(0.01)
        process.send_signal(signal.SIGINT)
    assert process.returncode == -signal.SIGINT
    assert not (tmp_path / "out/58.flo").exists()
