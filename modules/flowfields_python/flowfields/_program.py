"""The flowfields program, which the extension holds."""

from __future__ import annotations

import os
import signal
import sys

from . import _core


def main() -> int:
    # Python would see Ctrl-C only after the program has ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _core.run_program([os.fsencode(word) for word in sys.argv[1:]])
