"""Holding the BLAS to one thread for each job, and then leaving the caller's setting as it was.

Most builds of the BLAS have one limit for the whole process, but one built with OpenMP has a limit
for each thread. So every job sets the limit on its own thread, and the last to end puts it back.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import OpenBLASController, ThreadpoolController

_lock = threading.Lock()
_jobs = 0
_callers_limits: list[int] = []


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """Hold the BLAS libraries to one thread within the block, on the thread that will use them."""
    global _jobs
    with _lock:
        if not _jobs:
            _callers_limits[:] = [library.num_threads for library in _libraries()]
        _set_limits([1] * len(_libraries()))
        _jobs += 1
    try:
        yield
    finally:
        with _lock:
            _jobs -= 1
            if not _jobs:
                _set_limits(_callers_limits)


@cache
def _libraries() -> list[Any]:
    import scipy.linalg  # noqa: F401  SciPy has a BLAS of its own, which must be loaded to be found.

    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


def _set_limits(limits: list[int]) -> None:
    # A recent threadpoolctl ignores every thread but the first to set a limit, until it is told
    # to forget that one. It must forget ours too, or it would then ignore the caller.
    forget = getattr(OpenBLASController, "clear_controlling_thread", lambda force: None)
    forget(force=True)
    for library, limit in zip(_libraries(), limits, strict=True):
        library.set_num_threads(limit)
    forget(force=True)
