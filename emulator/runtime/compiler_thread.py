"""Compiling on a thread of its own, because a compiler cannot safely be interrupted."""

import logging
import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from typing import TypeVar

from emulator.runtime.job import Job

Value = TypeVar("Value")

LOG = logging.getLogger("emulator.compiler")
_THREAD_NAME = "neac-qap compiler"


def compile_in_thread(work: Callable[[], Value], job: Job) -> Value:
    """Return the result of `work`. If the job is cancelled, raise and leave the thread running."""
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
        job.raise_if_cancelled()
    return outcome.result()


def announce_compiling() -> None:
    """Log that compiling has begun, since code that is not cached causes a noticeable wait."""
    LOG.info("compiling, which is needed only once")


def _wait_for_the_compilers() -> None:
    """Wait for every compiler thread, or a forked child would inherit locks that stay held."""
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME and thread is not threading.current_thread():
            while thread.is_alive():
                with suppress(KeyboardInterrupt):  # Raising here would not stop the fork.
                    thread.join()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_wait_for_the_compilers)
