"""Ctrl-C and its kin as a flag, so that a run stops between slices and its state stays whole."""

import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from types import FrameType
from typing import Any, TypeVar

Value = TypeVar("Value")
Handler = Callable[[int, FrameType | None], Any]

# A batch system sends SIGTERM, and a closed terminal SIGHUP, which Windows lacks.
_STOPPING = [getattr(signal, s) for s in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, s)]
_COMPILER = "compiler"

_cancelled: ContextVar[threading.Event | None] = ContextVar("pressed", default=None)


class Cancelled(KeyboardInterrupt):
    """Ctrl-C came while waiting for the compiler. None of the awaited work has begun."""


class Signals:
    """For a program: within the block, every stopping signal acts as Ctrl-C does."""

    def __init__(self) -> None:
        self.last: int | None = None

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self.last = number
        raise KeyboardInterrupt

    @contextmanager
    def as_ctrl_c(self) -> Iterator[None]:
        with _handled(self, lambda number, previous: True):
            yield


@contextmanager
def cancel_on_signal(event: threading.Event | None = None) -> Iterator[threading.Event]:
    """Within the block, Ctrl-C sets the event instead of raising KeyboardInterrupt.

    A signal that would have killed the process sets it too, and kills it once the block is left.
    """
    cancelled, fatal = event or threading.Event(), []
    before = {number: signal.getsignal(number) for number in _STOPPING}

    def defer(number: int, frame: FrameType | None) -> None:
        previous = before[number]
        if isinstance(previous, Signals):
            previous.last = number
        elif previous is signal.SIG_DFL and number != signal.SIGINT:
            fatal.append(number)
        cancelled.set()

    def is_ours(number: int, previous: object) -> bool:
        """A program's own handler for SIGHUP, say, may not mean "stop"."""
        return (
            number == signal.SIGINT or previous is signal.SIG_DFL or isinstance(previous, Signals)
        )

    token = _cancelled.set(cancelled)
    try:
        with _handled(defer, is_ours):
            yield cancelled
    finally:
        _cancelled.reset(token)
        for number in fatal:
            signal.raise_signal(number)


def compile_in_thread(work: Callable[[], Value]) -> Value:
    """Compile in another thread, because a compiler cannot safely be interrupted.

    On Ctrl-C this raises at once, and the thread finishes by itself.
    """
    outcome: Future[Value] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=run, name=_COMPILER).start()
    except RuntimeError:
        raise MemoryError("no thread could be started") from None
    cancelled = _cancelled.get()
    while not wait([outcome], timeout=0.05).done:
        if cancelled is not None and cancelled.is_set():
            raise Cancelled
    return outcome.result()


def is_compiling() -> bool:
    return any(thread.name == _COMPILER for thread in threading.enumerate())


@contextmanager
def _handled(handler: Handler, wanted: Callable[[int, object], bool]) -> Iterator[None]:
    """Signals reach only the main thread. One that was inherited as ignored stays so."""
    replaced = {}
    try:
        if threading.current_thread() is threading.main_thread():
            for number in _STOPPING:
                previous = signal.getsignal(number)
                if previous not in (signal.SIG_IGN, None) and wanted(number, previous):
                    replaced[number] = signal.signal(number, handler)
        yield
    finally:
        for number, previous in replaced.items():
            signal.signal(number, previous)
