"""Run whatever program lies in the store as native code, with the interpreter's exact results.

Native code handles only the ordinary. Shortly before an order that would fault, halt, change
translated code or pass the budget, it returns with the state exact, and the interpreter goes on.
"""

import time
from collections.abc import Callable

import numpy as np

from emulator.interpreter import Event
from emulator.state import BREAKPOINT, COUNTER, State
from emulator.translator.native_code import NativeCode

__all__ = ["Translator"]

Interpret = Callable[[State, int], tuple[int, int, int]]

# A native run shorter than this costs more to enter and leave than it saves.
_WORTHWHILE_ORDERS = 2_000
_BACK_OFF_ORDERS = 100_000


class Translator:
    """Decides when to translate, and passes the run between native code and the interpreter."""

    def __init__(self, state: State, interpret: Interpret, jit_threshold: int) -> None:
        """Prepare to translate at once, and again if too many orders are interpreted.

        `jit_threshold` is that number of orders. It doubles with each translation.
        """
        self.compile_seconds = 0.0
        self.native_orders = 0
        self._state, self._interpret = state, interpret
        self._jit_threshold = jit_threshold
        self._interpreted = jit_threshold
        self._code: NativeCode | None = None
        self._to_entry_point = state

    def obey(self, budget: int) -> tuple[int, int, int]:
        """Obey orders as `interpret` does, but perhaps return with budget to spare."""
        if self._interpreted >= self._jit_threshold:
            self._translate()
        code, native = self._code, 0
        if code is None or not code.matches_store():
            state, allowance = self._state, self._jit_threshold - self._interpreted
        else:
            state, allowance = self._to_entry_point, _BACK_OFF_ORDERS
            if int(self._state.registers[COUNTER]) in code.entry_points:
                native = code.run(budget)
                if native < _WORTHWHILE_ORDERS:
                    state, allowance = self._state, min(_BACK_OFF_ORDERS, self._jit_threshold)
        event, obeyed, address = self._interpret(state, min(budget - native, allowance))
        self.native_orders += native
        # Native progress pays off the odd interpreted order, so a good translation is kept.
        self._interpreted = max(0, self._interpreted + obeyed - native // 100)
        return Event.BUDGET_SPENT if event == Event.BREAKPOINT else event, native + obeyed, address

    def _translate(self) -> None:
        started = time.perf_counter()
        try:
            self._code = NativeCode(self._state)
        finally:
            self.compile_seconds += time.perf_counter() - started
        entry_points = np.zeros_like(self._state.traps)
        entry_points[self._code.entry_points] = BREAKPOINT
        self._to_entry_point = self._state._replace(traps=entry_points)
        # Doubling bounds the time lost on a program that never stops changing itself.
        self._interpreted, self._jit_threshold = 0, 2 * self._jit_threshold
