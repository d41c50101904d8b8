"""The command line: arguments in, an exit code out."""

import atexit
import ctypes
import gc
import os
import sys

from emulator.runtime.host_memory import has_room
from emulator.runtime.signals import exit_at_once_on_ctrl_c

_MIB_TO_START = 300
_OBJECTS_BETWEEN_COLLECTIONS = 100_000
_M_ARENA_MAX = -8  # This is glibc's number for the setting.


def main(arguments: list[str] | None = None) -> int:
    """Run the command that the arguments name, and return its exit code."""
    if arguments is None:  # The process is ours alone.
        # Imports and compilers make many objects that live to the end, so collect seldom.
        gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
        atexit.register(gc.freeze)
    with exit_at_once_on_ctrl_c():
        if "numpy" not in sys.modules:
            _economise_on_memory()
            # Short of memory, each library would fail in a way of its own as it loads.
            if not has_room(_MIB_TO_START):
                message = f"neac-qap: out of memory: it needs {_MIB_TO_START} MiB to start"
                print(message, file=sys.stderr)
                return 2
        from neac_qap.cli.app import run
    return run(arguments)


def _economise_on_memory() -> None:
    """Stop the BLAS and the C library from reserving memory for each thread."""
    # Our own threads share the work out, so the BLAS needs none of its own.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        import resource

        # glibc reserves 64 MiB for each thread, which is harmless except under a cap.
        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            getattr(ctypes.CDLL(None), "mallopt", lambda *_: 0)(_M_ARENA_MAX, 1)
