"""The locks suit network file systems. Linux lists them with each descriptor."""

import os
import subprocess
import time
from pathlib import Path

import pytest
from footage import PROGRAM, y4m_of


@pytest.mark.skipif(not Path("/proc/self/fdinfo").exists(), reason="it needs Linux")
def test_locks_lie_on_files_that_are_open_for_writing_and_bar_none_of_their_bytes(program, pan):
    """NFS locks no folder, and SMB bars a second descriptor from every locked byte."""
    Path("points.csv").write_text("9,9\n")
    line = "- t.csv --points=points.csv --reference=0 --aligned=a.tif --view=t.mp4 --confidence=seen"
    with subprocess.Popen([*PROGRAM, *line.split()], stdin=subprocess.PIPE) as process:
        process.stdin.write(y4m_of(pan[:2]))
        process.stdin.flush()
        while not Path("seen/000001.png").exists():
            assert process.poll() is None
            time.sleep(0.01)
        locked = []
        for descriptor in Path(f"/proc/{process.pid}/fd").iterdir():
            if not descriptor.exists() or descriptor.resolve().suffix == ".png":
                continue
            facts = dict(
                row.split(":", 1)
                for row in Path(f"/proc/{process.pid}/fdinfo/{descriptor.name}").read_text().splitlines()
            )
            if "lock" in facts:
                locked.append(descriptor.resolve().suffix or descriptor.resolve().name)
                assert descriptor.is_file() and int(facts["flags"], 8) & (os.O_WRONLY | os.O_RDWR)
                assert int(facts["lock"].split()[-2]) > 2**60
        assert {".flowfields-lock", ".csv", ".tif", ".mp4"} <= set(locked)
    assert process.returncode == 0
