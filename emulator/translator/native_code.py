"""One translation of the store, ready to run."""

import ctypes

import numpy as np

from emulator.runtime.native import native_function
from emulator.runtime.signals import compile_aside
from emulator.state import COUNTER, State
from emulator.translator.blocks import find_blocks, find_entrances
from emulator.translator.codegen import FUNCTION_NAME, generate
from emulator.translator.counters import MOST_ORDERS, Tallies
from emulator.translator.segments import into_steps

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 5, *[ctypes.c_int64] * 2)


class Translation:
    def __init__(self, state: State) -> None:
        self._state, capacity = state, len(state.store)
        found = find_blocks(state.store, int(state.registers[COUNTER]))
        blocks = [into_steps(start, block) for start, block in found.items()]
        self.entrances = find_entrances(found)
        self._tallies = Tallies(blocks, state)
        self._words = state.store[self._tallies.addresses]
        self._function = compile_aside(
            lambda: native_function(
                generate(blocks, self.entrances, self._tallies, capacity), FUNCTION_NAME, _SIGNATURE
            )
        )

    def matches_store(self) -> bool:
        return np.array_equal(self._state.store[self._tallies.addresses], self._words)

    def run(self, budget: int) -> int:
        """Obey at most `budget` orders natively, and return how many were obeyed."""
        state = self._state
        arrays = state.registers, state.store, self._tallies.counts, state.tape, state.punch
        # Between two tests of the budget the counter only rises, so no order is obeyed twice.
        safe_budget = min(budget, MOST_ORDERS) - len(self._words)
        refused = self._function(*(a.ctypes.data for a in arrays), len(state.tape), safe_budget)
        return self._tallies.settle(int(state.registers[COUNTER]) if refused else None)
