"""Compiling on a thread of its own, because a compiler cannot safely be interrupted."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

from emulator.runtime.signals import raise_if_cancelled

Value = TypeVar("Value")

_THREAD_NAME = "compiler"
_held_core: ContextVar[threading.Semaphore | None] = ContextVar("held_core", default=None)


def compile_in_thread(work: Callable[[], Value]) -> Value:
    """Return what `work` returns. On Ctrl-C, raise at once and leave the thread to finish."""
    outcome: Future[Value] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    try:
        threading.Thread(target=run, name=_THREAD_NAME).start()
    except RuntimeError:
        raise MemoryError("no thread could be started") from None
    core = _held_core.get()
    if core:
        core.release()
    try:
        while not wait([outcome], timeout=0.05).done:
            raise_if_cancelled()
    finally:
        if core:
            core.acquire()
    return outcome.result()


@contextmanager
def holding_a_core(cores: threading.Semaphore) -> Iterator[None]:
    """Take one of the cores for the block, but lend it out while waiting for a compiler."""
    with cores:
        token = _held_core.set(cores)
        try:
            yield
        finally:
            _held_core.reset(token)


def is_compiling() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())
