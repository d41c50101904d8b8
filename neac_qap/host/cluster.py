"""A Dask cluster, for a sweep's runs or for the pieces of one proof."""

import ctypes
import logging
import os
import secrets
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

from emulator.runtime.disk_cache import digest_of_sources
from neac_qap.problem.errors import InputError

# It calls a function on a worker, with the given arguments and then the order to stop.
Submit = Callable[..., Future[Any]]

_CONNECT_SECONDS, _ANSWER_SECONDS, _COUNT_EVERY_SECONDS = 10, 2, 1

# On a worker, by batch. Dask can drop a task that waits, but cannot stop one that runs.
_stops: dict[str, threading.Event] = {}


class ClusterError(Exception):
    """The cluster can do no more for this run. The message says why."""


class Cluster:
    """A connection to a Dask scheduler."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address = client, address
        self._threads, self._counted_at = 1, -float("inf")
        self._release: str | None = None

    def insist_on_our_release(self) -> None:
        """Raise InputError if a worker has other code. One that joins later fails its task."""
        self._release = release()
        try:
            with self.watched():
                self._client.run(_gate(self._release), None)
        except ClusterError as error:
            raise InputError(str(error)) from None

    def threads(self) -> int:
        """Count the workers' threads, as at least 1, since a cluster may grow with its work."""
        if self._client.status != "running":
            raise CancelledError
        if time.monotonic() > self._counted_at + _COUNT_EVERY_SECONDS:
            with suppress(TimeoutError):
                counts = self._client.nthreads(callback_timeout=_ANSWER_SECONDS)
                self._threads = max(1, sum(counts.values()))
            self._counted_at = time.monotonic()
        return self._threads

    @contextmanager
    def batch(self) -> Iterator[Submit]:
        """Give a function that submits tasks. When the block is left, they are told to stop."""
        import cloudpickle
        import dask

        name, executor = secrets.token_hex(8), self._client.get_executor(pure=False)
        gate = _gate(self._release)

        def submit(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
            # As bytes, which nobody opens before the gate has looked at the release.
            call = cloudpickle.dumps((_run, (name, function, arguments)))
            with dask.config.set({"distributed.admin.large-graph-warning-threshold": "1 TB"}):
                future: Future[Any] = executor.submit(gate, call)  # the warning is not for users
            return future

        try:
            yield submit
        finally:
            with suppress(Exception):  # with the scheduler gone, the tasks stop by themselves
                if self._client.status == "running":
                    self._client.run(
                        _stop, name, on_error="ignore", callback_timeout=_ANSWER_SECONDS
                    )

    @contextmanager
    def watched(self) -> Iterator[None]:
        """Turn Dask's many ways of failing into ClusterError."""
        from distributed import KilledWorker

        try:
            yield
        except ImportError as error:
            raise ClusterError(str(error)) from None
        except Exception as error:
            lost = isinstance(error, CancelledError | KilledWorker | OSError)
            if lost or self._client.status != "running":
                raise ClusterError(f"lost the Dask cluster at {self._address}") from None
            raise


@contextmanager
def connect(address: str) -> Iterator[Cluster]:
    """Connect to the scheduler for the length of the block, or raise InputError."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            '--scheduler needs the cluster extra: in the checkout, pip install ".[cluster]"'
        ) from None
    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    try:
        yield Cluster(client, address)
    finally:
        # A client that is trying to reconnect logs a traceback as it closes.
        log = logging.getLogger("distributed.client")
        was_disabled, log.disabled = log.disabled, True
        with suppress(Exception):
            client.close(timeout=_ANSWER_SECONDS)
        log.disabled = was_disabled


def release() -> str:
    """Return the version with a digest of the sources, since two checkouts may share a version."""
    from importlib.metadata import PackageNotFoundError, version  # This is slow to import.

    number = "0"
    with suppress(PackageNotFoundError):
        number = version("neac-qap")
    return f"{number}+{digest_of_sources('neac_qap')[:8]}"


def _gate(expected: str | None) -> Callable[[bytes | None], Any]:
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
        if expected not in (None, found):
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


def _run(batch: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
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


def _stop(batch: str) -> None:
    _stops.setdefault(batch, threading.Event()).set()
