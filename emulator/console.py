"""Run a program with a person watching: show the punch as it goes, and stop at Ctrl-C."""

import time
from collections.abc import Callable
from contextlib import suppress

from emulator.machine import Machine, Stop
from emulator.runtime.signals import Cancelled, cancel_on_signal

# These are small enough that even a program that does nothing but punch holds little at once.
_SLICE_ORDERS, _LINES_AT_ONCE = 2**22, 2**16


def run_and_punch(
    machine: Machine,
    show: Callable[[str], None],
    max_orders: int | None = None,
    time_limit: float | None = None,
) -> Stop | None:
    """Run the machine, and pass what it punches to `show`, one word to a line.

    Return why it stopped, or None if it was interrupted. Either limit gives ORDER_LIMIT, and the
    time limit leaves out compiling. A Fault passes through, once the punch has been shown.
    """
    last_order = float("inf") if max_orders is None else machine.orders + max_orders

    def now() -> float:
        return time.perf_counter() - machine.compile_seconds

    deadline = float("inf") if time_limit is None else now() + time_limit
    with cancel_on_signal() as cancelled, suppress(Cancelled):
        machine.job.cancelled = cancelled
        while not cancelled.is_set():
            try:
                stop = machine.run(int(min(_SLICE_ORDERS, last_order - machine.orders)))
            finally:
                punched = machine.take_punched()
                for start in range(0, len(punched), _LINES_AT_ONCE):
                    show("\n".join(map(str, punched[start : start + _LINES_AT_ONCE].tolist())))
            at_limit = machine.orders >= last_order or now() >= deadline
            if stop is not Stop.ORDER_LIMIT or at_limit:
                return stop
    return None
