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
    with lending_the_core():
        while not wait([outcome], timeout=0.05).done:
            raise_if_cancelled()
    return outcome.result()


@contextmanager
def holding_a_core(cores: threading.Semaphore) -> Iterator[None]:
    """Take one of the cores for the block. Every wait within it must lend the core out."""
    with cores:
        token = _held_core.set(cores)
        try:
            yield
        finally:
            _held_core.reset(token)


@contextmanager
def lending_the_core() -> Iterator[None]:
    """Let another thread have this one's core, if it holds one, for the length of a wait.

    A thread that kept its core could wait for good, on a thread that needs the core to go on.
    """
    cores = _held_core.get()
    if cores:
        cores.release()
    try:
        yield
    finally:
        if cores:
            cores.acquire()


def is_compiling() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())
