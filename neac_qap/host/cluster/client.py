"""Giving out tasks to a Dask cluster, and telling a lost worker from a lost cluster."""

import asyncio
import secrets
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Future, wait
from contextlib import contextmanager, suppress
from typing import Any

from emulator.runtime.job import Job
from neac_qap.host.cluster.connection import ANSWER_SECONDS, Connection
from neac_qap.host.cluster.on_workers import gate_for, release, run_task, stop_batch
from neac_qap.host.control import ClusterError
from neac_qap.messages.errors import InputError

# submit(f, *arguments) runs f(*arguments, stop) on a worker, where `stop` is an event.
Submit = Callable[..., Future[Any]]

# The scheduler is lost when it has left a request unanswered for this many beats. Beats are
# counted, and not seconds, so that a process which was suspended does not blame the scheduler.
_BEAT_SECONDS, _MOST_MISSED_BEATS = 1, 30
# By default Dask gives a task up when it has lost four workers. We hand it out this many times.
_TRIES = 3
_STOPPING_SECONDS = 1

_dask_config_lock = threading.Lock()


@contextmanager
def connect(address: str, job: Job | None = None) -> Iterator["Cluster"]:
    """Connect for the length of the block, or raise InputError if the cluster cannot be used.

    If the job is cancelled while this waits to connect, it raises Cancelled.
    """
    connection = Connection(address, job or Job())
    with connection.opened():
        cluster = Cluster(connection)
        try:
            connection.wait_for(cluster.begin())
        except ClusterError as error:
            raise InputError(str(error)) from None
        yield cluster


class Cluster:
    """A Dask cluster whose workers have our release. Its coroutines run on the client's thread."""

    _heartbeat: asyncio.Task[None]  # This ends when the scheduler is lost.

    def __init__(self, connection: Connection) -> None:
        self._connection, self._client = connection, connection.client
        self._gate = gate_for(release())
        self._workers: dict[str, int] = {}  # This counts each worker's threads, by its address.

    def threads(self) -> int:
        """Count the workers' threads, as at least 1, since a cluster may grow with its work."""
        if self._heartbeat.done():
            raise self._lost()
        return max(1, sum(self._workers.values()))

    @contextmanager
    def batch(self) -> Iterator[Submit]:
        """Give a function that submits tasks. When the block is left, they are told to stop.

        A task's future raises ClusterError if the cluster cannot run it.
        """
        import cloudpickle

        name = secrets.token_hex(8)

        def submit(function: Callable[..., Any], *arguments: Any) -> Future[Any]:
            # The call travels as bytes, which nobody opens before the gate has seen the release.
            call = cloudpickle.dumps((run_task, (name, function, arguments)))
            return self._connection.start(self._run(call))

        async def stop() -> None:
            await self._ask(lambda: self._client.run(stop_batch, name, on_error="ignore"))

        try:
            yield submit
        finally:  # If the scheduler is gone, the tasks stop by themselves.
            wait([self._connection.start(stop())], _STOPPING_SECONDS)

    async def begin(self) -> None:
        """Start the heartbeat, and raise ClusterError if a worker is frozen or has other code.

        A worker that joins later is checked by its first task.
        """
        if not await self._refresh_workers(ANSWER_SECONDS // _BEAT_SECONDS):
            raise self._lost()
        self._heartbeat = asyncio.create_task(self._beat())
        await asyncio.gather(*map(self._greet, self._workers))

    async def _greet(self, worker: str) -> None:
        greeting = self._ask(lambda: self._client.run(self._gate, None, workers=[worker]))
        with suppress(OSError):  # This includes TimeoutError.
            await asyncio.wait_for(greeting, ANSWER_SECONDS)
            return
        await self._refresh_workers(1)
        if worker in self._workers:  # One that has left meanwhile is no fault.
            raise ClusterError(
                f"the Dask worker at {worker} does not answer; restart it, or close it"
            )

    async def _beat(self) -> None:
        while await self._refresh_workers(_MOST_MISSED_BEATS):
            await asyncio.sleep(_BEAT_SECONDS)

    async def _refresh_workers(self, beats: int) -> bool:
        """Ask the scheduler for its workers, and return whether it answered within the beats."""
        if self._client.status != "running":
            return False
        request = asyncio.ensure_future(self._client.nthreads())
        for _ in range(beats):
            await asyncio.wait([request], timeout=_BEAT_SECONDS)
            if request.done() or self._client.status != "running":
                break
        if not request.done() or request.cancelled() or request.exception():
            return False
        self._workers = request.result()
        return True

    async def _run(self, call: bytes) -> Any:
        """Return the result of a task, which is handed out again if its workers are lost."""
        from distributed import KilledWorker

        for _ in range(_TRIES):
            with suppress(KilledWorker):
                return await self._ask(lambda: self._submit(call))
        raise ClusterError(
            f"the cluster at {self._connection.address} is alive, but its workers keep dying on"
            " one task, perhaps for want of memory"
        )

    def _submit(self, call: bytes) -> Any:
        import dask

        # Dask's advice on large tasks is not for our users. The setting is the whole process's.
        quietly = {"distributed.admin.large-graph-warning-threshold": "1 TB"}
        with _dask_config_lock, dask.config.set(quietly):
            return self._client.submit(self._gate, call, pure=False)

    async def _ask(self, request: Callable[[], Any]) -> Any:
        """Make a request and return its answer. Raise ClusterError if the scheduler is lost."""

        async def answer() -> Any:
            return await request()

        pending = asyncio.create_task(answer())
        try:
            await asyncio.wait([pending, self._heartbeat], return_when=asyncio.FIRST_COMPLETED)
            if not pending.done() or pending.cancelled():
                raise self._lost()
            return pending.result()
        except ImportError as error:  # The gate raises this for a worker of another release.
            raise ClusterError(str(error)) from None
        except Exception as error:
            if isinstance(error, CancelledError) or self._client.status != "running":
                raise self._lost() from None
            raise
        finally:
            pending.cancel()

    def _lost(self) -> ClusterError:
        return ClusterError(f"lost the Dask cluster at {self._connection.address}")
