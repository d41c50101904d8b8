"""Runs whatever program lies in the store as native code, with the interpreter's exact results.

Native code handles only the ordinary. Shortly before an order that would fault, halt, change
translated code or pass the budget, it returns with the state exact, and the interpreter goes on.
"""

import time
from collections.abc import Callable

import numpy as np

from emulator.interpreter import Event
from emulator.state import BREAKPOINT, COUNTER, State
from emulator.translator.native_code import Translation

__all__ = ["Translator"]

Interpret = Callable[[State, int], tuple[int, int, int]]

# A native run shorter than this costs more to enter and leave than it saves.
_WORTHWHILE_ORDERS = 2_000
_BACK_OFF_ORDERS = 100_000


class Translator:
    """Decides when to translate, and passes the run between native code and the interpreter."""

    def __init__(self, state: State, interpret: Interpret, patience: int) -> None:
        """After `patience` interpreted orders the store is translated again."""
        self.compile_seconds = 0.0
        self.native_orders = 0
        self._state, self._interpret = state, interpret
        self._patience = patience
        self._interpreted = patience
        self._translation: Translation | None = None
        self._to_entrance = state

    def obey(self, budget: int) -> tuple[int, int, int]:
        """As `interpret`, except that it may return with budget to spare."""
        if self._interpreted >= self._patience:
            self._translate()
        translation, native = self._translation, 0
        if translation is None or not translation.matches_store():
            state, allowance = self._state, self._patience - self._interpreted
        else:
            state, allowance = self._to_entrance, _BACK_OFF_ORDERS
            if int(self._state.registers[COUNTER]) in translation.entrances:
                native = translation.run(budget)
                if native < _WORTHWHILE_ORDERS:
                    state, allowance = self._state, min(_BACK_OFF_ORDERS, self._patience)
        event, obeyed, address = self._interpret(state, min(budget - native, allowance))
        self.native_orders += native
        # Native progress pays off the odd interpreted order, so a good translation is kept.
        self._interpreted = max(0, self._interpreted + obeyed - native // 100)
        return Event.BUDGET_SPENT if event == Event.BREAKPOINT else event, native + obeyed, address

    def _translate(self) -> None:
        started = time.perf_counter()
        try:
            self._translation = Translation(self._state)
        finally:
            self.compile_seconds += time.perf_counter() - started
        entrances = np.zeros_like(self._state.traps)
        entrances[self._translation.entrances] = BREAKPOINT
        self._to_entrance = self._state._replace(traps=entrances)
        # Doubling bounds the time lost on a program that never stops changing itself.
        self._interpreted, self._patience = 0, 2 * self._patience
