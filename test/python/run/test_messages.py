"""What a run says when it fails."""

import os
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
import tifffile

PROGRAM = Path(sys.executable).with_name("flowfields")


def test_a_lack_of_memory_is_called_by_its_name(program):
    tifffile.imwrite(
        "in.tif", np.zeros((2, 5000, 5000), "f8"), compression="zlib", compressionargs={"level": 1}
    )
    script = "import flowfields; print(open('/proc/self/statm').read().split()[0])"
    environment = {**os.environ, "MALLOC_ARENA_MAX": "1", "OPENBLAS_NUM_THREADS": "1"}
    idle = (
        int(subprocess.check_output([sys.executable, "-c", script], env=environment)) * resource.getpagesize()
    )
    for more in (120, 350):
        limit = (idle + (more << 20),) * 2
        result = subprocess.run(
            [PROGRAM, "in.tif", f"out{more}", "--reference=0", "--preset=realtime"],
            preexec_fn=lambda limit=limit: resource.setrlimit(resource.RLIMIT_AS, limit),
            env=environment,
            capture_output=True,
            text=True,
        )
        assert result.returncode == 1 and "not enough memory" in result.stderr, result.stderr
