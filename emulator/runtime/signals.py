"""Handle Ctrl-C, SIGTERM and SIGHUP.

A signal has a different effect at each stage of a command. Each stage has a context manager here:

    while                  context manager                  a signal
    the libraries load     exit_at_once_on_ctrl_c           ends the process quietly
    the command runs       Signals.as_ctrl_c                raises KeyboardInterrupt
    a solver runs          cancel_on_signal                 sets an event, which the solver polls
    anything is stuck      second_signal_ends_the_process   ends the process, if it is the second

A library call uses only `cancel_on_signal`. A signal that was inherited as ignored stays ignored.
"""

import ctypes
import os
import signal
import struct
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import FrameType
from typing import Any

Handler = Callable[[int, FrameType | None], Any]

# A batch system sends SIGTERM. A closed terminal sends SIGHUP, which Windows lacks.
_STOPPING = [getattr(signal, s) for s in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, s)]


class Cancelled(KeyboardInterrupt):
    """Raised when a job has been cancelled, to end a wait such as that for the compiler."""


@contextmanager
def exit_at_once_on_ctrl_c() -> Iterator[None]:
    """End the process on Ctrl-C, since an exception within an import can surface as any error."""

    def would_raise(number: int, previous: object) -> bool:
        return previous is signal.default_int_handler or isinstance(previous, Signals)

    with _handling(lambda number, frame: os._exit(128 + number), would_raise):
        yield


class Signals:
    """A command's signal handler, which remembers the last signal for the sake of the exit code."""

    def __init__(self) -> None:
        self.last: int | None = None

    def __call__(self, number: int, frame: FrameType | None) -> None:
        self.last = number
        raise KeyboardInterrupt

    @contextmanager
    def as_ctrl_c(self) -> Iterator[None]:
        """Make SIGTERM and SIGHUP raise KeyboardInterrupt, as Ctrl-C does."""
        with _handling(self, lambda number, previous: True):
            yield

    @property
    def exit_code(self) -> int:
        """The code that a shell gives to a process which the last signal stopped."""
        return 128 + (self.last or signal.SIGINT)


@contextmanager
def cancel_on_signal(event: threading.Event | None = None) -> Iterator[threading.Event]:
    """Make a signal set the event instead of raising, so that a run stops with its state intact.

    The block is given the event, which is a new one if none was passed. Where the program had no
    handler for SIGTERM or SIGHUP, that signal still kills the process, once the block is left.
    """
    cancelled, fatal = event or threading.Event(), []
    before = {number: signal.getsignal(number) for number in _STOPPING}

    def cancel(number: int, frame: FrameType | None) -> None:
        previous = before[number]
        if isinstance(previous, Signals):
            previous.last = number
        elif previous is signal.SIG_DFL and number != signal.SIGINT:
            fatal.append(number)
        cancelled.set()

    def means_stop(number: int, previous: object) -> bool:
        # A calling program may handle SIGHUP or SIGTERM for a purpose of its own.
        unclaimed = previous is signal.SIG_DFL or isinstance(previous, Signals)
        return number == signal.SIGINT or unclaimed

    try:
        with _handling(cancel, means_stop):
            yield cancelled
    finally:
        for number in fatal:
            signal.raise_signal(number)


def forget_last_signal() -> None:
    """Keep a signal that has been dealt with from deciding the command's exit code."""
    for handler in map(signal.getsignal, _STOPPING):
        if isinstance(handler, Signals):
            handler.last = None


@contextmanager
def _handling(handler: Handler, replaces: Callable[[int, object], bool]) -> Iterator[None]:
    """Install `handler` for each signal that `replaces` accepts, if this is the main thread."""
    replaced = {}
    try:
        if threading.current_thread() is threading.main_thread():
            for number in _STOPPING:
                previous = signal.getsignal(number)
                if previous not in (signal.SIG_IGN, None) and replaces(number, previous):
                    replaced[number] = signal.signal(number, handler)
        yield
    finally:
        for number, previous in replaced.items():
            signal.signal(number, previous)


# `timeout` and some launchers pass one signal on twice, so an orderly end gets a little time.
_GRACE_MILLISECONDS = 3000

# After two signals, `watch` ends the process unless the `finished` pipe closes in the grace time.
_WATCH = f"""
declare i64 @read(i32, ptr, i64)
declare i32 @poll(ptr, i64, i32)
declare void @_exit(i32)

define void @watch(i32 %signals, ptr %finished) {{
start:
  %number = alloca i8
  %first = call i64 @read(i32 %signals, ptr %number, i64 1)
  %second = call i64 @read(i32 %signals, ptr %number, i64 1)
  %twice = icmp eq i64 %second, 1
  br i1 %twice, label %wait, label %done
wait:
  %ready = call i32 @poll(ptr %finished, i64 1, i32 {_GRACE_MILLISECONDS})
  %stuck = icmp eq i32 %ready, 0
  br i1 %stuck, label %end, label %done
end:
  %byte = load i8, ptr %number
  %signal = zext i8 %byte to i32
  %code = add i32 128, %signal
  call void @_exit(i32 %code)
  unreachable
done:
  ret void
}}
"""
_SIGNATURE = ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.c_void_p)


@contextmanager
def second_signal_ends_the_process() -> Iterator[None]:
    """End the process if the block is still running three seconds after a second signal.

    Python runs no handler while native code holds the GIL, but still writes each signal's number to
    a pipe. The thread that watches that pipe must therefore be native code too. This function does
    nothing on Windows.
    """
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield
        return
    from select import POLLIN

    from emulator.runtime.native import native_function

    signals, signalled = os.pipe()
    finished, finishing = os.pipe()
    os.set_blocking(signalled, False)
    request = ctypes.create_string_buffer(struct.pack("ihh", finished, POLLIN, 0))
    watch = native_function(_WATCH, lambda: _WATCH, "watch", _SIGNATURE)
    watcher = threading.Thread(target=watch, args=(signals, request), daemon=True)
    with suppress(RuntimeError):  # no thread could be started
        watcher.start()
    earlier = signal.set_wakeup_fd(signalled, warn_on_full_buffer=False)
    try:
        yield
    finally:
        signal.set_wakeup_fd(earlier)
        os.close(signalled)
        os.close(finishing)
        if watcher.is_alive():
            watcher.join()
        os.close(signals)
        os.close(finished)
