"""Compile the program in the store to native code, and call it."""

import ctypes
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from emulator.runtime.break_even import BreakEven
from emulator.runtime.compiler_thread import compile_in_thread
from emulator.runtime.disk_cache import DiskCache, digest_of_sources
from emulator.state import COUNTER, State
from emulator.translator.blocks import Blocks, find_entry_points
from emulator.translator.counters import MOST_ORDERS, Counters
from emulator.translator.segments import Segment, into_segments

_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, *[ctypes.c_void_p] * 5, *[ctypes.c_int64] * 2)
_COMPILE_SECONDS_AN_ORDER = 0.0008
_ACCOUNTS = DiskCache("translations", ".spent")
_SOURCES = digest_of_sources("emulator")


def account_of(blocks: Blocks, capacity: int) -> BreakEven:
    """Return the account of the time that has gone on interpreting these blocks."""
    return _account(_identity(blocks, capacity), sum(map(len, blocks.values())))


@lru_cache(maxsize=64)
def _account(identity: str, orders: int) -> BreakEven:
    return BreakEven(identity, orders * _COMPILE_SECONDS_AN_ORDER, _ACCOUNTS)


def _identity(blocks: Blocks, capacity: int) -> str:
    words = {start: [each.encode() for each in block] for start, block in blocks.items()}
    return f"{_SOURCES} {capacity} {words}"


class NativeCode:
    """The compiled form of some blocks of the store."""

    def __init__(self, state: State, blocks: Blocks) -> None:
        self._state, self.entry_points = state, find_entry_points(blocks)
        segments = [into_segments(start, block) for start, block in blocks.items()]
        self._counters = Counters(segments, state)
        self._words = state.store[self._counters.addresses]
        identity = f"{_identity(blocks, len(state.store))} {len(self._counters.counts)}"
        self._function = compile_in_thread(lambda: self._load_or_compile(identity, segments))

    def _load_or_compile(self, identity: str, segments: list[list[Segment]]) -> Callable[..., int]:
        # LLVM and the generator are imported only when they are needed, because that is slow.
        from emulator.runtime.native import native_function

        def source() -> str:
            from emulator.translator.codegen import generate

            capacity = len(self._state.store)
            return generate(segments, self.entry_points, self._counters, capacity)

        function: Callable[..., int] = native_function(identity, source, "run", _SIGNATURE)
        return function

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
