"""What runs on a Dask worker: the check of its release, a task, and the order to stop."""

import ctypes
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from emulator.runtime.disk_cache import digest_of_sources

# Each batch of tasks has an event, because Dask can drop a task that waits, but not one that runs.
_stops: dict[str, threading.Event] = {}


def release() -> str:
    """Return the version with a digest of the sources, since two checkouts may share a version."""
    from importlib.metadata import PackageNotFoundError, version  # This is slow to import.

    number = "0"
    with suppress(PackageNotFoundError):
        number = version("neac-qap")
    return f"{number}+{digest_of_sources('neac_qap')[:8]}"


def gate_for(expected: str) -> Callable[[bytes | None], Any]:
    """Return a function that checks a worker's release, and then runs a pickled call.

    A nested function is pickled whole, so it runs even on a worker that lacks this module.
    """

    def gate(call: bytes | None, dask_worker: Any = None) -> Any:
        import pickle

        from distributed import get_worker

        try:
            from neac_qap.host.cluster import release

            found = release()
        except ImportError:
            found = "of an earlier version, or not at all"
        if found != expected:
            worker = dask_worker or get_worker()
            raise ImportError(
                f"the Dask worker {worker.name} ({worker.address}) has neac-qap {found},"
                f" and this is {expected}; install the same on both"
            )
        if call is None:
            return None
        function, arguments = pickle.loads(call)
        return function(*arguments)

    return gate


class _TaskCancellation(threading.Event):
    """Set by the client, or by a worker's closing, as it does when its scheduler is lost.

    Neither wakes a thread that waits, so a task must ask `is_set`.
    """

    def __init__(self, batch: str, worker: Any) -> None:
        super().__init__()
        self._ordered, self._worker = _stops.setdefault(batch, threading.Event()), worker

    def is_set(self) -> bool:
        closing = self._worker.status.name in ("closing", "closed")
        return super().is_set() or self._ordered.is_set() or closing


def run_task(batch: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call the function with its arguments, and then an event that says when to stop."""
    from distributed import get_worker

    _keep_freed_memory()
    return function(*arguments, _TaskCancellation(batch, get_worker()))


@cache
def _keep_freed_memory() -> None:
    """Raise glibc's thresholds for returning memory to the levels that it would reach by itself.

    Dask sets them so that every large array is handed back, which slows an iteration by a third.
    """
    trim, mmap = -1, -3
    if "MALLOC_TRIM_THRESHOLD_" in os.environ:
        with suppress(OSError, AttributeError, TypeError):  # some other C library
            for threshold, mebibytes in (trim, 64), (mmap, 32):
                ctypes.CDLL(None).mallopt(threshold, mebibytes << 20)


def stop_batch(batch: str) -> None:
    _stops.setdefault(batch, threading.Event()).set()
