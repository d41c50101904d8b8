"""A connection to a Dask scheduler, on which every wait ends and heeds Ctrl-C.

Dask's blocking calls do neither: `Client(timeout=)`, for one, does not cover the handshake. So the
client runs asynchronously on a thread of its own, and the caller only ever waits for that thread.
"""

import asyncio
import logging
import threading
from collections.abc import Callable, Coroutine, Iterator
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from emulator.runtime.job import Job
from neac_qap.messages.errors import InputError

T = TypeVar("T")

ANSWER_SECONDS = 8  # A scheduler has this long to greet us, and then so has each worker.
_CLOSING_SECONDS = 0.4
_POLL_SECONDS = 0.05


class _DaemonThreads(ThreadPoolExecutor):
    """An executor that the process does not wait for as it exits, since a name lookup can stall."""

    def submit(self, function: Callable[..., T], /, *arguments: Any, **named: Any) -> Future[T]:
        future: Future[T] = Future()
        future.set_running_or_notify_cancel()

        def run() -> None:
            try:
                future.set_result(function(*arguments, **named))
            except Exception as error:
                future.set_exception(error)

        threading.Thread(target=run, daemon=True).start()
        return future


class Connection:
    """An asynchronous Dask client, and the event loop that it runs on."""

    def __init__(self, address: str, job: Job) -> None:
        _check_address(address)
        self.address, self._job = address, job
        self.client: Any = None  # Only coroutines that are given to `start` may use this.
        self._runner = asyncio.Runner(loop_factory=asyncio.new_event_loop)
        self._loop = self._runner.get_loop()
        self._loop.set_default_executor(_DaemonThreads())
        # Requests that we abandon may fail later, and asyncio would print each failure.
        self._loop.set_exception_handler(lambda loop, context: None)
        self._closing = asyncio.Event()
        self._thread = threading.Thread(target=self._run_loop, daemon=True)

    def start(self, coroutine: Coroutine[Any, Any, T]) -> Future[T]:
        """Run the coroutine on the client's thread."""
        return asyncio.run_coroutine_threadsafe(coroutine, self._loop)

    def wait_for(self, coroutine: Coroutine[Any, Any, T]) -> T:
        """Return the result of a coroutine that limits its own time, or raise at Ctrl-C."""
        future = self.start(coroutine)
        while not wait([future], _POLL_SECONDS).done:
            self._job.raise_if_cancelled()
        return future.result()

    @contextmanager
    def opened(self) -> Iterator[None]:
        """Connect for the length of the block, or raise InputError. No client is left open."""
        self._thread.start()
        try:
            self.wait_for(self._open())
            yield
        finally:
            self._loop.call_soon_threadsafe(self._closing.set)
            self._thread.join(2 * _CLOSING_SECONDS)

    async def _open(self) -> None:
        from distributed import Client

        try:
            self.client = Client(self.address, asynchronous=True, set_as_default=False)
        except (OSError, ValueError) as error:  # Dask's own configuration may be at fault.
            raise _unreachable(self.address, str(error)) from None
        try:
            await asyncio.wait_for(self.client, ANSWER_SECONDS)
        except Exception as error:
            raise _unreachable(self.address, self._cause_of(error)) from None

    def _cause_of(self, error: Exception) -> str:
        """Say why the scheduler was not reached. Dask's errors mostly describe its own insides."""
        if isinstance(error, TimeoutError):
            return (
                f"no scheduler answered within {ANSWER_SECONDS} seconds. Give the address that it"
                " printed as it started, and not that of its dashboard"
            )
        if self.address.startswith("tls://") and not self.client.connection_args["ssl_context"]:
            return "Dask's configuration (distributed.comm.tls) has no certificates"
        if isinstance(error, OSError | ImportError):
            return str(error)
        return "what answers there is not a scheduler"

    def _run_loop(self) -> None:
        """Serve until the connection is closed. Leaving the runner cancels all that still waits."""
        with _dask_silenced_on_this_thread(), self._runner as runner:
            asyncio.set_event_loop(self._loop)
            runner.run(self._close_when_told())

    async def _close_when_told(self) -> None:
        await self._closing.wait()
        if self.client is not None:
            with suppress(Exception):
                await asyncio.wait_for(self.client.close(), _CLOSING_SECONDS)
            self.client.status = "closed"  # Otherwise its finaliser would try again, with no loop.


def _check_address(address: str) -> None:
    """Raise InputError if Dask is missing, or would mistake the address or stall on it."""
    try:
        from distributed.comm import parse_address, parse_host_port
        from distributed.comm.registry import get_backend
    except ImportError:
        raise InputError(
            '--scheduler needs the cluster extra: in the checkout, pip install ".[cluster]"'
        ) from None
    scheme, location = parse_address(address)
    try:
        get_backend(scheme)
    except ValueError:
        cause = f"Dask has no scheme {scheme}://; a scheduler's address is like tcp://HOST:8786"
        raise _unreachable(address, cause) from None
    default_port = None if scheme in ("tcp", "tls") else 1  # Dask's other schemes need no port.
    with suppress(ValueError):
        # The system would wrap a larger port round, and so reach some other program.
        if 1 <= parse_host_port(location.partition("/")[0], default_port)[1] < 2**16:
            return
    raise _unreachable(address, "it must be HOST:PORT, and a port must be from 1 to 65,535")


def _unreachable(address: str, cause: str) -> InputError:
    return InputError(f"cannot reach a Dask scheduler at {address}: {' '.join(cause.split())}")


@contextmanager
def _dask_silenced_on_this_thread() -> Iterator[None]:
    """Drop what Dask logs on this thread, since we report each failure in one line of our own."""
    ours, names = threading.get_ident(), list(logging.root.manager.loggerDict)
    loggers = [logging.getLogger(n) for n in names if n.startswith(("distributed", "tornado"))]

    def is_from_elsewhere(record: logging.LogRecord) -> bool:
        return threading.get_ident() != ours

    for logger in loggers:
        logger.addFilter(is_from_elsewhere)
    try:
        yield
    finally:
        for logger in loggers:
            logger.removeFilter(is_from_elsewhere)
