"""The command line: arguments in, an exit code out."""

import mmap
import os
import signal
import sys
import threading

_MIB_TO_START = 300
_M_ARENA_MAX = -8


def main(arguments: list[str] | None = None) -> int:
    # Loading takes half a second, and an exception in the middle of it can surface as any error.
    plain = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if hurried := plain and threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, lambda number, _: os._exit(128 + number))
    try:
        if "numpy" not in sys.modules and not _make_room():
            print(
                f"neac-qap: out of memory: it needs {_MIB_TO_START} MiB to start", file=sys.stderr
            )
            return 2
        from neac_qap.cli.app import run
    finally:
        if hurried:
            signal.signal(signal.SIGINT, signal.default_int_handler)
    return run(arguments)


def _make_room() -> bool:
    """Under a cap on memory the libraries would fail as they load, each in a way of its own."""
    # Our own threads share the work out, and each of the BLAS's would reserve a buffer.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if sys.platform == "linux":
        import ctypes
        import resource

        # glibc reserves 64 MiB for each thread, which is harmless except under a cap.
        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            getattr(ctypes.CDLL(None), "mallopt", lambda *_: 0)(_M_ARENA_MAX, 1)
    try:
        mmap.mmap(-1, _MIB_TO_START << 20, access=mmap.ACCESS_COPY).close()
    except OSError:  # `emulator.runtime.host_memory` would do, but its package loads the libraries
        return False
    return True
