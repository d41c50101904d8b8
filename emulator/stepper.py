"""The interpreter, as one machine uses it."""

import numpy as np

from emulator.interpreter import interpret
from emulator.runtime.job import Job
from emulator.state import State

_COMPILED_ORDERS_A_SECOND = 35_000_000


class Stepper:
    """Obeys orders one at a time. The job's clock leaves out the time lost while uncompiled."""

    def __init__(self, state: State, job: Job) -> None:
        self._job, self._ending = job, np.zeros(2, np.int64)
        self._interpreter = interpret.variant(state, self._ending, 0)

    @property
    def seconds_per_order(self) -> float:
        """What an order costs just now, at the rates that `break_even` reckons in."""
        is_plain = self._interpreter.compiled is None
        return 1 / (self._interpreter.plain_rate if is_plain else _COMPILED_ORDERS_A_SECOND)

    def obey(self, state: State, budget: int) -> tuple[int, int, int]:
        """Obey at most `budget` orders. Return the event, the orders obeyed and the last address.

        The event may be BUDGET_SPENT although some of the budget is left.
        """
        obeyed, _ = self._interpreter.run_slice((state, self._ending), budget, self._job)
        event, address = self._ending.tolist()
        return event, obeyed, address
