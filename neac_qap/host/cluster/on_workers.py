"""What runs on a Dask worker: the check of its release, a task, and the request to stop."""

import ctypes
import hashlib
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from itertools import starmap
from typing import Any

from emulator.runtime.disk_cache import digest_of_sources

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # These are glibc's numbers for the two settings.
_TRIM_BYTES, _MMAP_BYTES = 64 << 20, 32 << 20

# Each batch of tasks has an event, because Dask can drop a task that waits, but not one that runs.
_stops: dict[str, threading.Event] = {}


def release() -> str:
    """Return the version with a digest of the sources, since two checkouts may share a version."""
    from importlib.metadata import PackageNotFoundError, version  # This is slow to import.

    number = "0"
    with suppress(PackageNotFoundError):
        number = version("neac-qap")
    sources = ("emulator", "*.py"), ("neac_qap", "*.py"), ("neac_qap", "*.asm")
    digest = hashlib.sha256("".join(starmap(digest_of_sources, sources)).encode())
    return f"{number}+{digest.hexdigest()[:8]}"


def gate_for(expected: str) -> Callable[[bytes | None], Any]:
    """Return a function that checks a worker's release, and then runs a pickled call.

    A nested function is pickled whole, so it runs even on a worker that lacks this module.
    """

    def gate(call: bytes | None, dask_worker: Any = None) -> Any:
        import pickle

        from distributed import get_worker

        try:
            from neac_qap.host.cluster import release

            found = f"neac-qap {release()}"
        except ImportError:
            found = "an older neac-qap, or none"
        if found != f"neac-qap {expected}":
            worker = dask_worker or get_worker()
            raise ImportError(
                f"the Dask worker {worker.name} ({worker.address}) has {found},"
                f" and this is {expected}; install the same on both, and restart the worker"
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
    # The variable may be unset, or the C library may not be glibc.
    with suppress(KeyError, ValueError, OSError, AttributeError, TypeError):
        if int(os.environ["MALLOC_TRIM_THRESHOLD_"]) < _TRIM_BYTES:
            ctypes.CDLL(None).mallopt(_M_TRIM_THRESHOLD, _TRIM_BYTES)
            ctypes.CDLL(None).mallopt(_M_MMAP_THRESHOLD, _MMAP_BYTES)


def stop_batch(batch: str) -> None:
    _stops.setdefault(batch, threading.Event()).set()
