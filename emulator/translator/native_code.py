"""Compile the program in the store to native code, and call it."""

import ctypes

import numpy as np

from emulator.runtime.compiler_thread import compile_in_thread
from emulator.runtime.native import native_function
from emulator.state import COUNTER, State
from emulator.translator.blocks import find_blocks, find_entry_points
from emulator.translator.codegen import FUNCTION_NAME, generate
from emulator.translator.counters import MOST_ORDERS, Counters
from emulator.translator.segments import into_segments

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 5, *[ctypes.c_int64] * 2)


class NativeCode:
    """The compiled form of the orders that could be reached when it was made."""

    def __init__(self, state: State) -> None:
        self._state, capacity = state, len(state.store)
        found = find_blocks(state.store, int(state.registers[COUNTER]))
        blocks = [into_segments(start, block) for start, block in found.items()]
        self.entry_points = find_entry_points(found)
        self._counters = Counters(blocks, state)
        self._words = state.store[self._counters.addresses]
        self._function = compile_in_thread(
            lambda: native_function(
                generate(blocks, self.entry_points, self._counters, capacity),
                FUNCTION_NAME,
                _SIGNATURE,
            )
        )

    def matches_store(self) -> bool:
        """Return whether every translated word is still as it was when it was compiled."""
        return np.array_equal(self._state.store[self._counters.addresses], self._words)

    def run(self, budget: int) -> int:
        """Obey at most `budget` orders natively, and return how many were obeyed."""
        state = self._state
        arrays = state.registers, state.store, self._counters.counts, state.tape, state.punch
        # Between two tests of the budget the counter only rises, so no order is obeyed twice.
        safe_budget = min(budget, MOST_ORDERS) - len(self._words)
        refused = self._function(*(a.ctypes.data for a in arrays), len(state.tape), safe_budget)
        return self._counters.settle(int(state.registers[COUNTER]) if refused else None)
