"""What killed runs leave behind."""

import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import tifffile

PROGRAM = Path(sys.executable).with_name("flowfields")


def hidden_files():
    return [path for path in Path().rglob(".*") if path.is_file()]


def test_a_temporary_file_lives_as_long_as_its_run(program, pan):
    tifffile.imwrite("in.tif", np.concatenate([pan, pan[::-1]] * 40)[..., 0])
    Path("results").mkdir()
    line = "in.tif flows --reference=0 --aligned=results/still.tif"
    with subprocess.Popen([PROGRAM, *line.split(), "--preset=ultrafast"]) as process:
        while not Path("flows/000002.flo").exists():
            assert process.poll() is None
            time.sleep(0.002)
        process.send_signal(signal.SIGSTOP)
        try:
            live = set(Path("results").iterdir())
            assert program.run("in.tif results --frames=0:1")[0] == 0
            assert live and live < set(Path("results").iterdir())
        finally:
            process.kill()
    assert program.run(f"{line} --frames=0:3")[0] == 0
    assert not hidden_files()
