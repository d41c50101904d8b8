"""Compiling on a thread of its own, because a compiler cannot safely be interrupted."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from emulator.runtime.signals import raise_if_cancelled

Value = TypeVar("Value")

_THREAD_NAME = "compiler"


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
    while not wait([outcome], timeout=0.05).done:
        raise_if_cancelled()
    return outcome.result()


def is_compiling() -> bool:
    return any(thread.name == _THREAD_NAME for thread in threading.enumerate())
