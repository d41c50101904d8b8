"""Running the interpreter as plain Python or as compiled code, whichever pays."""

import time

from emulator.interpreter import interpret
from emulator.runtime.kernels import PLAIN_SLOWDOWN
from emulator.runtime.signals import raise_if_cancelled
from emulator.state import State

_COMPILED_ORDERS_A_SECOND = 35_000_000
_PLAIN_SLICE_ORDERS = 10_000


class Stepper:
    """The interpreter of one machine, and the time that it has lost by not being compiled."""

    def __init__(self, state: State) -> None:
        self.compile_seconds = 0.0
        self._interpreter = interpret.variant(state, 0)

    @property
    def seconds_per_order(self) -> float:
        """What an order costs just now, at the rates that `break_even` reckons in."""
        is_plain = self._interpreter.compiled is None
        return 1 / (self._interpreter.plain_rate if is_plain else _COMPILED_ORDERS_A_SECOND)

    def obey(self, state: State, budget: int) -> tuple[int, int, int]:
        """Obey orders as `interpret` does, but perhaps return with budget to spare."""
        interpreter, started = self._interpreter, time.perf_counter()
        if interpreter.pays():
            try:
                compiled = interpreter.compile()
            finally:
                self.compile_seconds += time.perf_counter() - started
            if compiled is not interpreter.plain:  # The user may have turned the compiler off.
                return compiled(state, budget)
        raise_if_cancelled()
        event, obeyed, address = interpreter.plain(state, min(budget, _PLAIN_SLICE_ORDERS))
        interpreter.charge(obeyed)
        # What compiled code would have taken counts as the run's time, and the rest as compiling.
        self.compile_seconds += (time.perf_counter() - started) * (1 - 1 / PLAIN_SLOWDOWN)
        return event, obeyed, address
