"""A second Ctrl-C or SIGTERM ends the process, whatever it is doing.

Python runs no handler while native code holds its lock, but it still writes each signal's number
to a pipe. So the watcher of that pipe is native code too.
"""

import ctypes
import os
import signal
import struct
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

# `timeout` and some launchers pass one signal on twice, so an orderly end gets a little time.
_GRACE_MILLISECONDS = 3000

# Read two signals. Unless the pipe is then closed within the grace, exit as a shell would report.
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
    """For a program, and not for a library. It does nothing on Windows."""
    if os.name != "posix" or threading.current_thread() is not threading.main_thread():
        yield
        return
    from select import POLLIN

    from emulator.runtime.native import native_function

    signals, signalled = os.pipe()
    finished, finishing = os.pipe()
    os.set_blocking(signalled, False)
    request = ctypes.create_string_buffer(struct.pack("ihh", finished, POLLIN, 0))
    watch = native_function(_WATCH, "watch", _SIGNATURE)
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
