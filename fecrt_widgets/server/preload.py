"""Importing this module readies a process to become a kernel, or the parent of kernels."""

import gc
import signal
import sys
import traceback

from fecrt_widgets.server.warm import warm_up

signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C during a compile: at once, and quietly.
sys.modules["debugpy"] = None  # type: ignore[assignment]  # Pages need no debugger.
try:
    warm_up()
except Exception:  # Pages then load what they need themselves, and those that can't say so.
    traceback.print_exc()
gc.freeze()  # The collector would otherwise write to, and so copy, the memory that forks share.
